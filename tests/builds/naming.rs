//! Naming frames doesn't hang a process, fill its memory, or read a file twice.

use crate::cargo::{Profile, command, run, scratch, survivor};

#[test]
fn a_child_that_is_forked_while_frames_are_named_prints_offsets() {
    let output = run(command(survivor(Profile::Release, true)).arg("fork-while-naming"));
    let mut children: Vec<&str> = output.lines().collect();
    assert!(children.len() > 300);
    children.dedup();
    assert_eq!(children, ["offsets", "names"]);
}

#[test]
fn a_call_is_looked_up_once_however_many_modules_its_stack_has() {
    let program = survivor(Profile::Release, true);
    let libraries = [1, 2, 3, 4, 5].map(|index| {
        let library = scratch().join(format!("module-{index}.so"));
        let mut compiler = command("cc");
        compiler.args(["-shared", "-fPIC", "-DFRAME=8", "tests/fixtures/survivor/c/call_back.c"]);
        run(compiler.arg("-o").arg(&library));
        library
    });
    assert_eq!(run(command(program).arg("many-modules").args(libraries)), "5\n5\n");
}

#[test]
fn the_caches_take_no_more_than_16_mib() {
    let kib = run(command(survivor(Profile::Release, true)).arg("many-stacks"));
    // The calls have 4 of those to themselves, and here they use next to none.
    assert!((6 << 10..=12 << 10).contains(&kib.parse::<usize>().unwrap()), "{kib} KiB");
}

#[test]
fn a_first_report_fits_a_stack_of_64_kib() {
    let report = run(command(survivor(Profile::Release, true)).args(["report-on", "64"]));
    assert!(report.contains("naming.rs:") && report.contains("  stack\n"), "{report}");
}

#[test]
fn a_stack_whose_frames_are_all_hidden_shows_the_innermost_with_offsets_and_so_does_its_record() {
    let output = run(command(survivor(Profile::Dev, true)).arg("all-hidden"));
    let (own, restored) = output.split_once("\n--\n").unwrap();
    assert_eq!(own, restored.trim_end());
    let lines: Vec<&str> = own.lines().map(str::trim).collect();
    assert_eq!(lines[1], "0  survivor::stacks::read_count", "{own}");
    assert!(
        lines[2].contains("stacks.rs:") && lines[3].starts_with("at survivor-Dev-true+0x"),
        "{own}"
    );
    assert!(lines.last().unwrap().starts_with("survivor-Dev-true has build id "), "{own}");
}
