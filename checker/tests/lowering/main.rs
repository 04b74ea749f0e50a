//! Lowering against rustc: each case runs natively and as intermediate code, and must tick alike.

mod interpreter;

use costcheck_checker::ir::Program;
use costcheck_checker::source::CrateSpec;
use costcheck_checker::types::Context;
use costcheck_checker::{lower, report};
use std::cell::RefCell;
use std::collections::BTreeMap;

thread_local! {
    static TICKS: RefCell<Vec<i128>> = const { RefCell::new(Vec::new()) };
}

/// The program of the function `run` in the source.
fn lowered(source: &str) -> Program {
    let files = BTreeMap::from([("case.rs".into(), format!("use costcheck::tick;\n{source}"))]);
    let work = move || {
        let cx = Context::new(Box::new(files), &CrateSpec::single_file("case.rs")).unwrap();
        let root = cx
            .functions()
            .into_iter()
            .find(|id| cx.function(*id).path == "run");
        lower::lower(&cx, root.unwrap())
    };
    report::spawn(work).unwrap().join().unwrap()
}

macro_rules! tick {
    ($amount:expr) => {{
        let amount = $amount as i128;
        crate::TICKS.with_borrow_mut(|ticks| ticks.push(amount))
    }};
}

/// Each case is a module with a function `run`. `Noisy` ticks its number when it is dropped.
macro_rules! cases {
    ($(mod $name:ident { $($item:item)* })*) => {$(
        cases! { @one $name
            struct Noisy(i32);
            impl Drop for Noisy { fn drop(&mut self) { tick!(self.0); } }
            $($item)*
        }
    )*};
    (@one $name:ident $($item:item)*) => {
        #[test]
        #[allow(unused, clippy::all, reason = "the cases are odd on purpose")]
        fn $name() {
            $($item)*
            run();
            let program = crate::lowered(stringify!($($item)*));
            assert_eq!(crate::interpreter::run(&program).ticks, crate::TICKS.take(), "\n{program}");
        }
    };
}

mod drops;
mod flow;
mod library;
mod unknowns;
