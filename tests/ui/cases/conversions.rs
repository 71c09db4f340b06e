use apperr::{Error, NamedError};
use std::{fmt, io};

#[derive(Debug, NamedError)]
enum ListedTwice {
    #[error(transparent)]
    #[named(from(io::Error, fmt::Error, io::Error))]
    One(Error),
    #[error("two")]
    Two(#[from] fmt::Error),
}

#[derive(Debug, NamedError)]
enum NoPlace {
    #[error("none")]
    #[named(from(io::Error))]
    None,
    #[error("two")]
    #[named(from(fmt::Error))]
    Two(Error, u8),
}

#[derive(Debug, NamedError)]
#[named(from(io::Error))]
enum Malformed {
    #[error(transparent)]
    #[named(from(io::Error =))]
    NoRule(Error),
    #[error(transparent)]
    #[named(from = fmt::Error)]
    NoList(Error),
}

fn main() {}
