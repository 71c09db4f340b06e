//! Asking an error for its class.

use crate::table::{Measure, Table, Unit};
use apperr::{AppError, Error, NotFoundError, prelude::*};
use std::hint::black_box;

macro_rules! line_of {
    ($($class:ident < $parent:ty),*) => {$(
        #[derive(Debug, NamedError)]
        #[named(extends = $parent)]
        #[error("deep")]
        #[allow(dead_code)]
        struct $class;
    )*};
}

line_of!(
    D2 < AppError,
    D3 < D2,
    D4 < D3,
    D5 < D4,
    D6 < D5,
    D7 < D6,
    D8 < D7,
    D9 < D8,
    D10 < D9,
    D11 < D10,
    D12 < D11,
    D13 < D12,
    D14 < D13,
    D15 < D14,
    D16 < D15,
    Other15 < D14
);

/// One check is shorter than the loop around it, so each iteration asks several errors.
const BATCH: usize = 16;

fn per_check<E>(
    table: &mut Table,
    make: impl Fn() -> E,
    check: impl Fn(&E) -> bool,
    expected: bool,
) -> Measure {
    let errors: [E; BATCH] = std::array::from_fn(|_| make());
    // It branches on each answer, as a caller does.
    let ask = || black_box(&errors).iter().for_each(|error| assert!(check(error) == expected));
    Measure(table.time(ask).0 / BATCH as f64, Unit::Nanoseconds)
}

pub(crate) fn measure(table: &mut Table) {
    let (ours, theirs) = (|| Error::from(D16), || anyhow::Error::from(D16));
    let hit = ("anyhow's exact `is`", per_check(table, theirs, anyhow::Error::is::<D16>, true));
    let miss = ("anyhow's exact `is`", per_check(table, theirs, anyhow::Error::is::<D2>, false));
    for (work, ours, peer) in [
        ("`is`, a hit at depth 2", per_check(table, ours, Error::is::<D2>, true), hit),
        ("`is`, a hit at depth 15", per_check(table, ours, Error::is::<D15>, true), hit),
        (
            "`is`, a miss at depth 2",
            per_check(table, ours, Error::is::<NotFoundError>, false),
            miss,
        ),
        ("`is`, a miss at depth 15", per_check(table, ours, Error::is::<Other15>, false), miss),
    ] {
        table.row(work, ours, peer);
    }

    let ours =
        per_check(table, || ours().context("a").context("b").context("c"), Error::is::<D2>, true);
    let theirs = per_check(
        table,
        || theirs().context("a").context("b").context("c"),
        anyhow::Error::is::<D16>,
        true,
    );
    table.row("`is` under 3 contexts", ours, ("anyhow", theirs));

    let wrapped = per_check(table, || Error::from(Wrapper(D16)), Error::is::<NotFoundError>, false);
    table.row("`is`, a miss through a transparent wrapper", wrapped, miss);

    let boxed = || -> Box<dyn std::error::Error> { Box::new(D16) };
    let ours = per_check(table, boxed, |error| error.is_a::<D2>(), true);
    let theirs = per_check(table, boxed, |error| error.is::<D16>(), true);
    table.row("`is_a` on `dyn Error`", ours, ("std's exact `is`", theirs));
}

#[derive(Debug, NamedError)]
#[error(transparent)]
struct Wrapper(D16);
