//! `Exit`, in real processes.

use crate::cargo::{cargo, command, run, scratch};
use std::fs;
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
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
    let ways = "fine code missing toml contexts aggregate fields help text none wrapped \
        label other-pipe forged";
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
        assert!(!text.contains("status") && text.matches(", a bug").count() == 1, "{text}");
    }
}

#[test]
fn a_stack_whose_every_frame_is_hidden_shows_the_innermost_with_offsets() {
    let has_offsets = |text: &str| text.contains("at tool+0x") && text.contains("has build id");
    assert!(has_offsets(&tool("hidden").1) && !has_offsets(&tool("bug").1));
}

#[test]
fn asking_for_stacks_adds_the_lines_and_the_stack_to_the_brief_report() {
    let with = |name, value| ending(command(&*TOOL).arg("missing").env(name, value));
    for (code, text) in [with("RUST_BACKTRACE", "1"), with("RUST_LIB_BACKTRACE", "1")] {
        let (story, stack) = text.split_once("  stack:\n").unwrap();
        let (texts, places): (Vec<_>, Vec<_>) =
            story.lines().map(|line| line.split_once(", at ").unwrap()).unzip();
        assert_eq!((code, texts.join("\n") + "\n"), tool("missing"));
        assert!(places.iter().all(|place| place.contains("src/main.rs:")), "{text}");
        assert!(stack.contains("tool::run") && !text.contains("status") && !text.contains("a bug"));
    }
    assert_eq!(with("RUST_BACKTRACE", "0"), tool("missing"));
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
    assert!(on_a_terminal("RUST_BACKTRACE", "1").1.contains("\x1b[36mstack:\x1b[0m"));
}

#[test]
fn colour_can_be_forced_but_not_past_no_color() {
    let is_coloured = |variables: &[(&str, &str)]| {
        ending(command(&*TOOL).arg("help").envs(variables.iter().copied())).1.contains('\x1b')
    };
    assert!(is_coloured(&[("CLICOLOR_FORCE", "1"), ("TERM", "dumb")]));
    assert!(!is_coloured(&[("CLICOLOR_FORCE", "0")]) && !is_coloured(&[("CLICOLOR_FORCE", "")]));
    assert!(!is_coloured(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
}

#[test]
fn a_tools_own_choice_of_colour_overrides_the_environment() {
    let is_coloured = |way, style, variable| {
        ending(command(&*TOOL).arg(way).env("STYLE", style).env(variable, "1")).1.contains('\x1b')
    };
    for way in ["help", "bug", "label"] {
        assert!(is_coloured(way, "always", "NO_COLOR"), "{way}");
        assert!(!is_coloured(way, "never", "CLICOLOR_FORCE"), "{way}");
        assert!(
            is_coloured(way, "auto", "CLICOLOR_FORCE") && !is_coloured(way, "auto", "NO_COLOR")
        );
    }
}

#[test]
fn a_tool_that_prints_its_own_way_keeps_the_code() {
    let own = |way| ending(command(&*TOOL).arg(way).env("STYLE", "own"));
    assert_eq!(own("help"), (78, "tool: there is no profile named work\n".into()));
    assert_eq!(own("code"), (3, String::new()));
    assert_eq!(own("other-pipe").0, 1);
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

/// How the tool ends when nobody reads its output.
fn unread(way: &str, style: &str, stdout: impl Into<Stdio>) -> (i32, String) {
    let mut program = command(&*TOOL);
    ending(program.arg(way).env("RUST_BACKTRACE", "1").env("STYLE", style).stdout(stdout))
}

#[test]
fn a_broken_pipe_ends_silently() {
    let pipe = || {
        let mut reader = command("true").stdin(Stdio::piped()).spawn().unwrap();
        let writer = reader.stdin.take().unwrap();
        reader.wait().unwrap();
        writer
    };
    for way in ["pipe", "wrapped-pipe", "csv-pipe"] {
        assert_eq!(unread(way, "", pipe()), (141, String::new()), "{way}");
    }
    let socket = OwnedFd::from(UnixStream::pair().unwrap().0);
    assert_eq!(unread("pipe", "", socket), (141, String::new()));
    assert_eq!(unread("pipe", "own", pipe()), (0, String::new()));
    assert_eq!(unread("help", "", pipe()).0, 78);
}

#[test]
fn another_broken_pipe_is_printed_wherever_output_goes() {
    let file = fs::File::create(scratch().join("output.txt")).unwrap();
    for stdout in [Stdio::null(), Stdio::piped(), file.into()] {
        let (code, text) = unread("other-pipe", "", stdout);
        assert!(code == 1 && text.contains("Broken pipe"), "{text}");
    }
}

#[test]
fn the_tour_shows_what_the_derive_gives_in_one_screen() {
    run(cargo("build").args(["--example", "tour"]));
    let both = format!("'{}' 2>&1", scratch().join("debug/examples/tour").display());
    let text = run(command("sh").args(["-c", &both]));
    for wanted in [
        "ItemNotFoundError, status 404, code ITEM_NOT_FOUND_ERROR, operational\ncaught by its ancestor",
        " --> orders.csv:5:13\n  |\n5 | 1004,MUG-07,three,\n  |             ^^^^^ invalid digit",
        "NegativePrice, status 500, code NEGATIVE_PRICE, a bug",
        "tour::price_order",
    ] {
        assert!(text.contains(wanted), "{wanted} in {text}");
    }
    assert!(text.lines().count() <= 30, "{text}");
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
    let odd = "order,sku,quantity,coupon\r\n\r\n\"é,a\",TEA-01,\"x,y\",\r\n";
    let text = ending(&mut tour("odd.csv", odd.as_bytes())).1;
    assert!(text.contains("odd.csv:3:14\n") && text.contains(" ^^^^^ invalid"), "{text}");
    for bytes in [&b"order;sku;quantity;coupon\n"[..], b"", b"\xff\xfeo\0r\0"] {
        let (code, text) = ending(&mut tour("other.csv", bytes));
        assert!(code == 66 && text.contains("help: name a UTF-8 file"), "{text}");
    }
}
