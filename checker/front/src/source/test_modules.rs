//! Empties a file's modules of tests before it is lexed. They are often most of its text.

use super::skim::{Token, WORD, tokens_within};

const MARK: &str = "#[cfg(test)]";

/// The text without the insides of its outermost `#[cfg(test)]` modules, if it has any. All else keeps
/// its line and its column.
pub(super) fn without_test_modules(source: &str) -> Option<String> {
    let all = source.contains(MARK).then(|| tokens_within(source, 0))??;
    let (mut kept, mut copied, mut at) = (String::new(), 0, 0);
    while at < all.len() {
        if source[all[at].start..].starts_with(MARK)
            && let Some(open) = module_body(source, &all, at)
        {
            let (start, end) = (all[open].end, all[all[open].next - 1].start);
            let inside = &source[start..end];
            let last_line = inside.rsplit('\n').next().unwrap_or_default();
            kept.push_str(&source[copied..start]);
            kept.push_str(&"\n".repeat(inside.matches('\n').count()));
            kept.push_str(&" ".repeat(last_line.chars().count()));
            (copied, at) = (end, open);
        }
        at = all[at].next;
    }
    (copied > 0).then(|| kept + &source[copied..])
}

/// The opening brace of the item that starts with this token, if it is a module.
fn module_body(source: &str, all: &[Token], mut at: usize) -> Option<usize> {
    let text = |at: usize| all.get(at).map_or("", |it| &source[it.start..it.end]);
    while text(at) == "#" && text(at + 1) == "[" {
        at = all[at + 1].next;
    }
    if text(at) == "pub" {
        at += 1;
        if text(at) == "(" {
            at = all[at].next;
        }
    }
    (text(at) == "mod" && all.get(at + 1)?.kind == WORD && text(at + 2) == "{").then_some(at + 2)
}

#[cfg(test)]
mod tests {
    use super::without_test_modules;

    #[test]
    fn what_follows_keeps_its_place() {
        let source = "#[cfg(test)] #[allow(x)] pub(crate) mod t { '}'\n \"}é\" } fn f() {}";
        let emptied = "#[cfg(test)] #[allow(x)] pub(crate) mod t {\n      } fn f() {}";
        assert_eq!(without_test_modules(source).as_deref(), Some(emptied));
    }

    #[test]
    fn only_a_module_that_the_attribute_removes_is_emptied() {
        for source in [
            "// #[cfg(test)]\nmod real { fn f() {} }",
            "/* /* */ #[cfg(test)] */ mod real { fn f() {} }",
            "const S: &str = r#\"\" #[cfg(test)] mod t {\"#; const T: &str = \"}\";",
            "#[cfg(test)] use a::b; mod real { fn f() {} }",
            "#[cfg(test)] mod t; mod real { fn f() {} }",
            "strips_attributes! { #[cfg(test)] mod real { fn f() {} } }",
            "#[cfg(test)] mod t { fn f() {",
        ] {
            assert_eq!(without_test_modules(source), None, "{source}");
        }
    }
}
