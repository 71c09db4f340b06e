//! Runs Cargo and other tools for the tests.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{LazyLock, Mutex};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Profile {
    Dev,
    /// With line tables for the program itself, which change no code.
    Release,
    Fat,
    Tiny,
}

pub(crate) const PROFILES: [Profile; 4] =
    [Profile::Dev, Profile::Release, Profile::Fat, Profile::Tiny];

impl Profile {
    fn settings(self) -> &'static [&'static str] {
        match self {
            Self::Dev => &[],
            Self::Release => &["package.survivor.debug='line-tables-only'"],
            Self::Fat => &["lto='fat'", "codegen-units=1", "strip=true"],
            Self::Tiny => &["opt-level='z'", "panic='abort'", "strip=true"],
        }
    }
}

pub(crate) fn scratch() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("builds")
}

/// Cargo, on this workspace, with a target directory that the outer Cargo hasn't locked.
pub(crate) fn cargo(subcommand: &str) -> Command {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(env!("CARGO_MANIFEST_DIR")).env("CARGO_TARGET_DIR", scratch());
    cargo.args([subcommand, "--quiet"]);
    cargo
}

/// The `survivor` program, built once for each profile and unwinder.
pub(crate) fn survivor(profile: Profile, fast_unwind: bool) -> PathBuf {
    static BUILT: LazyLock<Mutex<HashMap<(Profile, bool), PathBuf>>> =
        LazyLock::new(Mutex::default);
    let build = || {
        let mut cargo = cargo("rustc");
        cargo.args(["--package", "survivor"]);
        cargo.args(fast_unwind.then_some("--features=fast-unwind"));
        cargo.args((profile != Profile::Dev).then_some("--release"));
        // Build scripts and macros are then the same in every release profile, and are built once.
        let shared = ["build-override.strip=false", "build-override.codegen-units=256"];
        for setting in profile.settings().iter().chain(&shared) {
            cargo.arg(format!("--config=profile.release.{setting}"));
        }
        if profile == Profile::Tiny {
            cargo.args(["--", "-Clink-arg=-Wl,--icf=all"]);
        }
        run(&mut cargo);

        let built = scratch().join(if profile == Profile::Dev { "debug" } else { "release" });
        let kept = scratch().join(format!("survivor-{profile:?}-{fast_unwind}"));
        run(Command::new("cp").arg(built.join("survivor")).arg(&kept));
        kept
    };
    BUILT.lock().unwrap().entry((profile, fast_unwind)).or_insert_with(build).clone()
}

/// Builds a package of its own from `sources`, and gives its program. In `manifest`, `ROOT` is the checkout.
pub(crate) fn project(name: &str, manifest: &str, sources: &[(&str, &str)]) -> PathBuf {
    let (root, directory) = (env!("CARGO_MANIFEST_DIR"), scratch().join(name));
    fs::create_dir_all(directory.join("src")).unwrap();
    let manifest = format!("[workspace]\n[package]\nname = '{name}'\nedition = '2024'\n{manifest}");
    fs::write(directory.join("Cargo.toml"), manifest.replace("ROOT", root)).unwrap();
    fs::copy(format!("{root}/Cargo.lock"), directory.join("Cargo.lock")).unwrap();
    sources
        .iter()
        .for_each(|(file, text)| fs::write(directory.join("src").join(file), text).unwrap());
    run(cargo("build").arg("--offline").current_dir(directory));
    scratch().join("debug").join(name)
}

/// A copy of `binary` without symbols, named for `purpose`.
pub(crate) fn strip(binary: &Path, purpose: &str) -> PathBuf {
    let stripped = binary.with_extension(purpose);
    run(Command::new("strip").arg("-o").arg(&stripped).arg(binary));
    stripped
}

/// `program`, with none of this machine's settings for backtraces or colour.
pub(crate) fn command(program: impl AsRef<Path>) -> Command {
    let mut command = Command::new(program.as_ref());
    for name in ["RUST_BACKTRACE", "RUST_LIB_BACKTRACE", "NO_COLOR"] {
        command.env_remove(name);
    }
    command.env("TERM", "xterm").current_dir(env!("CARGO_MANIFEST_DIR"));
    command
}

/// The standard output of a command that must succeed.
pub(crate) fn run(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("can't run {command:?}: {error}"));
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(output.status.success(), "{command:?} failed:\n{stdout}\n{stderr}");
    stdout
}

/// The standard error of a command that must fail.
pub(crate) fn fail(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(!output.status.success());
    String::from_utf8(output.stderr).unwrap()
}
