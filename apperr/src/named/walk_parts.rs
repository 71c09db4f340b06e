//! The walk over the parts of an error, from the outside in.
//!
//! Where a transparent part holds another crate's error, the walk goes on at the first named error in
//! that one's chain. It is a loop and not a recursion, so there can be any number of parts.

use super::part::{Found, Gap, Inner, Part, PartValue};
#[cfg(feature = "std")]
use {
    super::discovery::{self, End},
    super::part::{IsContext, Skipped},
    super::walk_links::{self, first_named},
    core::cell::Cell,
    core::error::Error as StdError,
    core::mem,
    std::rc::Rc,
};

/// Ends the walk of an error that holds itself. No real one comes near it.
const MAX_PARTS: usize = 1 << 20;

/// Whether to go on to the part inside this one.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Flow {
    GoIn,
    Stop,
}

impl Flow {
    pub(crate) fn go_in_if(condition: bool) -> Self {
        if condition { Self::GoIn } else { Self::Stop }
    }
}

/// Calls `visitor` with each part and its value, even those that another crate's wrapper hides.
///
/// A hidden part can only be seen from inside its `source()`, so the visitor and its `state` may have to
/// wait in a thread-local. That is why they can't borrow anything.
pub(crate) fn visit<S: Default + 'static>(
    start: Option<Found<'_, '_>>,
    state: &mut S,
    visitor: impl Fn(&mut S, &dyn PartValue, &Part<'_, '_>) -> Flow + Copy + 'static,
) {
    let mut next = start;
    for _ in 0..MAX_PARTS {
        next = match next {
            Some(found @ Found { value: Some(value), .. }) => {
                step(value, found.gap(), |part| visitor(state, value, part))
            }
            #[cfg(feature = "std")]
            Some(found @ Found { wrapper: Some(wrapper), .. }) => {
                step_past(wrapper, found.gap(), state, visitor)
            }
            _ => return,
        };
    }
}

/// As [`visit`], for a visitor that keeps what it borrows. It has to stop at a hidden part.
pub(crate) fn visit_in_sight<'a, 'v>(
    start: Option<Found<'a, 'v>>,
    visitor: &mut dyn FnMut(&'a (dyn PartValue + 'v), &Part<'a, 'v>) -> Flow,
) {
    let mut next = start;
    for _ in 0..MAX_PARTS {
        let Some(found @ Found { value: Some(value), .. }) = next else { return };
        next = step(value, found.gap(), |part| visitor(value, part));
    }
}

/// Visits one part, and finds the next.
fn step<'a, 'v>(
    value: &'a (dyn PartValue + 'v),
    gap: Gap,
    visitor: impl FnOnce(&Part<'a, 'v>) -> Flow,
) -> Option<Found<'a, 'v>> {
    let mut part = value.__part();
    part.gap = gap;
    if visitor(&part) == Flow::GoIn { outermost_of(part.inner?) } else { None }
}

/// The outermost part of `inner`, or of the first named error in its chain.
pub(crate) fn outermost_of<'a, 'v>(inner: Inner<'a, 'v>) -> Option<Found<'a, 'v>> {
    match inner.named {
        Some(value) => Some(Found::at(value)),
        #[cfg(feature = "std")]
        None => first_named(inner),
        #[cfg(not(feature = "std"))]
        None => None,
    }
}

/// Visits the parts that `wrapper` hides, and finds the next one after those.
#[cfg(feature = "std")]
#[cold]
fn step_past<'a, 'v, S: Default + 'static>(
    wrapper: &'a (dyn StdError + 'v),
    gap: Gap,
    state: &mut S,
    visitor: impl Fn(&mut S, &dyn PartValue, &Part<'_, '_>) -> Flow + Copy + 'static,
) -> Option<Found<'a, 'v>> {
    let shared = Rc::new(Cell::new(mem::take(state)));
    let for_the_listener = shared.clone();
    let next = overhear(
        wrapper,
        gap,
        Rc::new(move |value, part| {
            let mut state = for_the_listener.take();
            let flow = visitor(&mut state, value, part);
            for_the_listener.set(state);
            flow
        }),
    );
    *state = shared.take();
    next
}

#[cfg(feature = "std")]
type Visitor = Rc<dyn Fn(&dyn PartValue, &Part<'_, '_>) -> Flow>;

/// The piece of [`step_past`] that doesn't depend on the visitor's type.
#[cfg(feature = "std")]
fn overhear<'a, 'v>(
    wrapper: &'a (dyn StdError + 'v),
    gap: Gap,
    visitor: Visitor,
) -> Option<Found<'a, 'v>> {
    #[derive(Clone, Copy)]
    struct Progress {
        above_next_part: Gap,
        /// What the error inside the latest part is, in case that is foreign and has a source.
        above_source: Skipped,
        is_context: Option<IsContext>,
    }

    // `None` once the walk is over.
    let first =
        Progress { above_next_part: gap, above_source: Skipped::ForeignError, is_context: None };
    let progress = Rc::new(Cell::new(Some(first)));
    let shared = progress.clone();
    let listener = move |value: &dyn PartValue| {
        let Some(Progress { above_next_part: gap, .. }) = shared.take() else { return };
        let part = Part { gap, ..value.__part() };
        if let (Flow::GoIn, Some(inner)) = (visitor(value, &part), part.inner) {
            let above_source = walk_links::kind_of(inner.error, inner.is_context);
            let is_context = inner.is_context.filter(|_| above_source == Skipped::Context);
            shared.set(Some(Progress { above_next_part: Gap::NONE, above_source, is_context }));
        }
    };

    let end = discovery::overhear(wrapper, Rc::new(listener));
    let Progress { above_source, is_context, .. } = progress.get()?;
    match end {
        End::Error(error) => outermost_of(error.__part().inner?),
        End::Source(source) => {
            let found = first_named(Inner { is_context, ..Inner::unknown(source?) })?;
            Some(Found { skipped: found.skipped.max(above_source), ..found })
        }
    }
}
