//! Has the compiler confirm the sizes of types that a proof relies on.

use costcheck_checker::report::AssumedSize;
use proc_macro::Literal;

/// An item that fails the build if the size is another.
pub fn confirmation(AssumedSize { name, path, bytes }: &AssumedSize) -> String {
    let message = format!(
        "costcheck took `{name}` to be {bytes} bytes, and it is not, so a budget is not proved"
    );
    let message = Literal::string(&message.replace('{', "{{").replace('}', "}}"));
    let alloc = if path.contains("alloc::") {
        "extern crate alloc;"
    } else {
        ""
    };
    format!(
        "const _: () = {{ extern crate core; {alloc} core::assert!(core::mem::size_of::<{path}>() == {bytes}, {message}); }};"
    )
}
