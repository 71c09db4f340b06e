//! The walk over the layers of an error, from the outside in.
//!
//! Where a transparent layer holds another crate's error, the walk goes on at the first named error in
//! that one's chain. It is a loop and not a recursion, so there can be any number of layers.

use super::layer::{Found, Gap, Inner, Layer, LayerValue};
#[cfg(feature = "std")]
use {
    super::discovery::{self, End},
    super::layer::{IsContext, Skipped},
    super::walk_links::{self, first_named},
    core::cell::Cell,
    core::error::Error as StdError,
    core::mem,
    std::rc::Rc,
};

/// Ends the walk of an error that holds itself. No real one comes near it.
const MAX_LAYERS: usize = 1 << 20;

/// Whether to go on to the layer inside this one.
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

/// Calls `visitor` with each layer and its value, even those that another crate's wrapper hides.
///
/// A hidden layer can only be seen from inside its `source()`, so the visitor and its `state` may have to
/// wait in a thread-local. That is why they can't borrow anything.
pub(crate) fn visit<S: Default + 'static>(
    start: Option<Found<'_, '_>>,
    state: &mut S,
    visitor: impl Fn(&mut S, &dyn LayerValue, &Layer<'_, '_>) -> Flow + Copy + 'static,
) {
    let mut next = start;
    for _ in 0..MAX_LAYERS {
        next = match next {
            Some(found @ Found { value: Some(value), .. }) => {
                step(value, gap_above(&found), |layer| visitor(state, value, layer))
            }
            #[cfg(feature = "std")]
            Some(found @ Found { wrapper: Some(wrapper), .. }) => {
                step_past(wrapper, gap_above(&found), state, visitor)
            }
            _ => return,
        };
    }
}

/// As [`visit`], for a visitor that keeps what it borrows. It has to stop at a hidden layer.
pub(crate) fn visit_in_sight<'a, 'v>(
    start: Option<Found<'a, 'v>>,
    visitor: &mut dyn FnMut(&'a (dyn LayerValue + 'v), &Layer<'a, 'v>) -> Flow,
) {
    let mut next = start;
    for _ in 0..MAX_LAYERS {
        let Some(found @ Found { value: Some(value), .. }) = next else { return };
        next = step(value, gap_above(&found), |layer| visitor(value, layer));
    }
}

/// Visits one layer, and finds the next.
fn step<'a, 'v>(
    value: &'a (dyn LayerValue + 'v),
    gap: Gap,
    visitor: impl FnOnce(&Layer<'a, 'v>) -> Flow,
) -> Option<Found<'a, 'v>> {
    let mut layer = value.__layer();
    layer.gap = gap;
    if visitor(&layer) == Flow::GoIn { outermost_of(layer.inner?) } else { None }
}

fn gap_above(found: &Found<'_, '_>) -> Gap {
    Gap { skipped: found.skipped, is_wrapped: found.wrapper.is_some() }
}

/// The outermost layer of `inner`, or of the first named error in its chain.
pub(crate) fn outermost_of<'a, 'v>(inner: Inner<'a, 'v>) -> Option<Found<'a, 'v>> {
    match inner.named {
        Some(value) => Some(Found::at(value)),
        #[cfg(feature = "std")]
        None => first_named(inner),
        #[cfg(not(feature = "std"))]
        None => None,
    }
}

/// Visits the layers that `wrapper` hides, and finds the next one after those.
#[cfg(feature = "std")]
#[cold]
fn step_past<'a, 'v, S: Default + 'static>(
    wrapper: &'a (dyn StdError + 'v),
    gap: Gap,
    state: &mut S,
    visitor: impl Fn(&mut S, &dyn LayerValue, &Layer<'_, '_>) -> Flow + Copy + 'static,
) -> Option<Found<'a, 'v>> {
    let shared = Rc::new(Cell::new(mem::take(state)));
    let for_the_listener = shared.clone();
    let next = overhear(
        wrapper,
        gap,
        Rc::new(move |value, layer| {
            let mut state = for_the_listener.take();
            let flow = visitor(&mut state, value, layer);
            for_the_listener.set(state);
            flow
        }),
    );
    *state = shared.take();
    next
}

#[cfg(feature = "std")]
type Visitor = Rc<dyn Fn(&dyn LayerValue, &Layer<'_, '_>) -> Flow>;

/// The part of [`step_past`] that doesn't depend on the visitor's type.
#[cfg(feature = "std")]
fn overhear<'a, 'v>(
    wrapper: &'a (dyn StdError + 'v),
    gap: Gap,
    visitor: Visitor,
) -> Option<Found<'a, 'v>> {
    #[derive(Clone, Copy)]
    struct Progress {
        above_next_layer: Gap,
        /// What the error inside the latest layer is, in case that is foreign and has a source.
        above_source: Skipped,
        is_context: Option<IsContext>,
    }

    // `None` once the walk is over.
    let first =
        Progress { above_next_layer: gap, above_source: Skipped::ForeignError, is_context: None };
    let progress = Rc::new(Cell::new(Some(first)));
    let shared = progress.clone();
    let listener = move |value: &dyn LayerValue| {
        let Some(Progress { above_next_layer: gap, .. }) = shared.take() else { return };
        let layer = Layer { gap, ..value.__layer() };
        if let (Flow::GoIn, Some(inner)) = (visitor(value, &layer), layer.inner) {
            let above_source = walk_links::kind_of(inner.error, inner.is_context);
            let is_context = inner.is_context.filter(|_| above_source == Skipped::Context);
            shared.set(Some(Progress { above_next_layer: Gap::NONE, above_source, is_context }));
        }
    };

    let end = discovery::overhear(wrapper, Rc::new(listener));
    let Progress { above_source, is_context, .. } = progress.get()?;
    match end {
        End::Error(error) => outermost_of(error.__layer().inner?),
        End::Source(source) => {
            let found = first_named(Inner { is_context, ..Inner::unknown(source?) })?;
            Some(Found { skipped: found.skipped.max(above_source), ..found })
        }
    }
}
