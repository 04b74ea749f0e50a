//! Embeds the models, so that the checker needs no file of its own at run time.

macro_rules! embed {
    ($($path:literal)*) => {
        /// Each file under `models/`, with its text.
        pub(crate) const MODEL_FILES: &[(&str, &str)] = &[$(($path, include_str!(concat!("../../models/", $path)))),*];
    };
}

embed! {
    "adapters.rs"
    "alloc.rs"
    "array.rs"
    "borrow.rs"
    "boxed.rs"
    "cell.rs"
    "char.rs"
    "clone.rs"
    "cmp.rs"
    "collections.rs"
    "collections/deque.rs"
    "collections/heap.rs"
    "collections/maps.rs"
    "collections/search.rs"
    "collections/sets.rs"
    "convert.rs"
    "costcheck.rs"
    "float.rs"
    "fmt.rs"
    "given.rs"
    "hash.rs"
    "integer.rs"
    "intrinsics.rs"
    "io.rs"
    "iter.rs"
    "joined.rs"
    "lib.rs"
    "macros.rs"
    "mem.rs"
    "num.rs"
    "ops.rs"
    "option.rs"
    "pattern.rs"
    "ptr.rs"
    "range.rs"
    "rc.rs"
    "result.rs"
    "slice.rs"
    "slice/iterators.rs"
    "sort.rs"
    "str.rs"
    "string.rs"
    "support.rs"
    "sync.rs"
    "time.rs"
    "tuple.rs"
    "vec.rs"
    "wrappers.rs"
}
