#!/usr/bin/env python3
"""Writes src/resolve/surface.txt from the toolchain's documentation (`rustup component add rust-docs`).

The table lists the stable names of the real standard library, so that the checker can tell "the
compiler would not choose this" from "this has no model". Run it again for each new Rust release.
"""

import collections
import html
import json
import pathlib
import re
import subprocess

SYSROOT = subprocess.check_output(["rustc", "--print", "sysroot"], text=True).strip()
DOCS = pathlib.Path(SYSROOT, "share/doc/rust/html/std")
OUTPUT = pathlib.Path(__file__).resolve().parent.parent / "src/resolve/surface.txt"
# Types are listed by bare name, and those in these modules would only blur the common ones.
SKIPPED = {"arch", "intrinsics", "os", "range", "simd"}
NAMESPACES = {"fn": "v", "constant": "v", "static": "v", "macro": "m", "derive": "m"}
NAMESPACES |= {kind: "t" for kind in ("struct", "enum", "union", "trait", "type", "mod")}

table = collections.defaultdict(set)


def text(markup):
    return html.unescape(re.sub(r"<[^>]*>", "", markup))


def sections(page):
    parts = re.split(r'<h2 id="([^"]*)"', page)
    return dict(zip(parts[1::2], parts[2::2]))


def members(section):
    """Each stable function and constant, and whether it takes `self`."""
    pattern = r'<section id="(?:ty)?(?:method|associatedconstant)\.(\w+)[^>]*>(.*?)</section>(.{0,80})'
    for name, header, after in re.findall(pattern, section, re.S):
        if "stab unstable" not in after:
            yield name, bool(re.search(r"\(\s*(&('\w+ )?)?(mut )?self\b", text(header)))


def impls(section):
    """Each impl's parameters, trait and type."""
    for header in re.findall(r'<h3 class="code-header">(.*?)</h3>', section, re.S):
        header = text(header.split('<div class="where">')[0])
        nested = r"<(?:[^<>]|<(?:[^<>]|<[^<>]*>)*>)*>"
        found = re.match(rf"impl({nested})? (\w+)(?:{nested})? for (.*)", header, re.S)
        if found:
            yield re.findall(r"\w+", found[1] or ""), found[2], found[3]


def head(ty):
    if ty.startswith("["):
        return "array" if re.search(r"; \w+\]$", ty) else "slice"
    return {"(": "tuple", "*": "pointer"}.get(ty[0]) or re.match(r"\w*", ty)[0]


for path in sorted(DOCS.rglob("*")):
    module = path.relative_to(DOCS).parts[:-1]
    if module and module[0] in SKIPPED:
        continue
    if path.name.startswith("sidebar-items"):
        for kind, names in json.loads(path.read_text().split("=", 1)[1].rstrip(";")).items():
            for name in (entry if isinstance(entry, str) else entry[0] for entry in names):
                page = path.parent / (f"{name}/index.html" if kind == "mod" else f"{kind}.{name}.html")
                intro = page.read_text().split('class="docblock"')[0] if page.exists() else ""
                if kind in NAMESPACES and "stab unstable" not in intro:
                    table["module " + "::".join(module)].add(NAMESPACES[kind] + name)
    elif found := re.fullmatch(r"(struct|enum|union|primitive|trait)\.(\w+)\.html", path.name):
        kind, name = found.groups()
        page = path.read_text()
        parts = sections(page)
        if "stab unstable" in page.split('class="docblock"')[0]:
            continue
        if kind == "trait":
            for key in ("required-methods", "provided-methods", "required-associated-consts"):
                for member, _ in members(parts.get(key, "")):
                    table["member " + member].add(name)
            for params, _, ty in impls(parts.get("implementors", "")):
                reference = re.match(r"&('\w+ )?(mut )?", ty)
                if ty in params:
                    table["blanket"].add(name)
                elif reference and ty[reference.end() :] in params:
                    table["any reference"].add(("!" if reference[2] else "&") + name)
            continue
        for member, has_self in members(parts.get("implementations", "")):
            table["type " + name].add(("." if has_self else ":") + member)
        for _, trait, ty in impls(parts.get("trait-implementations", "")):
            reference = re.match(r"&('\w+ )?(mut )?", ty)
            if head(ty[reference.end() :] if reference else ty) == name:
                table["type " + name].add(("+" if not reference else "!" if reference[2] else "&") + trait)

OUTPUT.write_text("".join(f"{key}\t{' '.join(sorted(table[key]))}\n" for key in sorted(table)))
