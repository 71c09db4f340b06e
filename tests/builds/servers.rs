//! The event of a 500 leads to its handler, however the server was built.

use crate::cargo::{cargo, command, fail, run, scratch, strip};
use std::path::{Path, PathBuf};

const SERVERS: [&str; 3] = ["axum", "axum-with-middleware", "actix"];

/// Only the last crate is given `flags`. The handler and the frameworks' generic code are compiled there, so the
/// dependencies can be built once, with no optimisation.
fn build(name: &str, flags: &[&str]) -> PathBuf {
    let mut cargo = cargo("rustc");
    run(cargo.args(["--package=server", "--features=frameworks", "--"]).args(flags));
    let kept = scratch().join(format!("server-{name}"));
    run(command("cp").arg(scratch().join("debug/server")).arg(&kept));
    kept
}

/// The lines of the stack in the event, which must also have the handler's line as its location.
fn logged_stack(program: &Path, server: &str) -> Vec<String> {
    let event = run(command(program).arg(server));
    assert!(event.contains(&handlers_line()), "{event}");
    let stack = event.split_once(" stack=\"").unwrap().1.split('"').next().unwrap();
    stack.split("\\n").map(|line| line.trim().into()).collect()
}

fn handlers_line() -> String {
    let mut lines = include_str!("../fixtures/server/src/main.rs").lines();
    format!("server/src/main.rs:{}", lines.position(|line| line.contains("\"full\"")).unwrap() + 1)
}

/// The offset of the innermost frame, from a stack that also has the build id of `program`.
fn innermost_offset<'a>(stack: &'a [String], program: &Path) -> &'a str {
    let notes = run(command("readelf").arg("-n").arg(program));
    let build_id = notes.split("Build ID: ").nth(1).unwrap().lines().next().unwrap();
    assert!(stack.iter().any(|line| line.ends_with(build_id)), "{stack:#?}");
    let offset = stack.iter().take(2).find_map(|line| line.split_once('+'));
    offset.unwrap_or_else(|| panic!("{stack:#?}")).1
}

#[test]
#[ignore = "builds axum and actix"]
fn the_event_leads_to_the_handler_in_debug_in_release_with_line_tables_and_stripped() {
    let debug = build("debug", &[]);
    let with_lines = build("lines", &["-Copt-level=3", "-Cdebuginfo=line-tables-only"]);
    // Line tables change no code, so this is what Cargo's default release profile makes.
    let release = with_lines.with_extension("release");
    run(command("strip").args(["--strip-debug", "-o"]).args([&release, &with_lines]));
    let stripped = strip(&with_lines, "stripped");

    for server in SERVERS {
        for program in [&debug, &with_lines] {
            let stack = logged_stack(program, server);
            assert!(stack[0].starts_with("0  server::read_gauge::{"), "{server}: {stack:#?}");
            assert!(stack[1].ends_with(&handlers_line()), "{server}: {stack:#?}");
        }

        for program in [&release, &stripped] {
            let stack = logged_stack(program, server);
            let offset = innermost_offset(&stack, program);
            let calls = run(command("addr2line").arg("-ie").arg(&with_lines).arg(offset));
            assert!(calls.contains(&handlers_line()), "{server}: {stack:#?}\n{calls}");
        }
    }
}

#[test]
#[ignore = "builds axum and actix"]
fn map_response_says_how_to_send_a_struct() {
    let arguments = ["--package=server", "--features=frameworks", "--", "--cfg=sends_a_struct"];
    let text = fail(cargo("rustc").args(arguments));
    assert!(text.contains("`map_response` can't send `Option<Faults>` as a body"), "{text}");
    assert!(
        text.contains("write `serde_json::json!(value)`") && !text.contains("Encode"),
        "{text}"
    );
}
