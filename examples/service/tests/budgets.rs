//! The budget against what SQLite really runs, and against the version that breaks it.

use example_service::database::Pool;
use rusqlite::trace::{TraceEvent, TraceEventCodes};
use std::process::Command;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

/// The corpus's cases for tokio, against the real crate and with their budgets in place.
#[rustfmt::skip]
#[path = "../../../tests/corpus/workflows/async_tasks.rs"]
pub mod tasks;

static STATEMENTS: AtomicUsize = AtomicUsize::new(0);

#[tokio::test]
async fn the_listing_runs_two_statements() {
    let mut pool = Pool::with_sample_data().unwrap();
    pool.0
        .trace_v2(
            TraceEventCodes::SQLITE_TRACE_STMT,
            Some(|_: TraceEvent| _ = STATEMENTS.fetch_add(1, SeqCst)),
        )
        .unwrap();
    let listing = example_service::listing(&pool).await.unwrap();
    assert_eq!(
        listing[2],
        (
            "Grace".to_owned(),
            vec!["tape".to_owned(), "relay".to_owned()]
        )
    );
    assert_eq!(STATEMENTS.load(SeqCst), 2);
}

#[test]
fn a_query_for_each_customer_does_not_compile() {
    // Sharing the target directory spares a second build of SQLite.
    let target = concat!(env!("CARGO_TARGET_TMPDIR"), "/..");
    let arguments = [
        "build",
        "--lib",
        "--offline",
        "--features",
        "n-plus-one",
        "--target-dir",
        target,
    ];
    let build = Command::new(env!("CARGO"))
        .args(arguments)
        .output()
        .unwrap();
    let errors = String::from_utf8_lossy(&build.stderr);
    assert!(
        errors.contains("the `QUERY` budget of `listing_one_by_one`"),
        "{errors}"
    );
    assert!(!build.status.success());
}
