//! Fork and join. The bounds on the closures do not depend on the `rayon` feature, so that turning
//! it on breaks no crate.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;

/// Runs both closures, in parallel under the `rayon` feature. The depth is the larger of the two.
pub fn join<F, G, A, B>(left: F, right: G) -> (A, B)
where
    F: FnOnce() -> A + Send,
    G: FnOnce() -> B + Send,
    A: Send,
    B: Send,
{
    #[cfg(feature = "rayon")]
    return rayon::join(left, right);
    #[cfg(not(feature = "rayon"))]
    (left(), right())
}

/// Maps a slice, in parallel under the `rayon` feature. The depth is that of the dearest element.
#[cfg(feature = "alloc")]
pub fn par_map<'a, T, U, F>(items: &'a [T], f: F) -> Vec<U>
where
    T: Sync,
    U: Send,
    F: Fn(&'a T) -> U + Sync + Send,
{
    #[cfg(feature = "rayon")]
    {
        use rayon::prelude::*;
        items.par_iter().map(f).collect()
    }
    #[cfg(not(feature = "rayon"))]
    items.iter().map(f).collect()
}
