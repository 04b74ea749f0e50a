//! The programs of Table 7.1 in Vasconcelos's thesis on sized types, in Rust, with their bounds as budgets.

pub mod lists;
pub mod red_black;
pub mod sorts;
pub mod trees;
