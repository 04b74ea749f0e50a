//! The macro in an editor, which it knows by the name of the program that loads it.
//!
//! The protocol of rust-analyzer's macro server is not stable, so rustc stands in under that name.

use super::*;
use std::os::unix::fs::PermissionsExt;

const SERVER: &str = "rust-analyzer-proc-macro-srv";

const LIBRARY: &str = "
#[costcheck::cost(tail_calls, work = \"0\")]
pub fn down(n: u32) -> u32 { if n == 0 { 0 } else { down(n - 1) } }

#[costcheck::invariant(\"len(self.items) <= 0\")]
pub struct Empty { items: Vec<u8> }
impl Empty { pub fn add(&mut self) { self.items.push(1) } }

#[costcheck::network(work = \"0\")]
pub mod counter {
    #[wires]
    struct Wires { #[input] tick: u8, #[output] seen: u8 }
    #[process(writes(seen))]
    fn count(tick: u8) -> u8 { tick }
}
pub fn drive() { counter::Network::new().step(); }
";

#[test]
fn an_editor_gets_every_item_and_no_verdict() {
    let script = format!(
        "#!/usr/bin/env bash\nshift\nexec -a {SERVER} \"$(rustc --print sysroot)/bin/rustc\" \"$@\"\n"
    );
    let scratch = Scratch::with(&[
        ("Cargo.toml", &manifest("edited", "")),
        ("src/lib.rs", LIBRARY),
        ("editor", &script),
    ]);
    let wrapper = scratch.0.path().join("editor");
    std::fs::set_permissions(&wrapper, PermissionsExt::from_mode(0o755)).unwrap();
    let in_editor = || {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.env("RUSTC_WORKSPACE_WRAPPER", &wrapper);
        scratch.with_cargo(cargo, "check")
    };
    scratch
        .cargo("check")
        .expect(101, &["`down`", "`Empty`", "`counter`"]);
    in_editor().expect(0, &[]);

    // A mistake within the item itself cannot go stale.
    scratch.write(
        "src/lib.rs",
        &LIBRARY.replace("writes(seen)", "writes(sen)"),
    );
    in_editor().expect(101, &["`sen`"]);
}
