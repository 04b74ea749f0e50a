//! Works out the key of a result: a hash of all that it depends on in a set of files.

use super::outline::Function;
use super::sources::{File, Sources};
use costcheck_checker::lean::{Map, Set};
use costcheck_checker::source::skim::word_end;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;
use std::rc::Rc;

/// A function's file by its index, its name, and its number among its namesakes there.
pub type BodyId = (usize, String, usize);

pub struct Snapshot {
    pub files: Vec<Option<Rc<File>>>,
    /// What every result depends on.
    shared: u64,
    /// By name, a hash of the headers and places of the functions that only their name reaches.
    headers: Map<String, DefaultHasher>,
}

/// Adds the headers of the functions that the text may name. A word in a string counts too.
fn add_named(headers: &Map<String, DefaultHasher>, text: &str, hasher: &mut DefaultHasher) {
    let (bytes, mut at) = (text.as_bytes(), 0);
    hasher.write_usize(text.len());
    hasher.write(bytes);
    while at < bytes.len() {
        let end = word_end(bytes, at);
        if end > at
            && let Some(header) = headers.get(&text[at..end])
        {
            hasher.write_u64(header.finish());
        }
        at = end + 1;
    }
}

impl Snapshot {
    pub fn new(sources: &Sources, paths: &[PathBuf]) -> Snapshot {
        let files: Vec<_> = paths.iter().map(|path| sources.file(path).ok()).collect();
        let is_code = |index: &usize| {
            paths[*index]
                .extension()
                .is_some_and(|extension| extension == "rs")
        };
        let code: Map<usize, &File> = (0..files.len())
            .filter(is_code)
            .filter_map(|index| Some((index, files[index].as_deref()?)))
            .collect();
        let outlines = || code.values().map(|file| file.outline());
        let mut headers = Map::<String, DefaultHasher>::new();
        for (index, file) in &code {
            for function in file
                .outline()
                .functions
                .iter()
                .filter(|function| function.is_named_only)
            {
                let hasher = headers.entry(function.name.clone()).or_default();
                (index, function.place, &file.text[function.header.clone()]).hash(hasher);
            }
        }
        let has_declaring_macro = outlines().any(|outline| outline.has_declaring_macro);
        let may_declare = |name: &String| {
            has_declaring_macro && outlines().any(|outline| outline.possible_macros.contains(name))
        };
        let is_literal = outlines().any(|outline| outline.is_literal);
        let mut shared = DefaultHasher::new();
        for (index, file) in files.iter().enumerate() {
            let Some(file) = code.get(&index).filter(|_| !is_literal) else {
                file.as_ref().map(|file| &file.text).hash(&mut shared);
                continue;
            };
            add_named(&headers, &file.outline().rest, &mut shared);
            for function in &file.outline().functions {
                if function.is_pinned || function.macros.iter().any(may_declare) {
                    add_function(&headers, file, function, &mut shared);
                }
            }
        }
        // A macro that is new may lead into a crate that has not been read.
        let called: Set<_> = outlines()
            .flat_map(|outline| &outline.called_macros)
            .collect();
        called.hash(&mut shared);
        Snapshot {
            shared: shared.finish(),
            headers,
            files,
        }
    }

    /// Adds all that a result which read these bodies depends on. None if one is gone.
    pub fn add_to(&self, bodies: &Set<BodyId>, hasher: &mut DefaultHasher) -> Option<()> {
        (self.shared, bodies).hash(hasher);
        for (index, name, number) in bodies {
            let file = self.files.get(*index)?.as_ref()?;
            let mut namesakes = file
                .outline()
                .functions
                .iter()
                .filter(|function| function.name == *name);
            add_function(&self.headers, file, namesakes.nth(*number)?, hasher);
        }
        Some(())
    }
}

fn add_function(
    headers: &Map<String, DefaultHasher>,
    file: &File,
    function: &Function,
    hasher: &mut DefaultHasher,
) {
    function.place.hash(hasher);
    add_named(
        headers,
        &file.text[function.header.start..function.body.end],
        hasher,
    );
}
