//! Cost budgets for Rust, proved at compile time.
