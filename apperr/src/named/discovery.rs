//! Finds a named error inside someone else's, on stable Rust.
//!
//! `?` hands us any `E: Error`, and a `dyn Error` can only be asked for an exact type. But every
//! transparent wrapper (`Box`, `Arc`, `io::Error`, anyhow's box, thiserror's `transparent`) has to
//! forward one call: `source()`. So that call carries our question:
//!
//! 1. [`probe`] marks a thread-local as waiting, and calls `source()`.
//! 2. A derived `source()` begins with [`announce`], which notes its type there. The outermost named
//!    error gets there first.
//! 3. `probe` downcasts to that type.
//!
//! The downcast fails where a wrapper keeps the value in a private field. Then [`overhear`] calls
//! `source()` again, and each part shows itself to a listener as the call passes through it.
//!
//! An `Error` ends either call by *lending* itself: it returns itself as its own source. So no wrapper
//! can hide one, and the call goes no deeper.
//!
//! The thread-locals hold only data that they own, never a pointer into a caller's frame. So they
//! stay sound if a `source()` panics, probes in turn, or suspends a coroutine that never resumes.

use super::part::{Found, PartValue, Skipped};
use super::type_token::TypeToken;
use std::cell::Cell;
use std::error::Error as StdError;
use std::mem::ManuallyDrop;
use std::rc::Rc;

type Listener = Rc<dyn Fn(&dyn PartValue)>;

// Const and without destructors, so they work while the thread is being torn down.
std::thread_local! {
    static STAGE: Cell<Stage> = const { Cell::new(Stage::Closed) };
    /// The type of the first part to announce itself. An unsized one has none.
    static FIRST: Cell<Option<TypeToken>> = const { Cell::new(None) };
    /// Downcasts to the carrier of an `apperr::Error`, a type that this module can't import.
    static LENDER: Cell<Option<TypeToken>> = const { Cell::new(None) };
    static OPEN_PROBES: Cell<usize> = const { Cell::new(0) };
    static LISTENER: Cell<ManuallyDrop<Option<Listener>>> = const { Cell::new(ManuallyDrop::new(None)) };
}

/// How far the innermost open probe has got.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Closed,
    /// No part has announced itself yet.
    Waiting,
    /// Each part is to be shown to the listener.
    Listening,
    /// A part has announced itself.
    Heard,
    /// An `Error` was the first part, and has lent itself.
    Lent,
    /// An `Error` has lent itself, after another part.
    HeardThenLent,
}

/// One error of a chain, and what a probe found out about it.
#[derive(Clone, Copy)]
pub(crate) struct Link<'a, 'v> {
    pub(crate) error: &'a (dyn StdError + 'v),
    /// `None` for a foreign error: one that is not named, and forwards `source()` to none that is.
    pub(crate) found: Option<Found<'a, 'v>>,
    pub(super) end: End<'a>,
}

/// Where a call to `source()` ended.
#[derive(Clone, Copy)]
pub(super) enum End<'a> {
    /// At this `Error`, which is one of the link's parts.
    Error(&'a (dyn PartValue + 'static)),
    Source(Option<&'a (dyn StdError + 'static)>),
}

/// Asks whether `error` is named.
#[inline]
pub(crate) fn probe<'a, 'v>(error: &'a (dyn StdError + 'v)) -> Link<'a, 'v> {
    let Reading { stage, first, end } = ask(error, Stage::Waiting);
    if !matches!(stage, Stage::Heard | Stage::Lent | Stage::HeardThenLent) {
        return Link { error, found: None, end };
    }
    let wrapped = |value| Found { value, wrapper: Some(error), skipped: Skipped::Nothing };
    let found = match (first.and_then(|first| first.find_in(error)), stage, end) {
        (Some(value), ..) => Found::at(value),
        (None, Stage::Lent, End::Error(lent)) => wrapped(Some(lent)),
        (None, ..) => wrapped(None),
    };
    Link { error, found: Some(found), end }
}

/// Calls `listener` with each part of `error`, from the outside in, up to and with the first `Error`.
pub(super) fn overhear(error: &dyn StdError, listener: Listener) -> End<'_> {
    struct Restore(Option<Listener>);

    impl Drop for Restore {
        fn drop(&mut self) {
            swap_listener(self.0.take().filter(|_| OPEN_PROBES.get() > 0));
        }
    }

    let _restore = Restore(swap_listener(Some(listener)));
    ask(error, Stage::Listening).end
}

/// As [`announce`], for a type of this crate that is not derived.
pub(crate) fn announce_own<T: PartValue + StdError + 'static>(value: &T) {
    announce(value, Some(TypeToken::of_own::<T>()));
}

/// As [`announce`], for an `Error`. If this is true, its `source()` must return the error itself.
pub(crate) fn lend<T: PartValue + StdError + 'static>(error: &T) -> bool {
    let stage = match STAGE.get() {
        Stage::Closed | Stage::Lent | Stage::HeardThenLent => return false,
        Stage::Waiting => Stage::Lent,
        Stage::Heard | Stage::Listening => Stage::HeardThenLent,
    };
    announce_own(error);
    STAGE.set(stage);
    LENDER.set(Some(TypeToken::of_own::<T>()));
    true
}

/// Tells whoever is probing that `source()` has reached `value`. An unsized value has no `token`.
pub(crate) fn announce(value: &dyn PartValue, token: Option<TypeToken>) {
    match STAGE.get() {
        Stage::Waiting => {
            STAGE.set(Stage::Heard);
            FIRST.set(token);
        }
        Stage::Listening => tell_the_listener(value),
        _ => {}
    }
}

#[cold]
fn tell_the_listener(value: &dyn PartValue) {
    // The listener formats the user's values. Any `source()` that those call is not part of the answer.
    let Some(listener) = swap_listener(None) else { return };
    STAGE.set(Stage::Closed);
    listener(value);
    STAGE.set(Stage::Listening);
    swap_listener(Some(listener));
}

fn swap_listener(listener: Option<Listener>) -> Option<Listener> {
    ManuallyDrop::into_inner(LISTENER.replace(ManuallyDrop::new(listener)))
}

/// What the thread-locals held when `source()` returned.
struct Reading<'a> {
    stage: Stage,
    first: Option<TypeToken>,
    end: End<'a>,
}

/// Calls `source()` with a probe open at `stage`.
#[inline]
fn ask(error: &dyn StdError, stage: Stage) -> Reading<'_> {
    /// The probe that this one has interrupted, if any. It is put back even if `source()` panics.
    struct Interrupted {
        stage: Stage,
        first: Option<TypeToken>,
        open_probes: usize,
    }

    impl Drop for Interrupted {
        fn drop(&mut self) {
            let open_probes = OPEN_PROBES.get().wrapping_sub(1);
            OPEN_PROBES.set(open_probes);
            FIRST.set(self.first);
            // Coroutines can end their probes in any order. The last to end leaves none open.
            STAGE.set(match self.stage {
                stage if open_probes == self.open_probes => stage,
                _ if open_probes == 0 => Stage::Closed,
                Stage::Closed => Stage::Waiting,
                stage => stage,
            });
        }
    }

    let open_probes = OPEN_PROBES.replace(OPEN_PROBES.get().wrapping_add(1));
    let _interrupted = Interrupted { stage: STAGE.replace(stage), first: FIRST.get(), open_probes };
    let source = error.source();
    let (stage, first) = (STAGE.get(), FIRST.get());
    let lent = source.filter(|_| matches!(stage, Stage::Lent | Stage::HeardThenLent));
    let end =
        lent.and_then(|lent| LENDER.get()?.find_in(lent)).map_or(End::Source(source), End::Error);
    Reading { stage, first, end }
}
