//! What rules cost the errors that they are not for.

use crate::raising::{io_error, time};
use crate::table::{Table, Target};
use crate::threads;
use apperr::{BacktracePolicy, ConflictError, Error};
use std::hint::black_box;
use std::io;

#[derive(Debug, thiserror::Error)]
#[error("ruled {N}")]
struct Ruled<const N: u8>;

#[derive(Debug, thiserror::Error)]
#[error("reading failed")]
struct Reading(#[source] io::Error);

/// Rules can't be taken back, so this repeats itself within one process.
pub(crate) fn measure(table: &mut Table) {
    apperr::set_backtrace_policy(BacktracePolicy::Never);
    let mut best_of_five = || {
        let mut round = || {
            [time::<_, Error>(table, io_error), time::<_, Error>(table, |id| Reading(io_error(id)))]
        };
        (1..5).fold(round(), |best, _| {
            let next = round();
            [0, 1].map(|index| best[index].or_better(next[index]))
        })
    };

    let without = best_of_five();
    macro_rules! register {
        ($($n:literal)*) => { $(apperr::classify(|_: &Ruled<$n>| Some(ConflictError::new().into()));)* };
    }
    register!(0 1 2 3 4 5 6 7 8 9);
    let with = best_of_five();
    for (index, work) in ["an `io::Error`", "a foreign error with a source"].into_iter().enumerate()
    {
        let work = format!("{work}, with ten rules for other types");
        table.row(&work, with[index], ("no rules", without[index]), Target::Within(5.0));
    }

    let raise = || drop(black_box((Error::from(io_error(0)), Error::from(Ruled::<3>))));
    threads::compare(table, "raises on two threads, ruled and not", Target::AtLeast(1.8), || raise);
}
