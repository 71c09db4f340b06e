//! Times things with criterion, and prints a Markdown row for each comparison.

use criterion::{Bencher, Criterion};
use serde::{Deserialize, Serialize};
use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{fmt, fs};

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Measure(pub(crate) f64, pub(crate) Unit);

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) enum Unit {
    Nanoseconds,
    Seconds,
    Kibibytes,
    /// Thousands in a second.
    Rate,
}

impl Measure {
    pub(crate) fn or_better(self, other: Self) -> Self {
        let is_rate = matches!(self.1, Unit::Rate);
        Self(if is_rate { self.0.max(other.0) } else { self.0.min(other.0) }, self.1)
    }
}

impl fmt::Display for Measure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let decimals = if self.0 < 10.0 { 2 } else { usize::from(self.0 < 100.0) };
        let unit = match self.1 {
            Unit::Nanoseconds => " ns",
            Unit::Seconds => " s",
            Unit::Kibibytes => " KiB",
            Unit::Rate => "k/s",
        };
        write!(f, "{:.decimals$}{unit}", self.0)
    }
}

pub(crate) struct Table {
    criterion: Criterion,
    runs: u32,
    rows: Vec<Row>,
}

#[derive(Deserialize)]
struct Samples {
    iters: Vec<f64>,
    times: Vec<f64>,
}

#[derive(Serialize, Deserialize)]
struct Row {
    work: String,
    ours: Measure,
    peer: String,
    theirs: Measure,
}

pub(crate) fn scratch(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(name)
}

impl Table {
    pub(crate) fn new() -> Self {
        let criterion = Criterion::default()
            .output_directory(&scratch("criterion"))
            .warm_up_time(Duration::from_millis(100))
            .measurement_time(Duration::from_millis(300))
            .sample_size(60)
            .nresamples(1001);
        Self { criterion, runs: 0, rows: Vec::new() }
    }

    /// The time of `work` in its fastest batch, dropping its result included.
    pub(crate) fn time<R>(&mut self, mut work: impl FnMut() -> R) -> Measure {
        self.run(|bencher| bencher.iter(&mut work))
    }

    /// The same, where `work` repeats itself a given number of times, and says how long that took.
    pub(crate) fn time_batches(&mut self, mut work: impl FnMut(u64) -> Duration) -> Measure {
        self.run(|bencher| bencher.iter_custom(&mut work))
    }

    /// As [`Self::time`], for two sides whose batches take turns. Longer work seldom gets through a batch
    /// undisturbed, and this way neither side can have a quiet spell to itself.
    pub(crate) fn time_in_turns<A, B>(
        mut ours: impl FnMut() -> A,
        mut theirs: impl FnMut() -> B,
    ) -> (Measure, Measure) {
        fn batch<R>(work: &mut impl FnMut() -> R) -> Measure {
            const LEN: u32 = 200;
            let start = Instant::now();
            (0..LEN).for_each(|_| drop(black_box(work())));
            Measure(start.elapsed().as_secs_f64() * 1e9 / f64::from(LEN), Unit::Nanoseconds)
        }

        let mut turn = || (batch(&mut ours), batch(&mut theirs));
        let (mut best, start) = (turn(), Instant::now());
        while start.elapsed() < Duration::from_secs(1) {
            let next = turn();
            best = (best.0.or_better(next.0), best.1.or_better(next.1));
        }
        best
    }

    fn run(&mut self, benchmark: impl FnMut(&mut Bencher<'_>)) -> Measure {
        self.runs += 1;
        let id = self.runs.to_string();
        self.criterion.bench_function(&id, benchmark);
        let samples = fs::read(scratch("criterion").join(id).join("new/sample.json")).unwrap();
        let Samples { iters, times } = serde_json::from_slice(&samples).unwrap();
        let each = times.iter().zip(iters).map(|(time, iterations)| time / iterations);
        Measure(each.fold(f64::INFINITY, f64::min), Unit::Nanoseconds)
    }

    /// Adds a comparison. If it was made before, each side keeps its better figure: on a shared
    /// machine, noise only ever slows things down.
    pub(crate) fn row(&mut self, work: &str, ours: Measure, (peer, theirs): (&str, Measure)) {
        match self.rows.iter_mut().find(|row| row.work == work && row.peer == peer) {
            Some(row) => {
                (row.ours, row.theirs) = (row.ours.or_better(ours), row.theirs.or_better(theirs))
            }
            None => self.rows.push(Row { work: work.into(), ours, peer: peer.into(), theirs }),
        }
    }

    /// Hands the rows to the parent process.
    pub(crate) fn send(&self) {
        self.rows.iter().for_each(|row| println!("{}", serde_json::json!(row)));
    }

    /// Adds the rows among a child's output.
    pub(crate) fn receive(&mut self, output: &str) {
        for line in output.lines().filter(|line| line.starts_with('{')) {
            let Row { work, ours, peer, theirs } = serde_json::from_str(line).unwrap();
            self.row(&work, ours, (&peer, theirs));
        }
    }

    pub(crate) fn print(&self) {
        println!("| Work | apperr | Peer | Ratio |\n|---|---|---|---|");
        for Row { work, ours, peer, theirs } in &self.rows {
            let ratio = ours.0 / theirs.0;
            // A peer that gains no memory leaves nothing to divide by.
            let ratio = if ratio.is_finite() { format!("{ratio:.2}x") } else { String::new() };
            println!("| {work} | {ours} | {peer}: {theirs} | {ratio} |");
        }
    }
}
