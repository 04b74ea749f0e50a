//! Exact arithmetic: rationals, linear forms, polynomials, polyhedra and linear programs.
//!
//! Nothing here knows about programs or costs. Floats only ever suggest an answer, which is then
//! checked in rationals. Overflow and running out of steps end the computation through [`limit`].

mod axioms;
mod blocks;
mod cone;
mod integers;
mod interval;
pub mod limit;
mod linear;
mod lp;
mod polyhedron;
mod polynomial;
mod positivity;
mod presolve;
mod rational;
mod shared;
mod simplex;
mod syms;
mod terms;
mod text;
mod wide;

pub use blocks::{BlockSource, Blocks};
pub use interval::Interval;
pub use linear::{Constraint, Lin, Sym};
pub use lp::{Assignment, Column, LinearProgram, LpTally};
pub use polyhedron::Polyhedron;
pub(crate) use polyhedron::recall::{ANSWERS, Answers};
pub use polynomial::{Atom, Monomial, Poly};
pub use positivity::{Fact, Goal, Region};
pub use rational::Q;
pub(crate) use shared::Shared;
pub use simplex::Tableau;
pub use syms::Syms;
pub use text::Text;
