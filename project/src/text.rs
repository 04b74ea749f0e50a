//! Reads text files, and says why where one cannot be read.

use std::io::{Error, ErrorKind, Result};
use std::path::Path;

/// A file that must be UTF-8, as rustc and cargo require of Rust and TOML.
pub fn read_utf8(path: &Path) -> Result<String> {
    utf8(std::fs::read(path)?)
}

/// A file that may also be UTF-16, which is what `>` writes in Windows PowerShell. It loses its
/// byte-order mark.
pub fn read_unicode(path: &Path) -> Result<String> {
    let bytes = std::fs::read(path)?;
    let text = match utf16_unit(&bytes) {
        None => utf8(bytes)?,
        Some(unit) => {
            let (pairs, rest) = bytes.as_chunks();
            let text = String::from_utf16(&Vec::from_iter(pairs.iter().copied().map(unit))).ok();
            text.filter(|_| rest.is_empty())
                .ok_or_else(|| Error::new(ErrorKind::InvalidData, "it is malformed UTF-16"))?
        }
    };
    Ok(text.trim_start_matches('\u{feff}').to_owned())
}

/// How to read two bytes, if the text starts with a byte-order mark or an ASCII character in UTF-16.
fn utf16_unit(bytes: &[u8]) -> Option<fn([u8; 2]) -> u16> {
    match bytes {
        [0xff, 0xfe, ..] | [1..128, 0, _, 0, ..] => Some(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..128, 0, ..] => Some(u16::from_be_bytes),
        _ => None,
    }
}

fn utf8(bytes: Vec<u8>) -> Result<String> {
    let fault = |what: String| Error::new(ErrorKind::InvalidData, what + "; save it as UTF-8");
    if utf16_unit(&bytes).is_some() {
        return Err(fault("it is UTF-16".to_owned()));
    }
    String::from_utf8(bytes).map_err(|error| {
        let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
        let line = valid.split(|byte| *byte == b'\n').count();
        fault(format!("line {line} is in another encoding"))
    })
}
