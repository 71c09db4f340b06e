//! Our stacks against those of the system's unwinder.

use crate::cargo::{PROFILES, cargo, command, run, scratch, strip, survivor};
use std::path::PathBuf;
use std::sync::LazyLock;

static LIBRARIES: LazyLock<PathBuf> = LazyLock::new(|| {
    let directory = scratch().join("libraries");
    run(command("bash").arg("tests/fixtures/survivor/c/build").arg(&directory).arg("cc"));
    directory
});

/// Which unwinder serves each place. The program itself compares the frames.
const EXPECTED: &str = include_str!("../fixtures/survivor/expected.txt");

#[test]
#[ignore = "builds a program in four profiles"]
fn both_unwinders_match_the_backtrace_crate_in_every_profile() {
    for profile in PROFILES {
        for (is_fast, expected) in
            [(true, EXPECTED.into()), (false, EXPECTED.replace("fast", "system"))]
        {
            let program = strip(&survivor(profile, is_fast), "unwinding");
            assert_eq!(
                run(command(program).arg("unwind").arg(&*LIBRARIES)),
                expected,
                "under {profile:?}"
            );
        }
    }
}

#[test]
#[ignore = "needs valgrind"]
fn the_fast_unwinder_is_clean_under_valgrind() {
    for profile in PROFILES {
        let program = strip(&survivor(profile, true), "valgrind");
        let mut valgrind = command("valgrind");
        valgrind
            .args(["--quiet", "--error-exitcode=1"])
            .arg(program)
            .arg("unwind")
            .arg(&*LIBRARIES);
        assert_eq!(run(&mut valgrind), EXPECTED, "under {profile:?}");
    }
}

#[test]
fn the_default_features_build_one_gimli_and_no_cc() {
    let mut tree = cargo("tree");
    tree.args(["--package=apperr", "--edges=normal,build", "--prefix=depth"]);
    let tree = run(&mut tree);
    // With no need of our own for it, no choice of versions can bring in a second.
    let gimlis: Vec<&str> = tree.lines().filter(|line| line.contains("gimli")).collect();
    assert!(gimlis.len() == 1 && !gimlis[0].starts_with('1') && !tree.contains("cc v"), "{tree}");
}

#[test]
fn generated_code_in_or_around_the_executable_is_not_unwound_by_a_stale_rule() {
    let mut build = cargo("rustc");
    build.args(["--package=jit", "--", "-Crelocation-model=static"]);
    run(build.arg("-Clink-arg=-Wl,--image-base=0x70000000,-z,max-page-size=0x200000"));
    for place in ["data", "gap", "below"] {
        assert_eq!(
            run(command(scratch().join("debug/jit")).arg(place)),
            "capture call_through_a_frame twice_in\n".repeat(2),
            "with the code in the place `{place}`"
        );
    }
}
