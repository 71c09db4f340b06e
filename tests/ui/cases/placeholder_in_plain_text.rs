#![deny(deprecated)]

use apperr::NamedError;

#[derive(Debug, NamedError)]
#[named(help = "did you mean `{nearest}`?", public = "{ there is no {nearest:?}")]
#[error("e")]
struct Named {
    nearest: String,
}

#[derive(Debug, NamedError)]
#[named(help = "remove {0}")]
#[error("e")]
enum OfAVariant {
    Unit,
    Tuple(u8),
}

#[derive(Debug, NamedError)]
#[named(help = "write {} or {other} or {{id}}")]
#[error("e")]
struct NamesNoField {
    id: u8,
}

#[allow(deprecated)]
#[derive(Debug, NamedError)]
#[named(help = "the route is /users/{id}")]
#[error("e")]
struct Meant {
    id: u8,
}

fn main() {}
