//! Counts allocations. It is a binary of its own because it replaces the allocator.

#![expect(unsafe_code, reason = "an allocator is an unsafe trait")]

use apperr::{Backtrace, Error, prelude::*};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

struct Counting;

thread_local! {
    static COUNT: Cell<usize> = const { Cell::new(0) };
    static FREED: Cell<usize> = const { Cell::new(0) };
}

// SAFETY: Both methods pass their arguments straight to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        COUNT.set(COUNT.get() + 1);
        // SAFETY: The caller upholds the same contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        FREED.set(FREED.get() + 1);
        // SAFETY: The caller upholds the same contract.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// The allocations of a second run, once the policy has been read and caches are warm.
fn allocations<T>(work: impl Fn() -> T) -> usize {
    let count = |_| {
        let before = COUNT.get();
        drop(work());
        COUNT.get() - before
    };
    (0..2).map(count).fold(0, |_, latest| latest)
}

#[derive(Debug, NamedError)]
#[named(status = 404, backtrace = never, new)]
#[error("cheap {0}")]
struct Cheap(u64, Backtrace);

#[derive(Debug, NamedError)]
#[named(status = 404, backtrace = never)]
enum Wrapper {
    #[error("plain")]
    Plain,
    #[error(transparent)]
    Through(Cheap),
}

#[derive(Debug, NamedError)]
#[named(backtrace = always, new)]
#[error("traced")]
struct Traced(Backtrace);

#[test]
fn building_and_asking_allocate_nothing() {
    assert_eq!(allocations(|| Wrapper::Through(Cheap::new(1)).is::<Cheap>()), 0);
    let error = Error::from(Wrapper::Through(Cheap::new(1)));
    assert_eq!(
        allocations(|| (error.is::<Traced>(), error.name(), error.caused_by::<Traced>())),
        0
    );
}

#[test]
fn raising_allocates_once_and_static_context_once_more() {
    assert_eq!(allocations(|| Error::from(Wrapper::Plain)), 1);
    assert_eq!(allocations(|| Error::from(Wrapper::Through(Cheap::new(1)))), 1);
    assert_eq!(
        allocations(|| Error::from(Wrapper::Plain).context("a").context("b").context("c")),
        2
    );
}

#[test]
fn capturing_resolves_no_symbol_and_three_wraps_capture_once() {
    // A stack is two allocations. Resolving it would be one or more for each frame.
    assert_eq!(allocations(Traced::new), 2);
    let before = COUNT.get();
    assert!(!Traced::new().0.frames().is_empty() && COUNT.get() - before > 20);
    let wrapped = || {
        Error::from(Traced::new()).or_raise(Traced::new).or_raise(Traced::new).or_raise(Traced::new)
    };
    // One stack, four errors, and three links from an error to its cause.
    assert_eq!(allocations(wrapped), 2 + 4 + 3);
}

#[test]
fn a_stack_that_was_resolved_before_is_not_copied() {
    assert_eq!(allocations(|| Traced::new().0.frames().len()), 2);
}

#[test]
fn an_error_frees_all_that_it_was_given() {
    #[derive(Debug, NamedError)]
    #[error(transparent)]
    struct A(Error);

    #[derive(Debug, NamedError)]
    #[error(transparent)]
    struct B(A);

    #[derive(Debug, NamedError)]
    #[error(transparent)]
    struct C(B);

    let plain = || Error::from(Wrapper::Plain);
    let kinds: [&dyn Fn() -> Error; 7] = [
        &plain,
        &|| plain().context(String::from("a context")),
        &|| plain().or_raise(|| Wrapper::Plain),
        &|| Traced::new().into(),
        &|| Some(plain()).inspect(|error| _ = error.backtrace()).unwrap(),
        &|| C(B(A(plain()))).into(),
        &|| (0..500).fold(plain(), |inner, _| A(inner.context("deeper")).into()),
    ];
    for (index, kind) in kinds.into_iter().enumerate() {
        drop(kind());
        let before = (COUNT.get(), FREED.get());
        drop(kind());
        assert_eq!(COUNT.get() - before.0, FREED.get() - before.1, "kind {index}");
    }
}
