//! The standard macros. A panic evaluates its arguments and ends the run, so nothing is formatted.

#[macro_export]
macro_rules! panic {
    () => { $crate::intrinsics::panic() };
    ($message:literal $(,)?) => { $crate::intrinsics::panic() };
    ($payload:expr $(,)?) => {{ let _ = &$payload; $crate::intrinsics::panic() }};
    ($($format:tt)+) => {{ let _ = $crate::format_args!($($format)+); $crate::intrinsics::panic() }};
}

#[macro_export]
macro_rules! unreachable { ($($message:tt)*) => { $crate::panic!($($message)*) }; }

#[macro_export]
macro_rules! unimplemented { ($($message:tt)*) => { $crate::panic!($($message)*) }; }

#[macro_export]
macro_rules! todo { ($($message:tt)*) => { $crate::panic!($($message)*) }; }

#[macro_export]
macro_rules! assert {
    ($condition:expr $(, $($message:tt)*)?) => { if !$condition { $crate::panic!($($($message)*)?) } };
}

#[macro_export]
macro_rules! assert_eq {
    ($left:expr, $right:expr $(, $($message:tt)*)?) => {
        match (&$left, &$right) { (left, right) => if !(*left == *right) { $crate::panic!($($($message)*)?) } }
    };
}

#[macro_export]
macro_rules! assert_ne {
    ($left:expr, $right:expr $(, $($message:tt)*)?) => {
        match (&$left, &$right) { (left, right) => if *left == *right { $crate::panic!($($($message)*)?) } }
    };
}

// A release build skips these, so what they assert may not be relied on afterwards.

#[macro_export]
macro_rules! debug_assert { ($($rest:tt)*) => { if $crate::intrinsics::any::<bool>() { $crate::assert!($($rest)*); } }; }

#[macro_export]
macro_rules! debug_assert_eq { ($($rest:tt)*) => { if $crate::intrinsics::any::<bool>() { $crate::assert_eq!($($rest)*); } }; }

#[macro_export]
macro_rules! debug_assert_ne { ($($rest:tt)*) => { if $crate::intrinsics::any::<bool>() { $crate::assert_ne!($($rest)*); } }; }

#[macro_export]
macro_rules! matches {
    ($value:expr, $pattern:pat $(if $guard:expr)? $(,)?) => {
        match $value { $pattern $(if $guard)? => true, _ => false }
    };
}

#[macro_export]
macro_rules! vec {
    () => { $crate::vec::Vec::new() };
    ($item:expr; $count:expr) => { $crate::vec::from_elem($item, $count) };
    ($($item:expr),+ $(,)?) => { $crate::vec::from_array($crate::vec::Unfilled::new(), [$($item),+]) };
}

#[macro_export]
macro_rules! format { ($($format:tt)*) => { $crate::fmt::format($crate::format_args!($($format)*)) }; }

#[macro_export]
macro_rules! write { ($sink:expr, $($format:tt)*) => { $sink.write_fmt($crate::format_args!($($format)*)) }; }

#[macro_export]
macro_rules! writeln {
    ($sink:expr $(,)?) => { $crate::write!($sink, "\n") };
    ($sink:expr, $($format:tt)*) => { $sink.write_fmt($crate::fmt::rt::line($crate::format_args!($($format)*))) };
}

#[macro_export]
macro_rules! print { ($($format:tt)*) => {{ $crate::fmt::rt::print($crate::format_args!($($format)*)); }}; }

#[macro_export]
macro_rules! println {
    () => { $crate::print!("\n") };
    ($($format:tt)*) => {{ $crate::fmt::rt::print($crate::fmt::rt::line($crate::format_args!($($format)*))); }};
}

#[macro_export]
macro_rules! eprint { ($($format:tt)*) => { $crate::print!($($format)*) }; }

#[macro_export]
macro_rules! eprintln { ($($format:tt)*) => { $crate::println!($($format)*) }; }

#[macro_export]
macro_rules! r#try {
    ($result:expr $(,)?) => {
        match $result {
            $crate::result::Result::Ok(value) => value,
            $crate::result::Result::Err(error) => {
                return $crate::result::Result::Err($crate::convert::From::from(error))
            }
        }
    };
}

#[macro_export]
macro_rules! thread_local {
    ($($(#[$meta:meta])* $vis:vis static $name:ident: $T:ty = $init:expr);* $(;)?) => {
        $($(#[$meta])* $vis const $name: $crate::thread::LocalKey<$T> = $crate::thread::LocalKey { __initial: || $init };)*
    };
}
