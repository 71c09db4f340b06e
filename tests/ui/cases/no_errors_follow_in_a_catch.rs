use apperr::{NotFoundError, prelude::*};

#[derive(Debug, NamedError)]
#[error("the shelf is jammed")]
#[named(stauts = 503)]
struct Jammed;

#[derive(Debug, NamedError)]
#[error("{} rows", .rws.len())]
struct Long {
    rows: Vec<u8>,
}

fn main() {
    let error = err!(Jammed);
    catch!(error, { Jammed => {}, Long => {}, NotFoundError => {}, _ => {} });
}
