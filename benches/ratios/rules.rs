//! What process-wide rules cost the errors that they are not for.

use crate::raising::{io_error, time};
use crate::table::Table;
use crate::threads;
use apperr::{BacktracePolicy, ConflictError, Error};
use std::hint::black_box;

#[derive(Debug, thiserror::Error)]
#[error("ruled {N}")]
struct Ruled<const N: u8>;

/// Rules can't be taken back, so the figure without them comes first, and a round is a process.
pub(crate) fn measure(table: &mut Table) {
    apperr::set_backtrace_policy(BacktracePolicy::Never);
    let without = time::<_, Error>(table, io_error);
    macro_rules! register {
        ($($n:literal)*) => { $(apperr::classify(|_: &Ruled<$n>| Some(ConflictError::new().into()));)* };
    }
    register!(0 1 2 3 4 5 6 7 8 9);
    let with = time::<_, Error>(table, io_error);
    table.row("an `io::Error`, with ten rules for other types", with, ("no rules", without));

    let raise = || drop(black_box((Error::from(io_error(0)), Error::from(Ruled::<3>))));
    threads::compare(table, "raises on two threads, ruled and not", || raise);
}
