//! The corpus's cases for rayon, against the real crate and with their budgets in place.

#[rustfmt::skip]
#[path = "../../../tests/corpus/parallel/rayon_chains.rs"]
pub mod chains;

#[test]
fn the_chains_run() {
    assert_eq!(chains::parallel_dot(&[1, 2, 3], &[4, 5]), 14);
    assert_eq!(chains::cubes_of_large(&[3, 20]), [8000]);
}
