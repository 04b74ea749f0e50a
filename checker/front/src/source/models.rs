//! The models, as the build script has cut them up and listed them.

/// One item, one member of an inherent impl, or one derive. The bodies of its functions are cut out.
pub(crate) struct Piece {
    /// What the paths of its module's items start with.
    pub module: &'static str,
    /// An index into `FILES`.
    pub file: u32,
    pub line: u32,
    pub text: &'static str,
    /// For a derive, its trait. The text is then the name of the type.
    pub derive: Option<&'static str>,
    /// The pieces that define the macros which it names.
    pub macros: &'static [usize],
    /// The types that it may have impls for, sorted. The empty name stands for any type.
    pub subjects: &'static [&'static str],
}

/// Indices into `PIECES`, sorted by a key.
pub(crate) struct Listing(pub &'static [(&'static str, usize)]);

impl Listing {
    pub fn pieces(&self, key: &str) -> impl Iterator<Item = usize> + use<> {
        let rest = &self.0[self.0.partition_point(|(own, _)| *own < key)..];
        let count = rest.iter().take_while(|(own, _)| *own == key).count();
        rest[..count].iter().map(|(_, piece)| *piece)
    }
}

// `NAMES` lists the pieces by the paths that they declare, and `MACROS` by the macros that they export.
// `IMPLS` lists them by the traits that they implement and `TRAITS` by those that they declare; both
// also by each member, after a `.`. `BODIES` has the file, the line and the text of each body.
include!(concat!(env!("OUT_DIR"), "/models.rs"));
