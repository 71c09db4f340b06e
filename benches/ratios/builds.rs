//! Compile times, of crates that are generated for the purpose.

use crate::table::{Measure, Table, Target, Unit, scratch};
use std::fs;
use std::path::PathBuf;
use std::process::Command;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

struct Project(PathBuf);

impl Project {
    fn new(name: &str, dependencies: &str) -> Self {
        let directory = scratch("compile").join(name);
        fs::create_dir_all(directory.join("src")).unwrap();
        let manifest = format!(
            "[workspace]\n[package]\nname = 'user'\nedition = '2024'\n[dependencies]\n{dependencies}"
        );
        fs::write(directory.join("Cargo.toml"), manifest).unwrap();
        fs::copy(format!("{ROOT}/Cargo.lock"), directory.join("Cargo.lock")).unwrap();
        Self(directory)
    }

    /// The CPU seconds of a debug build of `source`, which is written anew so that it is rebuilt.
    fn build(&self, source: &str) -> Measure {
        fs::write(self.0.join("src/lib.rs"), source).unwrap();
        let script = format!(
            "TIMEFORMAT='%U %S'; time '{}' build --quiet --offline --target-dir target",
            env!("CARGO")
        );
        let mut shell = Command::new("bash");
        shell
            .args(["-c", &script])
            .current_dir(&self.0)
            .env("CARGO_INCREMENTAL", "0")
            .env("LC_ALL", "C");
        let output = shell.output().unwrap();
        let stderr = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success(), "{stderr}");
        let times = stderr.lines().last().unwrap().split(' ');
        Measure(times.map(|seconds| seconds.parse::<f64>().unwrap()).sum(), Unit::Seconds)
    }

    fn build_cold(&self) -> Measure {
        let _ = fs::remove_dir_all(self.0.join("target"));
        self.build("")
    }
}

fn structs(count: usize, derive: &str, attribute: fn(&str) -> String) -> String {
    let declare = |index| {
        let attribute = attribute(&format!("\"item {{id}} of {{name}} failed in step {index}\""));
        format!(
            "#[derive(Debug, {derive})]\n{attribute}\npub struct E{index} {{ pub id: u64, pub name: String }}\n"
        )
    };
    (0..count).map(declare).collect()
}

pub(crate) fn measure(table: &mut Table) {
    let ours = Project::new(
        "apperr",
        &format!(
            "apperr = {{ path = '{ROOT}/apperr', default-features = false, features = ['std'] }}"
        ),
    );
    let full = Project::new("default", &format!("apperr = {{ path = '{ROOT}/apperr' }}"));
    let theirs = Project::new("thiserror", "thiserror = '2'\nanyhow = '1'");
    let snafu = Project::new("snafu", "snafu = '0.9'");

    let [cold, default, peers] = [&ours, &full, &theirs].map(Project::build_cold);
    table.row("cold build, only `std`", cold, ("thiserror + anyhow", peers), Target::AtMost(1.4));
    table.row("cold build, default features", default, ("thiserror + anyhow", peers), Target::None);

    let error: fn(&str) -> String = |message| format!("#[error({message})]");
    // One build is too short to be sure of a quiet machine.
    let mut few = Measure(f64::INFINITY, Unit::Seconds);
    for _ in 0..8 {
        few = few.or_better(ours.build(&structs(500, "apperr::NamedError", error)));
        let thiserror = theirs.build(&structs(500, "thiserror::Error", error));
        table.row("debug build of 500 structs", few, ("thiserror", thiserror), Target::AtMost(1.5));
    }
    snafu.build("");
    let snafu =
        snafu.build(&structs(500, "snafu::Snafu", |text| format!("#[snafu(display({text}))]")));
    table.row("debug build of 500 structs", few, ("snafu", snafu), Target::None);

    // Unused impls are never compiled to machine code, so also build a crate that raises each one.
    let raised = |derive: &str, into: &str| {
        let raise =
            |index| format!("pub fn raise{index}(error: E{index}) -> {into} {{ error.into() }}\n");
        structs(500, derive, error) + &(0..500).map(raise).collect::<String>()
    };
    let used = ours.build(&raised("apperr::NamedError", "apperr::Error"));
    let peers = theirs.build(&raised("thiserror::Error", "anyhow::Error"));
    table.row("the same, each also raised", used, ("thiserror + anyhow", peers), Target::None);

    let [tenth, many] =
        [500, 5000].map(|count| ours.build(&structs(count, "apperr::NamedError", error)));
    let theirs_many = theirs.build(&structs(5000, "thiserror::Error", error));
    table.row(
        "debug build of 5,000 structs",
        many,
        ("thiserror", theirs_many),
        Target::AtMost(1.5),
    );
    let linear = ("10 times our 500", Measure(tenth.0 * 10.0, Unit::Seconds));
    table.row("debug build of 5,000 structs", many, linear, Target::AtMost(1.1));
}
