//! Raising an error by `?` and dropping it, with no stack on either side.

use crate::table::{Measure, Table};
use apperr::{BacktracePolicy, Error, ItemNotFoundError, NotFoundError};
use std::hint::black_box;
use std::io;
use std::num::ParseIntError;

/// The same errors under either derive.
macro_rules! declare {
    ($module:ident, $derive:path $(, #[$found:meta], #[$invalid:meta])?) => {
        mod $module {
            use $derive as Derive;

            #[derive(Debug, Derive)]
            $(#[$found])?
            #[error("user {id} was not found")]
            pub(super) struct Missing {
                pub(super) id: u64,
            }

            #[derive(Debug, Derive)]
            $(#[$invalid])?
            pub(super) enum Request {
                #[error("the page is not a number")]
                Page(#[from] std::num::ParseIntError),
                #[error(transparent)]
                Missing(#[from] Missing),
                #[error(transparent)]
                Io(#[from] std::io::Error),
            }
        }
    };
}

declare!(ours, apperr::NamedError, #[named(extends = apperr::NotFoundError)], #[named(status = 400)]);
declare!(theirs, thiserror::Error);

#[derive(Debug, thiserror::Error)]
#[error("reading failed")]
struct Reading(#[source] io::Error);

/// An error that is not the size of a pointer can't be a boxed rejection, so fewer types are tried.
#[derive(Debug, thiserror::Error)]
#[error("reading page {1} failed")]
struct ReadingAPage(#[source] io::Error, u64);

/// A function that fails with an `E` if `id` is odd, and converts it with `?`.
#[inline(never)]
fn find<E, Raised: From<E>>(id: u64, error: impl FnOnce(u64) -> E) -> Result<u64, Raised> {
    if id % 2 == 1 {
        Err(error(id))?;
    }
    Ok(id)
}

/// Tests the result and drops it where it lies, as a caller would. Handing it to the harness would
/// add a copy that costs more than some of these calls do.
pub(crate) fn time<E, Raised: From<E>>(table: &mut Table, error: impl Fn(u64) -> E) -> Measure {
    table.time(|| find::<E, Raised>(black_box(1), &error).is_err())
}

fn compare<A, B>(table: &mut Table, work: &str, ours: impl Fn(u64) -> A, theirs: impl Fn(u64) -> B)
where
    Error: From<A>,
    anyhow::Error: From<B>,
{
    let (ours, theirs) = (time::<A, Error>(table, ours), time::<B, anyhow::Error>(table, theirs));
    table.row(work, ours, ("anyhow", theirs));
}

pub(crate) fn io_error(_: u64) -> io::Error {
    io::Error::from_raw_os_error(black_box(2))
}

pub(crate) fn measure(table: &mut Table) {
    use {ours as a, theirs as b};
    let parse_error: ParseIntError = "x".parse::<u8>().unwrap_err();
    let parse = || black_box(&parse_error).clone();

    compare(table, "a derived 4xx", |id| a::Missing { id }, |id| b::Missing { id });
    compare(
        table,
        "a variant with a `#[from]` source",
        |_| a::Request::from(parse()),
        |_| b::Request::from(parse()),
    );
    compare(
        table,
        "a transparent variant over a class",
        |id| a::Request::from(a::Missing { id }),
        |id| b::Request::from(b::Missing { id }),
    );
    compare(
        table,
        "a transparent variant over an `io::Error`",
        |id| a::Request::from(io_error(id)),
        |id| b::Request::from(io_error(id)),
    );
    compare(
        table,
        "`ItemNotFoundError::new(7, \"user\")`, against `anyhow!` of its text",
        |id| ItemNotFoundError::new(id + 6, "user"),
        |id| anyhow::anyhow!("user {} was not found", id + 6),
    );
    let builtin = time::<_, Error>(table, |_| NotFoundError::new());
    let text = time::<_, anyhow::Error>(table, |_| anyhow::anyhow!("not found"));
    table.row("`NotFoundError::new()`, against `anyhow!` of its text", builtin, ("anyhow", text));

    apperr::set_backtrace_policy(BacktracePolicy::Never);
    compare(table, "a plain `io::Error`, with stacks off", io_error, io_error);
    let sourced = |id| Reading(io_error(id));
    compare(table, "a foreign error with a source, with stacks off", sourced, sourced);
    let wide = |id| ReadingAPage(io_error(id), id);
    compare(table, "the same with one more field", wide, wide);
    apperr::set_backtrace_policy(BacktracePolicy::Unexpected);

    context(table);
}

fn context(table: &mut Table) {
    let ours = || find::<_, Error>(black_box(1), |id| ours::Missing { id });
    let theirs = || find::<_, anyhow::Error>(black_box(1), |id| theirs::Missing { id });

    let raised = {
        use apperr::ResultContext;
        table.time(|| ours().context("a").context("b").context("c").is_err())
    };
    let anyhow = {
        use anyhow::Context;
        table.time(|| theirs().context("a").context("b").context("c").is_err())
    };
    table.row("a derived 4xx with 3 static contexts", raised, ("anyhow", anyhow));

    let ours = ours().unwrap_err().context("loading the cart").context("rendering the page");
    let theirs = theirs().unwrap_err().context("loading the cart").context("rendering the page");
    assert_eq!(format!("{ours:#}"), format!("{theirs:#}"));
    let ours = table.time(|| format!("{:#}", black_box(&ours)));
    let theirs = table.time(|| format!("{:#}", black_box(&theirs)));
    table.row("`{:#}` under two contexts", ours, ("anyhow", theirs));
}
