//! Compile times and sizes, of crates that are generated for the purpose.

use crate::table::{Measure, Table, Unit, scratch};
use std::fs;
use std::path::PathBuf;
use std::process::Command;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// A small tool that derives an error, raises two kinds, adds context, and prints the report on failure.
const TOOL: &str = r#"
use CONTEXT;

#[derive(Debug, DERIVE)]
enum Mistake {
    #[error("no file was given")]
    NoFile,
    #[error("line {line} is not a number")]
    NoNumber { line: usize, source: std::num::ParseIntError },
}

fn main() -> Result<(), ERROR> {
    let path = std::env::args().nth(1).ok_or(Mistake::NoFile)?;
    let text = std::fs::read_to_string(&path).context("reading the file")?;
    for (line, text) in text.lines().enumerate() {
        println!("{}", text.parse::<u64>().map_err(|source| Mistake::NoNumber { line, source })?);
    }
    Ok(())
}
"#;

/// The same tool with no error library.
const BARE_TOOL: &str = r#"
fn main() -> Result<(), Box<dyn std::error::Error>> {
    let text = std::fs::read_to_string(std::env::args().nth(1).ok_or("no file was given")?)?;
    for text in text.lines() {
        println!("{}", text.parse::<u64>()?);
    }
    Ok(())
}
"#;

#[derive(Clone, Copy, PartialEq)]
enum Profile {
    Debug,
    /// Cargo's defaults, and `strip`.
    Release,
}

struct Project {
    directory: PathBuf,
    /// What `DERIVE`, `ERROR` and `CONTEXT` stand for in its source.
    names: [&'static str; 3],
}

impl Project {
    fn new(name: &str, dependencies: &str, names: [&'static str; 3]) -> Self {
        let directory = scratch("compile").join(name);
        fs::create_dir_all(directory.join("src")).unwrap();
        let manifest = format!(
            "[workspace]\n[package]\nname = 'user'\nedition = '2024'\n\
             [profile.release]\nstrip = true\n[dependencies]\n{dependencies}"
        );
        fs::write(directory.join("Cargo.toml"), manifest).unwrap();
        fs::copy(format!("{ROOT}/Cargo.lock"), directory.join("Cargo.lock")).unwrap();
        Self { directory, names }
    }

    /// Writes `source` anew, so that it is rebuilt, and gives the CPU seconds of that build.
    fn build(&self, profile: Profile, source: &str) -> Measure {
        let [derive, error, context] = self.names;
        let source =
            source.replace("DERIVE", derive).replace("ERROR", error).replace("CONTEXT", context);
        let (file, other) =
            if source.contains("fn main") { ("main", "lib") } else { ("lib", "main") };
        let _ = fs::remove_file(self.directory.join(format!("src/{other}.rs")));
        fs::write(self.directory.join(format!("src/{file}.rs")), source).unwrap();

        let flag = if profile == Profile::Release { "--release" } else { "" };
        let script = format!(
            "TIMEFORMAT='%U %S'; time '{}' build --quiet --offline --target-dir target {flag}",
            env!("CARGO")
        );
        let mut shell = Command::new("bash");
        shell.args(["-c", &script]).current_dir(&self.directory);
        let output = shell.env("CARGO_INCREMENTAL", "0").env("LC_ALL", "C").output().unwrap();
        let stderr = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success(), "{stderr}");
        let times = stderr.lines().last().unwrap().split(' ');
        Measure(times.map(|seconds| seconds.parse::<f64>().unwrap()).sum(), Unit::Seconds)
    }

    fn build_cold(&self, profile: Profile) -> Measure {
        let folder = if profile == Profile::Release { "release" } else { "debug" };
        let _ = fs::remove_dir_all(self.directory.join("target").join(folder));
        self.build(profile, "")
    }

    fn kibibytes(&self, program: &str) -> f64 {
        self.build(Profile::Release, program);
        fs::metadata(self.directory.join("target/release/user")).unwrap().len() as f64 / 1024.0
    }
}

fn structs(count: usize) -> String {
    let declare = |index| {
        format!(
            "#[derive(Debug, DERIVE)]\n#[error(\"item {{id}} of {{name}} failed in step {index}\")]\n\
             pub struct E{index} {{ pub id: u64, pub name: String }}\n"
        )
    };
    (0..count).map(declare).collect()
}

/// Unused impls are never compiled to machine code, so this also raises each type.
fn raised(count: usize) -> String {
    let raise =
        |index| format!("pub fn raise{index}(error: E{index}) -> ERROR {{ error.into() }}\n");
    structs(count) + &(0..count).map(raise).collect::<String>()
}

pub(crate) fn measure(table: &mut Table) {
    const PEER: &str = "thiserror + anyhow";
    let names = ["apperr::NamedError", "apperr::Error", "apperr::Context"];
    let only_std = "default-features = false, features = ['std']";
    let ours =
        Project::new("std", &format!("apperr = {{ path = '{ROOT}/apperr', {only_std} }}"), names);
    let default = Project::new("default", &format!("apperr = {{ path = '{ROOT}/apperr' }}"), names);
    let names = ["thiserror::Error", "anyhow::Error", "anyhow::Context"];
    let theirs = Project::new("thiserror", "thiserror = '2'\nanyhow = '1'", names);
    let all = [&ours, &default, &theirs];

    for (profile, word) in [(Profile::Debug, "debug"), (Profile::Release, "optimised")] {
        let [only_std, default, peer] = all.map(|project| project.build_cold(profile));
        table.row(&format!("cold {word} build, only `std`"), only_std, (PEER, peer));
        table.row(&format!("cold {word} build, default features"), default, (PEER, peer));
    }

    let bare = Project::new("bare", "", names).kibibytes(BARE_TOOL);
    let [only_std, default, peer] =
        all.map(|project| Measure(project.kibibytes(TOOL) - bare, Unit::Kibibytes));
    table.row("added to a stripped tool, only `std`", only_std, (PEER, peer));
    table.row("added to a stripped tool, default features", default, (PEER, peer));

    // A short build is repeated, as one is too short to be sure of a quiet machine.
    for (work, profile, source, repeats) in [
        ("debug build of 500 structs", Profile::Debug, structs(500), 6),
        ("debug build of 5,000 structs", Profile::Debug, structs(5000), 1),
        ("debug build of 200 raised types", Profile::Debug, raised(200), 1),
        ("optimised build of 200 raised types", Profile::Release, raised(200), 1),
    ] {
        for _ in 0..repeats {
            let [ours, peer] = [&ours, &theirs].map(|project| project.build(profile, &source));
            table.row(work, ours, (PEER, peer));
        }
    }
}
