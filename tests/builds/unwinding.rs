use crate::cargo::{PROFILES, Profile, command, run, scratch, strip, survivor};
use std::path::PathBuf;
use std::sync::LazyLock;

static LIBRARIES: LazyLock<PathBuf> = LazyLock::new(|| {
    let directory = scratch().join("libraries");
    std::fs::create_dir_all(&directory).unwrap();
    for (name, flags) in [
        ("small", &["-DFRAME=256"][..]),
        ("large", &["-DFRAME=1024"]),
        ("bare", &["-DFRAME=256", "-fno-asynchronous-unwind-tables"]),
    ] {
        let mut compiler = command("cc");
        compiler
            .args(["-shared", "-fPIC", "-O1", "-s", "-fomit-frame-pointer", "-fno-stack-protector"])
            .args(flags);
        compiler.arg("tests/fixtures/survivor/c/call_back.c").arg("-o");
        run(compiler.arg(directory.join(name).with_extension("so")));
    }
    directory
});

/// The program itself checks each stack against the backtrace crate's.
const EXPECTED: &str = "\
main: fast
deep: fast
thread: fast
task: fast
qsort: fast
signal: system
signal stack: system
coroutine: system
teardown: system
library: fast
library: fast
same address: true
no unwind tables: system
";

#[test]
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
fn an_unlimited_stack_takes_in_no_other_memory() {
    let program = strip(&survivor(Profile::Dev, true), "unlimited");
    let line = format!("ulimit -s unlimited && exec '{}' unlimited", program.display());
    assert_eq!(run(command("sh").args(["-c", &line])), "main: fast\ncoroutine: system\n");
}

#[test]
fn a_forked_child_captures_while_the_loader_is_locked() {
    let output = run(command(survivor(Profile::Dev, true)).arg("fork"));
    assert_eq!(output, "the child's status: 0\n");
}
