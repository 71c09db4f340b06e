//! Finds a named error inside someone else's, on stable Rust.
//!
//! `?` hands us any `E: Error`, and a `dyn Error` can only be asked for an exact type. But every
//! transparent wrapper (`Box`, `Arc`, `io::Error`, anyhow's box, thiserror's `transparent`) has to
//! forward one call: `source()`. So that call carries our question:
//!
//! 1. [`look`] opens a probe in a thread-local, and calls `source()`.
//! 2. A derived `source()` begins with [`announce`], which notes its type in the open probe. The
//!    outermost named error gets there first.
//! 3. `look` downcasts to that type.
//!
//! The downcast fails where a wrapper hides its field. Then [`overhear`] calls `source()` again,
//! and each layer shows itself to a listener as the call passes through it. An `Error` ends either
//! call by [lending](lend) itself as the source, so nothing can hide one, and no probe goes deeper.
//!
//! The thread-locals hold only data that they own, never a pointer into a caller's frame. So they
//! stay sound if a `source()` panics, probes in turn, or suspends a coroutine that never resumes.

use super::cast::erased_type_id;
use super::caster::{Caster, is_bare_io};
use super::parts::{ByRef, Instance};
use std::any::TypeId;
use std::cell::Cell;
use std::error::Error;
use std::mem::ManuallyDrop;
use std::rc::Rc;

type Listener = Rc<dyn Fn(&dyn Instance)>;

// Const and without destructors, so they work while the thread is being torn down.
std::thread_local! {
    static STAGE: Cell<Stage> = const { Cell::new(Stage::Closed) };
    /// The type of the first layer to announce itself. An unsized one has none.
    static FIRST: Cell<Option<Caster>> = const { Cell::new(None) };
    /// The type of `Error`, which this module can't name.
    static LENDER: Cell<Option<Caster>> = const { Cell::new(None) };
    static EXPECTED: Cell<fn() -> TypeId> = const { Cell::new(TypeId::of::<()>) };
    static OPEN_PROBES: Cell<usize> = const { Cell::new(0) };
    static LISTENER: Cell<ManuallyDrop<Option<Listener>>> = const { Cell::new(ManuallyDrop::new(None)) };
}

/// How far the innermost open probe has got.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Closed,
    Waiting,
    /// Waiting, for a link whose type is `EXPECTED`.
    Expecting,
    Listening,
    Heard,
    /// An `Error` was the first layer, and has lent itself.
    Lent,
    HeardThenLent,
}

/// Tells whoever is probing that `source()` has reached `named`. If this is true, the caller is the
/// probe itself, and needs no source.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn announce<T: Instance + Error>(named: &T) -> bool {
    let is_expected = STAGE.get() == Stage::Expecting;
    hear(named, Some(Caster::of::<T>()));
    is_expected && EXPECTED.get()() == erased_type_id::<T>()
}

/// As [`announce`], for a value that can't be downcast to.
pub(crate) fn announce_unsized<T: Instance + ?Sized>(named: &T) {
    hear(&ByRef(named), None);
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn hear(named: &dyn Instance, caster: Option<Caster>) {
    match STAGE.get() {
        Stage::Waiting | Stage::Expecting => {
            STAGE.set(Stage::Heard);
            FIRST.set(caster);
        }
        Stage::Listening => tell(named),
        _ => {}
    }
}

/// As [`announce`], for an `Error`. If this is true, its `source()` must return the error itself.
pub(crate) fn lend<T: Instance + Error>(error: &T) -> bool {
    let stage = match STAGE.get() {
        Stage::Closed | Stage::Lent | Stage::HeardThenLent => return false,
        Stage::Waiting | Stage::Expecting => Stage::Lent,
        Stage::Heard | Stage::Listening => Stage::HeardThenLent,
    };
    announce(error);
    STAGE.set(stage);
    LENDER.set(Some(Caster::of::<T>()));
    true
}

#[cold]
fn tell(named: &dyn Instance) {
    // The listener formats the user's values, and what they do meanwhile is not part of the answer.
    let Some(listener) = swap_listener(None) else { return };
    STAGE.set(Stage::Closed);
    listener(named);
    STAGE.set(Stage::Listening);
    swap_listener(Some(listener));
}

fn swap_listener(listener: Option<Listener>) -> Option<Listener> {
    ManuallyDrop::into_inner(LISTENER.replace(ManuallyDrop::new(listener)))
}

/// What one link of a chain turned out to be.
#[derive(Clone, Copy)]
pub(crate) enum Seen<'a, 'v> {
    /// It has this source.
    Foreign(Option<&'a (dyn Error + 'static)>),
    /// A named error, alone or behind std's wrappers.
    Named(&'a (dyn Instance + 'v)),
    /// A wrapper that forwards `source()` to a named error. Only an `Error` can be borrowed there.
    Wrapped(Option<&'a (dyn Instance + 'v)>),
}

/// Where a call to `source()` ended.
#[derive(Clone, Copy)]
pub(crate) enum Next<'a> {
    /// At this `Error`, which is one of the link's layers.
    Error(&'a (dyn Instance + 'static)),
    Source(Option<&'a (dyn Error + 'static)>),
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn look<'a, 'v>(link: &'a (dyn Error + 'v)) -> Seen<'a, 'v> {
    seen(link, ask(link, Stage::Waiting))
}

/// Whether the chain ends at `link` with no class. The commonest such link needs no probe.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn is_foreign_and_last(link: &dyn Error) -> bool {
    is_bare_io(link) || matches!(look(link), Seen::Foreign(None))
}

/// As [`look`]. Told the link's own type, a named link answers without working out its source. The
/// call then has nothing in it that the optimiser can't see, and the whole probe folds away.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn look_expecting<'a, 'v>(
    type_id: fn() -> TypeId,
    link: &'a (dyn Error + 'v),
) -> Seen<'a, 'v> {
    let outer = EXPECTED.replace(type_id);
    let answer = ask(link, Stage::Expecting);
    EXPECTED.set(outer);
    seen(link, answer)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn seen<'a, 'v>(link: &'a (dyn Error + 'v), answer: Answer<'a>) -> Seen<'a, 'v> {
    let lent = match answer.stage {
        Stage::Heard | Stage::HeardThenLent => None,
        Stage::Lent => answer.lent(),
        _ => return Seen::Foreign(answer.source),
    };
    match answer.first.and_then(|first| first.cast(link)) {
        Some(named) => Seen::Named(named),
        None => Seen::Wrapped(lent.map(|lent| lent as _)),
    }
}

/// As [`look`], where it doesn't matter what the link itself is.
#[inline]
pub(crate) fn next<E: Error + ?Sized>(link: &E) -> Next<'_> {
    ask(link, Stage::Waiting).next()
}

/// Calls `listener` with each layer of `link`, from the outside in, up to and with the first `Error`.
pub(crate) fn overhear(link: &dyn Error, listener: Listener) -> Next<'_> {
    struct Restore(Option<Listener>);

    impl Drop for Restore {
        fn drop(&mut self) {
            swap_listener(self.0.take().filter(|_| OPEN_PROBES.get() > 0));
        }
    }

    let _restore = Restore(swap_listener(Some(listener)));
    ask(link, Stage::Listening).next()
}

/// What a probe held when `source()` returned.
#[derive(Clone, Copy)]
struct Answer<'a> {
    stage: Stage,
    first: Option<Caster>,
    source: Option<&'a (dyn Error + 'static)>,
}

impl<'a> Answer<'a> {
    fn lent(self) -> Option<&'a (dyn Instance + 'static)> {
        let source =
            self.source.filter(|_| matches!(self.stage, Stage::Lent | Stage::HeardThenLent));
        LENDER.get()?.cast(source?)
    }

    fn next(self) -> Next<'a> {
        self.lent().map_or(Next::Source(self.source), Next::Error)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn ask<E: Error + ?Sized>(link: &E, question: Stage) -> Answer<'_> {
    /// What to go back to.
    struct Outer {
        stage: Stage,
        first: Option<Caster>,
        open_probes: usize,
    }

    impl Drop for Outer {
        #[inline]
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
    let _outer = Outer { stage: STAGE.replace(question), first: FIRST.get(), open_probes };
    let source = link.source();
    Answer { stage: STAGE.get(), first: FIRST.get(), source }
}
