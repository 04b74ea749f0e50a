//! Resources that a program declares and budgets with `uses(...)`. None exists at run time.

/// A resource that [`spend!`](crate::spend) uses up, such as queries. Amounts add up.
#[derive(Clone, Copy, Debug)]
pub struct Consumable;

/// A resource that [`hold!`](crate::hold) takes and gives back, such as connections. The peak counts.
#[derive(Clone, Copy, Debug)]
pub struct Reusable;

/// An amount of a reusable resource, which is held until this is dropped.
#[derive(Debug)]
#[must_use = "the resource is given back at once unless this is kept"]
#[non_exhaustive]
pub struct Held {
    #[cfg(costcheck_measure)]
    holding: Option<costcheck_probe::Holding>,
}

#[cfg(costcheck_measure)]
impl Held {
    #[doc(hidden)]
    pub fn __counting(mut self, holding: costcheck_probe::Holding) -> Held {
        self.holding = Some(holding);
        self
    }
}

/// Gives it a place in drop order, as the guard that it stands for would have.
impl Drop for Held {
    fn drop(&mut self) {}
}

#[doc(hidden)]
pub fn __spend(_: Consumable) {}

#[doc(hidden)]
pub fn __hold(_: Reusable) -> Held {
    Held {
        #[cfg(costcheck_measure)]
        holding: None,
    }
}

/// Declares resources.
///
/// ```
/// costcheck::resources! { pub consumable QUERY; pub reusable CONN; }
///
/// let _connection = costcheck::hold!(CONN, 1);
/// costcheck::spend!(QUERY, 1);
/// ```
#[macro_export]
macro_rules! resources {
    () => {};
    ($(#[$meta:meta])* $vis:vis consumable $name:ident; $($rest:tt)*) => {
        $(#[$meta])* $vis const $name: $crate::Consumable = $crate::Consumable;
        $crate::resources! { $($rest)* }
    };
    ($(#[$meta:meta])* $vis:vis reusable $name:ident; $($rest:tt)*) => {
        $(#[$meta])* $vis const $name: $crate::Reusable = $crate::Reusable;
        $crate::resources! { $($rest)* }
    };
}

/// Uses up an amount of a consumable resource.
#[macro_export]
macro_rules! spend {
    ($resource:path, $amount:expr $(,)?) => {{
        $crate::__count!(take($resource), $amount);
        $crate::__spend($resource)
    }};
}

/// Takes an amount of a reusable resource, until the [`Held`] that it gives is dropped.
#[macro_export]
macro_rules! hold {
    ($resource:path, $amount:expr $(,)?) => {
        $crate::__count!(hold($resource), $amount)
    };
}
