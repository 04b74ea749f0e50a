//! Changes files: puts attributes into source text, and writes a file whole or not at all.

use costcheck_checker::lean::Map;
use costcheck_checker::report::attribute_places;
use costcheck_checker::span::Position;
use costcheck_project::Error;
use std::io::{self, Write};
use std::path::Path;

const BYTE_ORDER_MARK: char = '\u{feff}';

/// A source file, and the attributes that are to go into it.
pub struct Edit {
    pub original: String,
    /// For the `fn` keyword of each function that is written out, the start of its signature.
    places: Map<Position, Position>,
    /// By the `fn` keyword of their function.
    pub attributes: Map<Position, String>,
}

/// Positions count characters, and leave out a byte-order mark.
pub fn offset(text: &str, at: Position) -> usize {
    let body = text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text);
    let lines: usize = body
        .split_inclusive('\n')
        .take(at.line as usize - 1)
        .map(str::len)
        .sum();
    let columns: usize = body[lines..]
        .chars()
        .take(at.column as usize)
        .map(char::len_utf8)
        .sum();
    text.len() - body.len() + lines + columns
}

impl Edit {
    pub fn open(file: &Path) -> Result<Edit, Error> {
        let original = std::fs::read_to_string(file)
            .map_err(|error| format!("cannot read `{}`: {error}", file.display()))?;
        Ok(Edit {
            places: attribute_places(&original),
            original,
            attributes: Map::new(),
        })
    }

    /// Does nothing for a function that a macro makes or is given.
    pub fn add(&mut self, keyword: Position, attribute: String) {
        if self.places.contains_key(&keyword) {
            self.attributes.entry(keyword).or_insert_with(|| attribute);
        }
    }

    /// The new text, and the offset in it of each `fn` keyword that has gained an attribute.
    pub fn apply(&self) -> (String, Map<Position, usize>) {
        let old = &self.original;
        let (mut text, mut copied, mut keywords) = (String::new(), 0, Map::new());
        for (keyword, attribute) in &self.attributes {
            let start = offset(old, self.places[keyword]);
            let indent = old[..start]
                .rsplit('\n')
                .next()
                .unwrap_or_default()
                .trim_start_matches(BYTE_ORDER_MARK);
            let line_end = old[start..]
                .find('\n')
                .map(|end| start + end)
                .or(old.rfind('\n'));
            let is_crlf = line_end.is_some_and(|end| old[..end].ends_with('\r'));
            text += &old[copied..start];
            text += attribute;
            if indent.trim().is_empty() {
                text += if is_crlf { "\r\n" } else { "\n" };
                text += indent;
            } else {
                text += " ";
            }
            copied = start;
            keywords.insert(*keyword, text.len() + offset(old, *keyword) - start);
        }
        (text + &old[copied..], keywords)
    }
}

/// Writes a new file beside the old, and renames it. Permissions are kept, and links followed.
pub fn replace(file: &Path, text: &str) -> Result<(), Error> {
    let target = crate::git::real_path(file);
    let write = || -> io::Result<()> {
        let create = |path: &Path| std::fs::File::create_new(path);
        let mut new =
            tempfile::Builder::new().make_in(target.parent().unwrap_or(&target), create)?;
        new.write_all(text.as_bytes())?;
        if let Ok(old) = target.metadata() {
            if !old.is_file() || old.permissions().readonly() {
                return Err(io::Error::other("it is not a writable file"));
            }
            new.as_file().set_permissions(old.permissions())?;
        }
        new.as_file().sync_all()?;
        new.persist(&target)
            .map(drop)
            .map_err(|failure| failure.error)
    };
    write().map_err(|error| format!("cannot write `{}`: {error}", file.display()))
}
