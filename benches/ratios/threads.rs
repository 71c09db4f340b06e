//! How much more two threads get done than one.
//!
//! The cores of a shared machine speed up and slow down apart. The best batch would favour one thread,
//! which needs only one of them to be fast. So this compares the medians of many short turns.

use crate::table::{Measure, Table, Unit};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::time::{Duration, Instant};
use std::{hint, thread};

const TURNS: usize = 1000;
const TURN: Duration = Duration::from_millis(5);
const BATCH: u32 = 20;

/// `prepare` runs on each thread, and gives the work that it repeats.
pub(crate) fn compare<W: FnMut()>(table: &mut Table, work: &str, prepare: impl Fn() -> W + Sync) {
    let turns = (0..TURNS).map(|_| (rate(2, &prepare), rate(1, &prepare)));
    let [two, one] = <[Vec<f64>; 2]>::from(turns.unzip()).map(|mut rates| {
        rates.sort_by(f64::total_cmp);
        Measure(rates[TURNS / 2] / 1e3, Unit::Rate)
    });
    table.row(work, two, ("one thread", one));
}

/// How often in a second the threads together get through their work. They start at once.
fn rate<W: FnMut()>(threads: usize, prepare: &(impl Fn() -> W + Sync)) -> f64 {
    let (ready, start) = (AtomicUsize::new(0), OnceLock::new());
    let turn = || {
        let mut work = prepare();
        let mut batch = || (0..BATCH).for_each(|_| work());
        batch();
        ready.fetch_add(1, SeqCst);
        while ready.load(SeqCst) < threads {
            hint::spin_loop();
        }
        let (start, mut count) = (*start.get_or_init(Instant::now), 0);
        while start.elapsed() < TURN {
            batch();
            count += BATCH;
        }
        f64::from(count) / start.elapsed().as_secs_f64()
    };
    thread::scope(|scope| {
        let threads: Vec<_> = (0..threads).map(|_| scope.spawn(turn)).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).sum()
    })
}
