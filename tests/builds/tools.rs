//! `Exit`, in real processes.

use crate::cargo::{cargo, command, run, scratch};
use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::LazyLock;

static TOOL: LazyLock<PathBuf> = LazyLock::new(|| {
    run(cargo("build").args(["--package", "tool"]));
    scratch().join("debug/tool")
});

fn ending(command: &mut Command) -> (i32, String) {
    let output = command.output().unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stderr).unwrap())
}

fn tool(way: &str) -> (i32, String) {
    ending(command(&*TOOL).arg(way))
}

#[test]
fn each_failure_reads_as_its_snapshot() {
    let ways = "fine code missing toml contexts aggregate fields help text none wrapped forged";
    let transcript = ways.split(' ').map(|way| {
        let (code, text) = tool(way);
        format!("$ tool {way}\n{text}[{code}]\n\n")
    });
    assert_eq!(transcript.collect::<String>().trim_end(), include_str!("tools.txt").trim_end());
}

#[test]
fn a_panic_or_a_declared_bug_gets_the_full_report() {
    for (way, code, heading) in [
        ("panic", 1, "PanicError: out of cheese\n"),
        ("bug", 70, "Corrupt: the index is corrupt\n"),
        ("internal", 1, "InternalError: "),
        ("buggy-aggregate", 1, "AggregateError: 2 errors occurred\n"),
    ] {
        let (exit, text) = tool(way);
        assert!(exit == code && text.contains(heading) && text.contains("tool::run"), "{text}");
    }
    assert!(!tool("hidden").1.contains("tool::run"));
}

#[test]
fn asking_for_stacks_gives_the_full_report() {
    let with = |name, value| ending(command(&*TOOL).arg("help").env(name, value));
    for (code, text) in [with("RUST_BACKTRACE", "1"), with("RUST_LIB_BACKTRACE", "1")] {
        assert!(code == 78 && text.starts_with("NoProfile: ") && text.contains("tool::run"));
    }
    assert_eq!(with("RUST_BACKTRACE", "0"), tool("help"));
}

#[test]
fn a_terminal_gets_colour_unless_it_is_turned_off() {
    let on_a_terminal = |name: &str, value: &str| {
        let mut script = command("script");
        script.args(["-qec", &format!("'{}' help", TOOL.display()), "/dev/null"]);
        let output = script.env(name, value).output().unwrap();
        (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap().replace('\r', ""))
    };
    let coloured = "\x1b[1;31merror:\x1b[0m \x1b[1mthere is no profile named work\x1b[0m\n  \
        \x1b[1;36mhelp:\x1b[0m run `tool init` to create one\n";
    assert_eq!(on_a_terminal("NO_COLOR", ""), (78, coloured.into()));
    assert_eq!(on_a_terminal("NO_COLOR", "1"), tool("help"));
    assert!(on_a_terminal("RUST_BACKTRACE", "1").1.starts_with("\x1b[1;31mNoProfile\x1b[0m"));
}

#[test]
fn the_code_is_given_when_standard_error_is_closed_or_full() {
    for redirection in ["2>&-", "2>/dev/full"] {
        for (way, code) in [("help", 78), ("bug", 70)] {
            let line = format!("'{}' {way} {redirection}", TOOL.display());
            assert_eq!(ending(command("sh").args(["-c", &line])), (code, String::new()));
        }
    }
}

#[test]
fn a_broken_pipe_ends_silently() {
    for way in ["pipe", "wrapped-pipe", "csv-pipe"] {
        let mut program = command(&*TOOL);
        program.arg(way).env("RUST_BACKTRACE", "1").stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = program.spawn().unwrap();
        drop(child.stdout.take());
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(141), vec![]), "{way}");
    }
}

#[test]
fn the_tour_takes_orders_as_people_save_them() {
    run(cargo("build").args(["--example", "tour"]));
    let tour = |name: &str, bytes: &[u8]| {
        fs::write(scratch().join(name), bytes).unwrap();
        let mut tour = command(scratch().join("debug/examples/tour"));
        tour.arg(scratch().join(name));
        tour
    };
    let plain = "order,sku,quantity,coupon\n1,TEA-01,2,WELCOME\n";
    let saved = "\u{feff}\"order\",sku,quantity,coupon\r\n\"1,a\",\"TEA-01\", 2 ,WELCOME\r\n\r\n";
    for (name, text) in [("plain.csv", plain), ("saved.csv", saved)] {
        assert_eq!(run(&mut tour(name, text.as_bytes())), "line 2: $8.10\n");
    }
    for bytes in [&b"order;sku;quantity;coupon\n"[..], b"", b"\xff\xfeo\0r\0"] {
        let (code, text) = ending(&mut tour("other.csv", bytes));
        assert!(code == 66 && text.contains("help: name a UTF-8 file"), "{text}");
    }
}
