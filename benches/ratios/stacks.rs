//! Capturing a stack.

use crate::raising;
use crate::table::{Measure, Table, Unit, scratch};
use std::cell::RefCell;
use std::ffi::{CString, c_int, c_void};
use std::hint::black_box;
use std::process::Command;
use std::sync::Barrier;
use std::time::{Duration, Instant};
use std::{fs, mem, thread};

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

type Capture = extern "C" fn();

const SYSTEM: &str = "the system's unwinder";

extern "C" fn ours() {
    drop(black_box(apperr::Backtrace::capture()));
}

extern "C" fn std() {
    drop(black_box(std::backtrace::Backtrace::force_capture()));
}

/// The walk alone, which is most of a capture without `fast-unwind`.
extern "C" fn system() {
    backtrace::trace(|frame| {
        black_box(frame.ip());
        true
    });
}

/// Times captures on a new thread, whose depth doesn't depend on the harness.
fn on_a_new_thread(count: u64, capture: Capture) -> Duration {
    let work = move || {
        let start = Instant::now();
        f1(&mut || (0..count).for_each(|_| capture()));
        start.elapsed()
    };
    thread::spawn(work).join().unwrap()
}

/// The median, as the best of many single captures would be one that found every cache warm.
fn first_on_a_thread(capture: Capture) -> Measure {
    let mut times: Vec<Duration> = (0..501).map(|_| on_a_new_thread(1, capture)).collect();
    times.sort();
    Measure(times[times.len() / 2].as_secs_f64() * 1e9, Unit::Nanoseconds)
}

type CallBack = extern "C" fn(Capture) -> c_int;

/// Loads a C library, and gives its function that calls back from `depth` frames down.
#[expect(unsafe_code, reason = "loads a library")]
fn load_a_library(name: &str, depth: usize) -> CallBack {
    let mut code = String::from("static int f0(void (*back)(void)) { back(); return 0; }\n");
    for (name, next) in
        (1..depth - 1).map(|it| format!("f{it}")).chain(["call_back".into()]).zip(0..)
    {
        code += &format!("int {name}(void (*back)(void)) {{ return f{next}(back) + 1; }}\n");
    }
    let (source, library) = (scratch("frames.c"), scratch(name));
    fs::write(&source, code).unwrap();
    let mut compiler = Command::new("cc");
    compiler.args(["-shared", "-fPIC", "-O1", "-fno-inline", "-o"]).args([&library, &source]);
    assert!(compiler.status().unwrap().success());

    let path = CString::new(library.to_str().unwrap()).unwrap();
    // SAFETY: The path is a C string, and the library runs nothing as it loads.
    let library = unsafe { libc::dlopen(path.as_ptr(), libc::RTLD_NOW) };
    // SAFETY: The name is a C string. A null handle would mean the program itself.
    let function = unsafe { libc::dlsym(library, c"call_back".as_ptr()) };
    // SAFETY: It is null or has this signature, and the library is never unloaded.
    unsafe { mem::transmute::<*mut c_void, Option<_>>(function) }.unwrap()
}

thread_local! {
    static STILL_TO_CALL: RefCell<Vec<CallBack>> = const { RefCell::new(Vec::new()) };
}

/// Prints a report whose stack passes through `libraries`, the executable and libc.
fn report_through(libraries: &[CallBack]) {
    extern "C" fn next() {
        match STILL_TO_CALL.with_borrow_mut(Vec::pop) {
            Some(call_back) => _ = call_back(next),
            None => drop(black_box(format!("{:?}", apperr::err!("a bug")))),
        }
    }
    STILL_TO_CALL.set(libraries.into());
    next();
}

/// What the process gains in resident memory when each of 1,000 living threads captures a stack.
fn memory_gained_by_threads(capture: Capture) -> Measure {
    const THREADS: usize = 1000;
    let step = Barrier::new(THREADS + 1);
    let resident_kib = || {
        step.wait();
        let status = fs::read_to_string("/proc/self/status").unwrap();
        let kib = status.split("VmRSS:").nth(1).and_then(|it| it.split_whitespace().next());
        step.wait();
        kib.unwrap().parse::<f64>().unwrap()
    };
    let pause = || (step.wait(), step.wait());
    thread::scope(|scope| {
        for _ in 0..THREADS {
            scope.spawn(|| (pause(), f1(&mut || capture()), pause()));
        }
        let before = resident_kib();
        Measure(resident_kib() - before, Unit::Kibibytes)
    })
}

pub(crate) fn measure(table: &mut Table) {
    // A library that is loaded after the first report would have no names to look up.
    let libraries = ["a.so", "b.so", "c.so"].map(|name| load_a_library(name, 2));

    // The commonest raise of all: no class, so a bug, so a stack. It is timed at the harness's own depth.
    let raise = raising::time::<_, apperr::Error>(table, raising::io_error);
    let anyhow = ("anyhow, with none", raising::time::<_, anyhow::Error>(table, raising::io_error));
    table.row("`?` on an `io::Error`, with its stack", raise, anyhow);

    let [deep, by_std, by_the_system] = [ours, std, system]
        .map(|capture| table.time_batches(|count| on_a_new_thread(count, capture)));
    table.row("capture a 30-frame stack", deep, ("std", by_std));
    table.row("capture a 30-frame stack", deep, (SYSTEM, by_the_system));

    let mut compare = |work: &str, [ours, theirs]: [Measure; 2]| {
        table.row(work, ours, (SYSTEM, theirs));
    };
    compare("the same, as a new thread's first", [ours, system].map(first_on_a_thread));
    let call_back = load_a_library("frames.so", 30);
    let times = Table::time_in_turns(|| call_back(ours), || call_back(system));
    compare("capture through 30 frames of a loaded library", times.into());

    let times =
        Table::time_in_turns(|| report_through(&libraries), || report_through(&libraries[1..]));
    let work = "a repeated report through five modules";
    table.row(work, times.0, ("through four", times.1));

    // malloc keeps the last blocks that each thread freed, so this is not zero.
    let [gained, by_std] = [ours, std].map(memory_gained_by_threads);
    let work = "memory that 1,000 threads gain by a capture each";
    table.row(work, gained, ("std", by_std));
}
