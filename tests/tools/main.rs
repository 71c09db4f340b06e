//! Hints, labels, snippets and the bridges to eyre and miette.

mod annotations;
mod eyre_bridge;
mod miette_bridge;
mod pictures;
mod recipes;
mod records;
mod spans;

use apperr::{Error, NamedError};
use std::ops::Range;

const RECIPE: &str = "flour 200 g\nmilk 2 mk\neggs two\n";

#[derive(Debug, NamedError)]
#[named(status = 400, exit_code = 65, hint = "did you mean `{nearest}`?")]
#[error("no such unit")]
struct BadUnit {
    nearest: String,
    #[named(label = "not a unit")]
    at: Range<usize>,
}

fn bad_unit() -> BadUnit {
    BadUnit { nearest: "ml".into(), at: 19..21 }
}

const DRAWN: &str = "\
error: no such unit
 --> recipe.txt:2:8
  |
2 | milk 2 mk
  |        ^^ not a unit
  help: did you mean `ml`?";

fn brief(error: &Error) -> String {
    error.report().brief().to_string()
}
