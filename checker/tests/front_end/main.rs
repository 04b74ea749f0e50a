//! Tests of reading, resolving and typing.

mod coverage;
mod harness;
