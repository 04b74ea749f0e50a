//! Cargo needs a target. The package is only a list of dependencies.
