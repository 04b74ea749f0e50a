//! Shows a function's budgets in its documentation.
//!
//! Only rustdoc sees the paragraph. To the compiler it would pass for documentation, and silence
//! `missing_docs`.

use costcheck_project::Invocation;
use proc_macro::{Literal, TokenStream, TokenTree};
use std::sync::LazyLock;

pub fn is_wanted() -> bool {
    static IS_RUSTDOC: LazyLock<bool> = LazyLock::new(|| Invocation::current().is_rustdoc());
    *IS_RUSTDOC
}

/// Adds a paragraph after the item's other attributes, so that its own summary stays first.
pub fn add(arguments: TokenStream, item: TokenStream) -> TokenStream {
    // A backtick would end the code span, and no well-formed budget has one.
    let written = arguments.to_string().replace('`', "'");
    let words: Vec<&str> = written.split_whitespace().collect();
    let text = Literal::string(&format!("\n\n **Cost budget:** `{}`", words.join(" ")));
    let attribute: TokenStream = format!("#[doc = {text}]")
        .parse()
        .expect("a string literal is well formed");
    let mut item: Vec<TokenTree> = item.into_iter().collect();
    let is_attribute =
        |pair: &&[TokenTree]| matches!(&pair[0], TokenTree::Punct(sign) if sign.as_char() == '#');
    let end = 2 * item.chunks_exact(2).take_while(is_attribute).count();
    item.splice(end..end, attribute);
    item.into_iter().collect()
}
