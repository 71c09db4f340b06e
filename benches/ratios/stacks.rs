//! Capturing a stack.

use crate::raising;
use crate::table::{Measure, Table, Target, unwinder};
use std::hint::black_box;
use std::thread;
use std::time::Instant;

/// Defines functions that each call the next, so that the frames differ as a real program's do.
macro_rules! frames {
    ($last:ident) => {
        #[inline(never)]
        fn $last(work: &mut (dyn FnMut() + Send)) {
            work();
            black_box(stringify!($last));
        }
    };
    ($first:ident $second:ident $($rest:ident)*) => {
        #[inline(never)]
        fn $first(work: &mut (dyn FnMut() + Send)) {
            $second(work);
            black_box(stringify!($first));
        }
        frames!($second $($rest)*);
    };
}

frames!(f1 f2 f3 f4 f5 f6 f7 f8 f9 f10 f11 f12 f13 f14 f15 f16 f17 f18 f19 f20 f21 f22 f23);

fn ours() {
    drop(black_box(apperr::Backtrace::capture()));
}

fn std() {
    drop(black_box(std::backtrace::Backtrace::force_capture()));
}

/// Times a capture on a new thread, whose depth doesn't depend on the harness.
fn time(table: &mut Table, capture: fn()) -> Measure {
    table.time_batches(|count| {
        thread::spawn(move || {
            let start = Instant::now();
            f1(&mut || (0..count).for_each(|_| capture()));
            start.elapsed()
        })
        .join()
        .unwrap()
    })
}

pub(crate) fn measure(table: &mut Table) {
    let is_fast = cfg!(feature = "fast-unwind");
    let unwinder = unwinder();
    let (our_time, std_time) = (time(table, ours), time(table, std));
    let target = Target::AtMost(if is_fast { 0.1 } else { 0.75 });
    table.row(
        &format!("capture a 30-frame stack, {unwinder}"),
        our_time,
        ("std", std_time),
        target,
    );

    // The commonest raise of all: no class, so a bug, so a stack. It is timed at the harness's own depth.
    let ours = raising::time::<_, apperr::Error>(table, raising::io_error);
    let theirs = raising::time::<_, anyhow::Error>(table, raising::io_error);
    let target = if is_fast { Target::AtMost(10.0) } else { Target::None };
    table.row(
        &format!("`?` on an `io::Error`, with its stack, {unwinder}"),
        ours,
        ("anyhow, with none", theirs),
        target,
    );
}
