//! A process that works with the system's unwinder works with ours.

use crate::cargo::{Profile, command, run, scratch, survivor};
use std::fs;
use std::os::unix::process::ExitStatusExt;

#[test]
fn a_capture_makes_no_system_call_that_the_systems_does_not() {
    const SIGSYS: i32 = 31;
    for (is_fast, thread) in [(false, "main"), (false, "new"), (true, "main"), (true, "new")] {
        let program = survivor(Profile::Dev, is_fast);
        let output = command(program).args(["sandbox", thread]).output().unwrap();
        // After its capture, the program shows that the sandbox is in force.
        assert_eq!(
            (&*output.stdout, output.status.signal()),
            (&b"captured\n"[..], Some(SIGSYS)),
            "on the {thread} thread, with fast-unwind: {is_fast}"
        );
    }
}

#[test]
fn a_program_needs_no_newer_glibc() {
    let [ours, systems] = [true, false].map(|is_fast| {
        let needs = run(command("readelf").arg("-V").arg(survivor(Profile::Release, is_fast)));
        let versions = needs.split("Name: GLIBC_2.").skip(1);
        versions.map(|it| it.split(['.', ' ']).next().unwrap().parse::<u32>().unwrap()).max()
    });
    assert!(ours.is_some() && ours == systems, "2.{ours:?} against 2.{systems:?}");
}

#[test]
fn a_first_capture_fits_a_small_stack_and_takes_no_more_than_the_systems() {
    for profile in [Profile::Dev, Profile::Release] {
        run(command(survivor(profile, true)).arg("small-stack"));
    }
    let [ours, systems] = [true, false].map(|is_fast| {
        let program = survivor(Profile::Release, is_fast);
        run(command(program).arg("stack-used")).parse::<usize>().unwrap()
    });
    assert!(ours <= systems, "{ours} bytes against {systems}");
}

#[test]
fn no_memory_is_kept_for_a_thread() {
    let output = run(command(survivor(Profile::Dev, true)).arg("threads"));
    assert_eq!(output, "living: 0\nended: 0\n");
}

#[test]
fn a_forked_child_captures_while_the_loader_is_locked() {
    let output = run(command(survivor(Profile::Dev, true)).arg("fork"));
    assert_eq!(output, "the child's status: 0\n");
}

#[test]
fn no_table_is_stored_in_the_file() {
    let sections = run(command("size").arg("-A").arg(survivor(Profile::Release, true)));
    let data = sections.lines().find_map(|line| line.strip_prefix(".data ")).unwrap();
    let bytes: usize = data.split_whitespace().next().unwrap().parse().unwrap();
    assert!(bytes < 32 << 10, "{sections}");
}

#[test]
fn no_assembly_is_compiled_for_miri() {
    let has_assembly = |flags: &[&str]| {
        let list = scratch().join(format!("sources-{}.d", flags.len()));
        fs::create_dir_all(scratch()).unwrap();
        _ = fs::remove_file(&list);
        let mut rustc = command("rustc");
        rustc.args(["--edition=2024", "--crate-type=lib", "apperr/src/lib.rs"]).args(flags);
        rustc.args(["std", "backtrace", "fast-unwind"].map(|it| format!("--cfg=feature=\"{it}\"")));
        // It lists the files that it has read, before it fails for want of the dependencies.
        rustc.arg(format!("--emit=dep-info={}", list.display())).output().unwrap();
        let list = fs::read_to_string(list).unwrap();
        let mut sources = list.split_whitespace().filter(|word| word.ends_with(".rs"));
        sources.any(|source| fs::read_to_string(source).unwrap().contains("asm!"))
    };
    assert!(has_assembly(&[]) && !has_assembly(&["--cfg=miri"]));
}
