// Seventeen levels of calls, which is one more than are always read.

macro_rules! chain_of_calls {
    ($last:ident) => { fn $last(x: usize) -> usize { enter!(); tick!(); x } };
    ($first:ident $next:ident $($rest:ident)*) => {
        fn $first(x: usize) -> usize { enter!(); $next(x) }
        chain_of_calls!($next $($rest)*);
    };
}

chain_of_calls!(sink sink1 sink2 sink3 sink4 sink5 sink6 sink7 sink8 sink9 sink10 sink11 sink12 sink13 sink14 sink15 sink16);
