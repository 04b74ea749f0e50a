//! What `tick!`, `spend!` and `hold!` do with their amounts: nothing, except in the build that
//! `cargo costcheck measure` makes.

#[cfg(not(costcheck_measure))]
#[doc(hidden)]
#[macro_export]
macro_rules! __count {
    (hold($resource:path), $amount:expr) => {{
        let _ = $amount;
        $crate::__hold($resource)
    }};
    ($counter:ident($($resource:path)?), $amount:expr) => {
        let _ = $amount;
    };
}

#[cfg(costcheck_measure)]
#[doc(hidden)]
#[macro_export]
macro_rules! __count {
    (hold($resource:path), $amount:expr) => {
        $crate::__hold($resource).__counting($crate::__probe::hold(stringify!($resource), $amount as f64))
    };
    ($counter:ident($($resource:path)?), $amount:expr) => {
        $crate::__probe::$counter($(stringify!($resource),)? $amount as f64);
    };
}

#[cfg(costcheck_measure)]
pub use costcheck_probe as __probe;
