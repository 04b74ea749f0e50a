//! The standard traits of tuples.

use crate::cmp::Ordering;
use crate::fmt::{self, Debug, Formatter};
use crate::hash::{Hash, Hasher};

macro_rules! tuple {
    ($($T:ident $i:tt)*) => {
        impl<$($T: Default),*> Default for ($($T,)*) { fn default() -> Self { ($($T::default(),)*) } }
        impl<$($T: Eq),*> Eq for ($($T,)*) {}
        impl<$($T: PartialEq),*> PartialEq for ($($T,)*) {
            fn eq(&self, other: &Self) -> bool { true $(&& self.$i == other.$i)* }
        }
        impl<$($T: PartialOrd),*> PartialOrd for ($($T,)*) {
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
                $(match $T::partial_cmp(&self.$i, &other.$i) { Some(Ordering::Equal) => {} decided => return decided })*
                Some(Ordering::Equal)
            }
        }
        impl<$($T: Ord),*> Ord for ($($T,)*) {
            fn cmp(&self, other: &Self) -> Ordering {
                $(match <$T as Ord>::cmp(&self.$i, &other.$i) { Ordering::Equal => {} decided => return decided })*
                Ordering::Equal
            }
        }
        impl<$($T: Hash),*> Hash for ($($T,)*) { fn hash<H: Hasher>(&self, state: &mut H) { $($T::hash(&self.$i, state);)* } }
        impl<$($T: Debug),*> Debug for ($($T,)*) {
            fn fmt(&self, f: &mut Formatter) -> fmt::Result { f.debug_tuple("")$(.field(&self.$i))*.finish() }
        }
    };
}

tuple!();
tuple!(A 0);
tuple!(A 0 B 1);
tuple!(A 0 B 1 C 2);
tuple!(A 0 B 1 C 2 D 3);
tuple!(A 0 B 1 C 2 D 3 E 4);
tuple!(A 0 B 1 C 2 D 3 E 4 F 5);
