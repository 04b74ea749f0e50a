//! Fingerprints the checker's source, so that no cached result outlives it.
//!
//! A published package has no folder of the three inner crates. There their exact version identifies them.

use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

fn fingerprint(path: &Path, hasher: &mut DefaultHasher) {
    match path.read_dir() {
        Ok(entries) => {
            let paths: BTreeSet<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
            paths.iter().for_each(|path| fingerprint(path, hasher));
        }
        Err(_) => (path, std::fs::read(path).ok()).hash(hasher),
    }
}

fn main() {
    let mut hasher = DefaultHasher::new();
    env!("CARGO_PKG_VERSION").hash(&mut hasher);
    let folders = ["engine", "front", "ir", "src"].map(Path::new);
    for folder in folders.into_iter().filter(|folder| folder.exists()) {
        println!("cargo::rerun-if-changed={}", folder.display());
        fingerprint(folder, &mut hasher);
    }
    println!(
        "cargo::rustc-env=COSTCHECK_FINGERPRINT={:016x}",
        hasher.finish()
    );
}
