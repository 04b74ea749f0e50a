//! `report` writes one page that stands alone.

use super::*;

fn written() -> Scratch {
    let source = format!(
        "#[costcheck::cost(work = \"4*n\")]{QUADRATIC}
// </td></table><script>alert(1)</script><img src=x>
pub fn endless() {{ loop {{}} }}
pub fn first(xs: &[u32]) -> u32 {{ xs[0] }}
"
    );
    let scratch = Scratch::with(&[("lib.rs", &source)]);
    scratch
        .costcheck("report lib.rs -o costs.html")
        .expect(0, &["Wrote costs.html"]);
    scratch
}

#[test]
fn it_has_verdicts_plots_and_source_as_text() {
    let page = written().read("costs.html");
    for text in [
        "<b class=\"exceeded\">exceeded</b> work <code>4*n</code>",
        "<g class=\"allowed\"><polyline points=\"60,110.0 ",
        "for x in xs {<td><div>work: len(xs)^2 + len(xs) in all, 100%</div>",
        "&lt;script&gt;alert(1)",
    ] {
        assert!(page.contains(text), "`{text}` is not in:\n{page}");
    }
    assert_eq!(page.matches("<script").count(), 1);
    assert!(!page.contains("<img") && !page.contains("://"));
}

#[test]
#[cfg(unix)]
#[ignore = "needs `chromium` on the path; `.ci/run` installs it"]
fn the_table_sorts_and_searches_in_a_browser() {
    let driver = "<script>
const shown = () => [...body.rows].filter((row) => !row.hidden).map((row) => row.cells[0].textContent);
const seen = [];
headers[2].click(); seen.push(shown());
headers[2].click(); seen.push(shown());
search.value = 'EXCEEDED'; search.dispatchEvent(new Event('input')); seen.push(shown());
document.title = seen.join(' / ');
</script></body>";
    let scratch = written();
    scratch.write(
        "driven.html",
        &scratch.read("costs.html").replace("</body>", driver),
    );
    let mut chromium = Command::new("chromium");
    // Its sandbox does not start as root.
    let is_root = std::os::unix::fs::MetadataExt::uid(&scratch.0.path().metadata().unwrap()) == 0;
    chromium.args(is_root.then_some("--no-sandbox"));
    let flags =
        "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
        --disable-component-update --disable-sync --user-data-dir=profile --dump-dom driven.html";
    let run = scratch.run(chromium, flags);
    run.expect(
        0,
        &["<title>first,score,endless / endless,score,first / score</title>"],
    );
}
