//! Cost budgets for Rust, proved at compile time.
//!
//! Write a budget on an ordinary function. If the build passes, no run of the function exceeds it,
//! given the assumptions that `cargo costcheck` lists. The function expands to itself.
//!
//! ```
//! use costcheck::cost;
//!
//! #[cost(work = "n", allocs = "0")]
//! fn total(xs: &[u64]) -> u64 {
//!     let mut sum = 0;
//!     for x in xs {
//!         sum += x;
//!     }
//!     sum
//! }
//!
//! assert_eq!(total(&[1, 2, 3]), 6);
//! ```
//!
//! Callees and types need no annotation. What the checker does not understand fails the build, with
//! an error that names the construct.
//!
//! # Features
//!
//! | feature | gives |
//! |---|---|
//! | `std` (default) | `alloc` |
//! | `alloc` | `par_map` |
//! | `rayon` | [`join`] and `par_map` run in parallel |

#![no_std]
#![warn(missing_docs)]

#[cfg(feature = "alloc")]
extern crate alloc;

mod counting;
pub mod network;
mod parallel;
mod resources;

/// Proves the budgets of a function, a method or a trait's method, and fails the build if it cannot.
///
/// | key | means |
/// |---|---|
/// | `work = "…"` | the total cost under `metric` |
/// | `depth = "…"` | the cost along the longest chain, when parallel branches overlap |
/// | `metric = "…"` | `"steps"` (the default), `"ticks"`, `"calls"`, or a table in `costcheck.toml` |
/// | `sizes(n = "len(xs)")` | names for size terms |
/// | `requires = "…"` | a size relation that the body may assume |
/// | `trusted` | the budgets are taken on trust, and the body is not read |
///
/// A budget is exact, as in `"n*(n-1)/2"`, or an order of growth, as in `"O(n log n)"`. Attributes can
/// be stacked. On a trait's method a budget is a contract, which every impl must keep.
/// `docs/budgets.md` in the repository has all the keys and the grammar.
pub use costcheck_macros::cost;

/// Proves a size invariant of a struct, on which budgets may then rely.
///
/// Each function that makes a value or changes one of the fields must keep it. The fields must be private.
///
/// ```
/// #[costcheck::invariant("len(self.latest) <= 8")]
/// pub struct History {
///     latest: Vec<u32>,
/// }
///
/// impl History {
///     pub fn new() -> History {
///         History { latest: Vec::new() }
///     }
///
///     #[costcheck::cost(work = "8")]
///     pub fn record(&mut self, value: u32) {
///         self.latest.truncate(7);
///         self.latest.insert(0, value);
///     }
/// }
/// ```
///
/// `docs/invariants.md` in the repository has the rules.
pub use costcheck_macros::invariant;

/// Makes a module a network of processes, and proves that it runs for ever in bounded memory.
///
/// The module gains a type `Network`, with `new`, `step`, `feed_…`, `drain_…`, `peek_…` and `BOUNDS`.
///
/// ```
/// #[costcheck::network(heap = "3 * size_of(f64)", stack = "3", work = "12")]
/// mod filter {
///     #[wires]
///     struct Wires {
///         #[input]
///         sample: f64,
///         #[initially(vec![0.0, 0.0, 0.0])]
///         window: Vec<f64>,
///         #[output]
///         mean: f64,
///     }
///
///     #[process(writes(window, mean))]
///     fn average(sample: f64, mut window: Vec<f64>) -> (Vec<f64>, f64) {
///         window.pop();
///         window.insert(0, sample);
///         let sum: f64 = window.iter().sum();
///         (window, sum / 3.0)
///     }
/// }
///
/// let mut network = filter::Network::new();
/// network.feed_sample(6.0).unwrap();
/// network.step();
/// assert_eq!(network.drain_mean(), Some(2.0));
/// ```
///
/// `docs/networks.md` in the repository has the whole syntax.
pub use costcheck_macros::network;

/// Declares sizes of a struct or an enum, for budgets to use.
///
/// The one called `size` is what `size(x)`, `len(x)` and `n` mean. Any other is read like a field.
///
/// ```
/// #[costcheck::measure(size = "len(self.front) + len(self.back)", waiting = "len(self.back)")]
/// pub struct Queue {
///     front: Vec<u32>,
///     back: Vec<u32>,
/// }
/// ```
pub use costcheck_macros::measure;
#[cfg(costcheck_measure)]
#[doc(hidden)]
pub use counting::*;
pub use parallel::*;
pub use resources::*;

/// Charges the `ticks` metric: 1, or the amount given. It does nothing at run time.
///
/// The amount is an integer expression or a decimal constant. A negative one gives credit back.
#[macro_export]
macro_rules! tick {
    () => {
        $crate::tick!(1)
    };
    ($amount:expr $(,)?) => {{
        $crate::__count!(tick(), $amount);
    }};
}

/// Takes on trust that the loop in the next statement runs at most this many times.
///
/// The count is evaluated once, before the loop. Nothing checks it, at compile time or at run time,
/// and every result that depends on it lists it as an assumption.
///
/// ```
/// #[costcheck::cost(work = "200")]
/// fn collatz(k: u8) -> u64 {
///     let mut at = u64::from(k.max(1));
///     costcheck::trusted_iterations!(200);
///     while at != 1 {
///         at = if at % 2 == 0 { at / 2 } else { 3 * at + 1 };
///     }
///     at
/// }
/// ```
#[macro_export]
macro_rules! trusted_iterations {
    ($count:expr $(,)?) => {{
        let _ = $count;
    }};
}
