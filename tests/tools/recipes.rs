//! The recipes in `docs/tools.md`, on the files that people really have.

use crate::brief;
use apperr::tools::{Annotate, labels};
use apperr::{Result, err};

fn read_toml(name: &str, text: &str) -> Result<toml::Table> {
    toml::from_str(text)
        .map_err(|error| err!("{}", error.message()).label(error.span(), ""))
        .in_source(name, text)
}

fn read_json(name: &str, text: &str) -> Result<serde_json::Value> {
    serde_json::from_str(text).or_else(|error| {
        let lines_before = text.split_inclusive('\n').take(error.line().saturating_sub(1));
        let offset = lines_before.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
        Err(error).label(offset, "").in_source(name, text)
    })
}

#[test]
fn a_toml_error_is_drawn_once() {
    let error = read_toml("tool.toml", "name = 'é'\r\nport = 80 80\r\n").unwrap_err();
    let wanted = "\n --> tool.toml:2:8\n  |\n2 | port = 80 80\n  |        ^^^^^";
    assert_eq!(brief(&error), format!("error: {error}{wanted}"));
    assert!(!format!("{error:?}").contains("80 80"));
}

#[test]
fn a_json_error_points_at_the_character_that_is_wrong() {
    for (text, place) in [
        ("{\n  \"é\": ?\n}", "2:8"),
        ("{\r\n  \"a\": 1,\r\n}", "3:1"),
        ("[1,\n", "1:4"),
        ("", "1:1"),
        ("\u{feff}{}", "1:1"),
    ] {
        assert_eq!(labels(&read_json("a.json", text).unwrap_err()), [format!("a.json:{place}")]);
    }
}
