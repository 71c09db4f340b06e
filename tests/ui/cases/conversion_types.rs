use apperr::{Error, NamedError};
use std::{fmt, io};

fn for_io(_: &io::Error) -> Option<Error> {
    None
}

#[derive(Debug, NamedError)]
#[error(transparent)]
#[named(from(io::Error = for_io))]
struct FieldIsNoError(Box<dyn std::error::Error>);

#[derive(Debug, NamedError)]
#[error(transparent)]
#[named(from(fmt::Error = for_io))]
struct RuleForAnotherType(Error);

fn main() {}
