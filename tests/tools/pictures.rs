//! What a user sees. `SNAPSHOTS=overwrite` rewrites `pictures.txt` and the README's picture.

use crate::{RECIPE, bad_unit};
use apperr::tools::Annotate;
use apperr::{Error, err};
use std::process::Command;
use std::{env, fs};

fn one_label() -> Error {
    Error::from(bad_unit()).in_source("recipe.txt", RECIPE)
}

fn three_labels() -> Error {
    err!("these amounts can't be added")
        .label(13..14, "adds a volume to a weight")
        .label(7..12, "a weight")
        .label(15..19, "a volume")
        .in_source("recipe.txt", "total: 200 g + 2 ml\n")
}

fn two_files() -> Error {
    err!("`milk` is listed twice")
        .label(12..16, "listed again here")
        .in_source("recipe.txt", RECIPE)
        .label(29..33, "first listed here")
        .in_source("base.txt", format!("{}milk 1 l\n", "\n".repeat(9) + "# dairy\n# and so on\n"))
        .hint("remove one of them")
}

fn warning() -> Error {
    err!("an amount is in words").label(27..30, "write `2`").in_source("recipe.txt", RECIPE)
}

/// What `test` writes to standard error, in a process of its own in which colour is forced.
fn in_colour(test: &str, print: impl FnOnce()) -> Option<String> {
    if env::var_os("PRINT_THE_PICTURE").is_some() {
        print();
        return None;
    }
    let mut child = Command::new(env::current_exe().unwrap());
    child.args(["--exact", &format!("pictures::{test}")]).env("PRINT_THE_PICTURE", "1");
    let output = child.env("CLICOLOR_FORCE", "1").env_remove("NO_COLOR").output().unwrap();
    Some(String::from_utf8(output.stderr).unwrap())
}

fn assert_snapshot(path: &str, actual: &str) {
    if env::var_os("SNAPSHOTS").is_some_and(|value| value == "overwrite") {
        fs::write(path, actual).unwrap();
    }
    assert_eq!(fs::read_to_string(path).unwrap(), actual, "{path}");
}

#[test]
fn each_kind_of_report_reads_as_its_snapshot() {
    let errors = [one_label(), three_labels(), two_files()];
    let errors = errors.iter().map(|error| format!("{}\n\n", error.report().brief()));
    let text =
        format!("{}{}\n", errors.collect::<String>(), warning().report().brief().as_warning());
    assert_snapshot("tests/tools/pictures.txt", &text);
}

#[test]
fn a_warning_and_its_marks_are_yellow() {
    let print = || warning().report().brief().as_warning().eprint();
    let Some(text) = in_colour("a_warning_and_its_marks_are_yellow", print) else { return };
    assert!(
        text.starts_with("\x1b[1;33mwarning:\x1b[0m") && text.contains("\x1b[33m^^^"),
        "{text:?}"
    );
    assert!(warning().report().as_warning().to_string().starts_with("warning: InternalError: "));
}

#[test]
fn the_readme_has_todays_picture() {
    let print = || one_label().report().brief().eprint();
    let Some(text) = in_colour("the_readme_has_todays_picture", print) else { return };
    assert!(text.contains("\x1b[31m^^"), "{text:?}");
    let svg = anstyle_svg::Term::new()
        .palette(anstyle_svg::WIN10_CONSOLE)
        .min_width_px(420)
        .render_svg(text.trim_end());
    assert_snapshot("docs/report.svg", &svg);
}
