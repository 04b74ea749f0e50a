//! Runs the command, and cargo itself, on scratch crates.

mod agreement;
mod annotate;
mod building;
mod configuration;
mod counterexamples;
mod diff;
#[cfg(unix)]
mod editor;
mod encodings;
mod explain;
mod formats;
mod limits;
mod measure;
mod networks;
mod output;
mod report;
mod selection;
mod space;

use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::Command;
use tempfile::TempDir;

const LINEAR: &str = "
pub fn score(xs: &[u32]) -> u32 {
    let mut total = 0;
    for x in xs {
        total += x;
    }
    total
}
";

const QUADRATIC: &str = "
pub fn score(xs: &[u32]) -> u32 {
    let mut total = 0;
    for x in xs {
        for y in xs {
            total += x * y;
        }
    }
    total
}
";

/// A directory outside the checkout.
struct Scratch(TempDir);

struct Run {
    status: i32,
    stdout: String,
    stderr: String,
}

fn checkout() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("")
}

/// A manifest that depends on costcheck, and goes on with `rest` in its dependency table.
fn manifest(name: &str, rest: &str) -> String {
    let path = checkout().display().to_string();
    format!(
        "[package]\nname = {name:?}\nedition = \"2024\"\n\n[dependencies]\ncostcheck = {{ path = {path:?} }}\n{rest}"
    )
}

impl Scratch {
    fn with(files: &[(&str, &str)]) -> Scratch {
        let scratch = Scratch(TempDir::new().unwrap());
        files
            .iter()
            .for_each(|(path, text)| scratch.write(path, text));
        scratch
    }

    fn write(&self, path: &str, text: &(impl AsRef<[u8]> + ?Sized)) {
        let path = self.0.path().join(path);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }

    fn run(&self, mut command: Command, args: &str) -> Run {
        let output = command
            .args(args.split_whitespace())
            .current_dir(self.0.path())
            .env("NO_COLOR", "1")
            .output()
            .unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run {
            status: output.status.code().unwrap(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    fn read(&self, path: &str) -> String {
        std::fs::read_to_string(self.0.path().join(path)).unwrap()
    }

    fn git(&self, args: &str) -> String {
        let mut git = Command::new("git");
        git.args(["-c", "user.name=Test", "-c", "user.email=test@example.com"]);
        git.args(["-c", "commit.gpgsign=false", "-c", "core.autocrlf=false"]);
        let run = self.run(git, args);
        run.expect(0, &[]);
        run.stdout
    }

    /// Makes it a repository, with all its files committed.
    fn committed(self) -> Scratch {
        for args in ["init", "add .", "commit -m first"] {
            self.git(args);
        }
        self
    }

    fn costcheck(&self, args: &str) -> Run {
        self.run(Command::new(env!("CARGO_BIN_EXE_cargo-costcheck")), args)
    }

    /// Each function's path, with the verdict of its first budget.
    fn verdicts(&self, args: &str) -> Vec<String> {
        let run = self.costcheck(&format!("{args} --format json"));
        let verdict = |function: &Value| {
            format!("{} {}", function["path"], function["budgets"][0]["verdict"]).replace('"', "")
        };
        run.functions().iter().map(verdict).collect()
    }
}

impl Run {
    fn functions(&self) -> Vec<Value> {
        let document: Value = serde_json::from_str(&self.stdout).expect(&self.stderr);
        assert_eq!(document["version"], 1);
        document["functions"].as_array().unwrap().clone()
    }

    #[track_caller]
    fn expect(&self, status: i32, texts: &[&str]) {
        let all = format!("{}{}", self.stdout, self.stderr);
        assert_eq!(self.status, status, "{all}");
        for text in texts {
            assert!(all.contains(text), "`{text}` is not in:\n{all}");
        }
    }
}
