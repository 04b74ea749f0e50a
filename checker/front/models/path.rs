//! Paths and OS strings, as they are on Unix: sequences of bytes. The file system has no model.

use crate::borrow::{Borrow, Cow};
use crate::fmt::{self, Debug, Formatter};
use crate::ops::Deref;
use crate::support::*;

pub const MAIN_SEPARATOR: char = '/';

pub fn is_separator(c: char) -> bool { c == '/' }

macro_rules! bytes_types {
    ($($View:ident $Owned:ident)*) => {$(
        pub struct $View([u8]);

        #[derive(Clone, Default)]
        pub struct $Owned(Vec<u8>);

        impl $View {
            pub fn new<S: AsRef<OsStr>>(text: &S) -> &$View { $View::__of(&S::as_ref(text).0) }
            pub fn to_str(&self) -> Option<&str> { crate::str::from_utf8(&self.0).ok() }
            pub fn to_string_lossy(&self) -> Cow<str> { String::from_utf8_lossy(&self.0) }
            fn __of(bytes: &[u8]) -> &$View { share($View(copy(bytes))) }
        }

        impl $Owned {
            pub fn new() -> $Owned { $Owned(Vec::new()) }
        }

        impl Deref for $Owned { type Target = $View; fn deref(&self) -> &$View { $View::__of(self.0.as_slice()) } }
        impl Borrow<$View> for $Owned { fn borrow(&self) -> &$View { &**self } }
        impl ToOwned for $View { type Owned = $Owned; fn to_owned(&self) -> $Owned { $Owned(self.0.to_vec()) } }
        impl<S: AsRef<OsStr>> From<&S> for $Owned { fn from(text: &S) -> $Owned { $View::new(text).to_owned() } }
        impl From<String> for $Owned { fn from(text: String) -> $Owned { $Owned(text.into_bytes()) } }

        impl AsRef<$View> for str { fn as_ref(&self) -> &$View { $View::__of(self.as_bytes()) } }
        impl AsRef<$View> for String { fn as_ref(&self) -> &$View { $View::__of(self.as_bytes()) } }
        impl AsRef<$View> for OsStr { fn as_ref(&self) -> &$View { $View::__of(&self.0) } }
        impl AsRef<$View> for OsString { fn as_ref(&self) -> &$View { $View::__of(self.0.as_slice()) } }
        impl AsRef<$View> for Path { fn as_ref(&self) -> &$View { $View::__of(&self.0) } }
        impl AsRef<$View> for PathBuf { fn as_ref(&self) -> &$View { $View::__of(self.0.as_slice()) } }

        // Paths are compared whole, and then by their components, so their lengths may differ.
        impl PartialEq for $View { fn eq(&self, other: &$View) -> bool { element(2 * (len(&self.0) + len(&other.0))); any() } }
        impl PartialEq for $Owned { fn eq(&self, other: &$Owned) -> bool { **self == **other } }
        impl Eq for $View {}
        impl Eq for $Owned {}
        impl Debug for $View { fn fmt(&self, f: &mut Formatter) -> fmt::Result { <str as Debug>::fmt(same(&self.0), f) } }
        impl Debug for $Owned { fn fmt(&self, f: &mut Formatter) -> fmt::Result { <$View as Debug>::fmt(&**self, f) } }
    )*};
}

bytes_types!(OsStr OsString Path PathBuf);

impl OsStr {
    pub fn len(&self) -> usize { len(&self.0) }
    pub fn is_empty(&self) -> bool { len(&self.0) == 0 }
    pub fn as_encoded_bytes(&self) -> &[u8] { &self.0 }
    pub fn to_os_string(&self) -> OsString { self.to_owned() }
}

impl OsString {
    pub fn as_os_str(&self) -> &OsStr { &**self }
}

impl Path {
    pub fn as_os_str(&self) -> &OsStr { OsStr::__of(&self.0) }
    pub fn to_path_buf(&self) -> PathBuf { self.to_owned() }
    pub fn is_absolute(&self) -> bool { any() }
    pub fn is_relative(&self) -> bool { any() }
    pub fn has_root(&self) -> bool { any() }
    pub fn display(&self) -> Display { Display(&self.0) }

    pub fn parent(&self) -> Option<&Path> { Some(Path::__of(split(&self.0, below(self.__scan()?)).0)) }
    pub fn file_name(&self) -> Option<&OsStr> {
        Some(OsStr::__of(split(split(&self.0, at_most(self.__scan()?)).0, any()).1))
    }
    pub fn file_stem(&self) -> Option<&OsStr> {
        self.__scan();
        self.file_name()
    }
    pub fn extension(&self) -> Option<&OsStr> { self.file_stem() }
    pub fn starts_with<P: AsRef<Path>>(&self, base: P) -> bool { *self == *P::as_ref(&base) }
    pub fn ends_with<P: AsRef<Path>>(&self, child: P) -> bool { self.starts_with(child) }

    pub fn join<P: AsRef<Path>>(&self, child: P) -> PathBuf {
        let mut joined = self.to_path_buf();
        joined.push(child);
        joined
    }

    /// Looks for the last component, which there may not be, and gives the length.
    fn __scan(&self) -> Option<usize> {
        element(len(&self.0));
        if any() { Some(len(&self.0)) } else { None }
    }
}

impl PathBuf {
    pub fn as_path(&self) -> &Path { &**self }

    pub fn pop(&mut self) -> bool {
        let Some(kept) = self.parent().map(|parent: &Path| len(&parent.0)) else { return false };
        self.0.truncate(kept);
        true
    }

    /// An absolute path replaces the whole, and a relative one may need a separator first.
    pub fn push<P: AsRef<Path>>(&mut self, child: P) {
        if any() {
            self.0.clear()
        } else if any() {
            self.0.push(b'/')
        }
        self.0.extend_from_slice(&P::as_ref(&child).0)
    }
}

pub struct Display(&[u8]);

impl fmt::Display for Display {
    /// Each byte may be replaced by a character of three, which is written alone.
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        allocation(2 * len(self.0));
        f.pad(same(share(any_bytes(at_most(3 * len(self.0))))))
    }
}
