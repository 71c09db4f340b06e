//! The allocation behind an `Error`.
//!
//! `Error` can't implement `std::error::Error`, so it wraps a type that does. That `Carrier` is what
//! goes into a `Box<dyn Error>` or an `anyhow::Error`, which is why a round trip loses nothing.

use super::cause::Cause;
use super::nesting::{self, Level};
use super::payload::{BoxError, Payload};
use crate::backtrace::Backtrace;
use crate::backtrace::stack::Stack;
use crate::named::description::Description;
use crate::named::discovery::{self, Link};
use crate::named::downcast;
use crate::named::fields::Fields;
use crate::named::part::{AnyBacktrace, Found, Part, PartValue, Role};
use crate::named::resolve::resolve;
use crate::named::stacks;
use crate::named::walk_links::first_named_unless;
use crate::text;
use crate::tools::annotation::Annotations;
use std::borrow::Cow;
use std::boxed::Box;
use std::error::Error as StdError;
use std::mem::ManuallyDrop;
use std::sync::{Arc, OnceLock};
use std::vec::Vec;
use std::{fmt, iter};

pub(crate) struct Carrier {
    inside: Box<Allocation<dyn Payload>>,
    /// This must stay last, so that the payload is dropped before the level ends.
    level: Level,
}

struct Allocation<P: ?Sized> {
    state: State,
    payload: P,
}

/// All that an `Error` holds besides the value that was raised.
struct State {
    description: Description,
    /// The line of the raise, with the stack if one was at hand or was captured.
    backtrace: Backtrace,
    /// The same, after a search of all causes for the innermost stack. It is filled in on demand, and emptied by
    /// any change to the line, the stack or the cause.
    full_backtrace: OnceLock<Box<Backtrace>>,
    /// Innermost first.
    contexts: Vec<Context>,
    /// The carrier's `Drop` frees it, so that the code for that is not repeated wherever an error is dropped.
    rare: ManuallyDrop<Option<Box<Rare>>>,
}

/// What few errors have. The others build and drop one empty pointer in its place.
#[derive(Default)]
struct Rare {
    annotations: Annotations,
    cause: Option<Cause<Carrier>>,
    /// Whether the value is inside another crate's holder, out of which it can't be moved.
    is_value_stuck: bool,
}

pub(crate) struct Context {
    pub(crate) text: Cow<'static, str>,
    pub(crate) at: Backtrace,
}

impl Context {
    /// Those of one link, outermost first.
    pub(crate) fn all_of<'a>(link: &Link<'a, '_>) -> impl Iterator<Item = &'a Self> + use<'a> {
        Carrier::all_in(link).flat_map(|carrier| carrier.contexts().iter().rev())
    }
}

impl Carrier {
    /// An unclassed error, at the caller's line. This is nearly all the code that a program compiles for each type that it raises.
    #[track_caller]
    #[inline]
    pub(crate) fn new(payload: impl Payload) -> Self {
        let state = State {
            description: Description::unclassed(),
            backtrace: Backtrace::here(),
            full_backtrace: OnceLock::new(),
            contexts: Vec::new(),
            rare: ManuallyDrop::new(None),
        };
        Self { inside: Box::new(Allocation { state, payload }), level: Level }
    }

    /// An error that needs no raising, as all is known of it.
    #[cfg(any(feature = "miette", feature = "serde"))]
    pub(crate) fn described(
        payload: impl Payload,
        description: Description,
        at: Backtrace,
    ) -> Self {
        let mut carrier = Self::new(payload);
        *carrier.description_mut() = description;
        carrier.set_backtrace(at);
        carrier
    }

    /// Describes the value by the first link of its chain that is named. Before that, `rule` sees each foreign link
    /// and the value itself. If it answers, this gives that answer and changes nothing.
    #[inline]
    pub(crate) fn describe_unless<T>(
        &mut self,
        rule: impl Fn(&(dyn StdError + 'static), &(dyn StdError + 'static)) -> Option<T>,
    ) -> Option<T> {
        let Allocation { state, payload } = &mut *self.inside;
        let (value, mut answer) = (payload.get(), None);
        let found = first_named_unless(value, |foreign| {
            answer = rule(foreign, value.error);
            answer.is_some()
        });
        // The line that built the value, if it recorded one, comes before the line of the raise.
        if let Some(mut recorded) = resolve(found, &mut state.description) {
            recorded.merge_inner(&state.backtrace);
            self.set_backtrace(recorded);
        }
        answer
    }

    #[inline]
    pub(crate) fn description(&self) -> &Description {
        &self.inside.state.description
    }

    pub(crate) fn description_mut(&mut self) -> &mut Description {
        &mut self.inside.state.description
    }

    /// The value that was raised.
    #[inline]
    pub(crate) fn payload(&self) -> &(dyn StdError + 'static) {
        self.inside.payload.get().error
    }

    pub(crate) fn into_payload(mut self) -> BoxError {
        self.inside.payload.take()
    }

    /// Whether [`Self::into_payload`] would give only a box around the value's holder.
    pub(super) fn is_value_stuck(&self) -> bool {
        self.rare().is_some_and(|rare| rare.is_value_stuck)
    }

    #[cfg(any(feature = "eyre", feature = "miette"))]
    pub(crate) fn mark_value_as_stuck(&mut self) {
        self.rare_mut().is_value_stuck = true;
    }

    /// The line of the raise, with the stack if this error holds one itself.
    #[inline]
    pub(crate) fn backtrace(&self) -> &Backtrace {
        &self.inside.state.backtrace
    }

    /// The same line, with the one stack of the whole chain.
    pub(super) fn full_backtrace(&self) -> &Backtrace {
        let search = || Box::new(self.backtrace().with_stack(stacks::to_show(self).innermost));
        self.inside.state.full_backtrace.get_or_init(search)
    }

    pub(crate) fn set_backtrace(&mut self, backtrace: Backtrace) {
        *self.backtrace_mut() = backtrace;
    }

    /// Replaces the stack, if there is one to replace it with.
    pub(crate) fn set_stack(&mut self, stack: Option<Arc<Stack>>) {
        self.backtrace_mut().set_stack(stack);
    }

    /// Whether a search of its chain could find a stack. A foreign error holds none, but its holder may.
    pub(crate) fn may_have_a_stack(&self) -> bool {
        self.description().is_classed()
            || self.description().details.has_std_stack
            || self.inside.payload.get().holders_stack.is_some()
    }

    /// Innermost first.
    pub(crate) fn contexts(&self) -> &[Context] {
        &self.inside.state.contexts
    }

    #[inline]
    pub(super) fn add_context(&mut self, context: Context) {
        self.inside.state.contexts.push(context);
    }

    pub(crate) fn annotations_mut(&mut self) -> &mut Annotations {
        &mut self.rare_mut().annotations
    }

    /// Moves the contexts, hints, labels and source text of `other` here.
    pub(crate) fn take_notes_of(&mut self, other: &mut Self) {
        let State { contexts, rare, .. } = &mut other.inside.state;
        self.inside.state.contexts.append(contexts);
        if let Some(rare) = &mut **rare {
            self.annotations_mut().list.append(&mut rare.annotations.list);
        }
    }

    pub(crate) fn has_cause(&self) -> bool {
        self.cause().is_some()
    }

    pub(super) fn set_cause(&mut self, cause: Cause<Self>) {
        self.inside.state.full_backtrace.take();
        self.rare_mut().cause = Some(cause);
    }

    /// Where a walk of its parts starts.
    pub(crate) fn found(&self) -> Option<Found<'_, 'static>> {
        Some(Found::at(self))
    }

    /// Each `Error` among the parts of `link`, from the outside in.
    pub(crate) fn all_in<'a>(link: &Link<'a, '_>) -> impl Iterator<Item = &'a Self> + use<'a> {
        link.errors().filter_map(downcast::itself)
    }

    /// This error, then each that it holds behind nothing but transparent wrappers.
    fn and_those_inside(&self) -> impl Iterator<Item = &Self> {
        iter::once(self).chain(Self::all_in(&discovery::probe(self.payload())))
    }

    #[cold]
    #[inline(never)]
    fn drop_the_rest(&mut self, is_shallow: bool) {
        let rare = self.inside.state.rare.take();
        if !is_shallow {
            nesting::postpone((self.inside.payload.take(), rare));
        }
    }

    fn backtrace_mut(&mut self) -> &mut Backtrace {
        self.inside.state.full_backtrace.take();
        &mut self.inside.state.backtrace
    }

    fn cause(&self) -> Option<&Cause<Self>> {
        self.rare()?.cause.as_ref()
    }

    fn rare(&self) -> Option<&Rare> {
        self.inside.state.rare.as_deref()
    }

    fn rare_mut(&mut self) -> &mut Rare {
        self.inside.state.rare.get_or_insert_default()
    }
}

impl Drop for Carrier {
    #[inline]
    fn drop(&mut self) {
        let is_shallow = self.level.enter();
        if !is_shallow || self.rare().is_some() {
            self.drop_the_rest(is_shallow);
        }
    }
}

impl PartValue for Carrier {
    fn __part<'v>(&self) -> Part<'_, 'v> {
        Part {
            role: Role::Carrier,
            inner: Some(self.inside.payload.get()),
            backtrace: Some(AnyBacktrace::Ours(self.backtrace())),
            description: Some(self.description()),
            replaced: self.cause().map(|cause| cause.replaced() as _),
            ..Part::new(self.description().class)
        }
    }

    fn __fields(&self, fields: &mut Fields) {
        if let (Some(wanted), Some(rare)) = (fields.annotations(), self.rare()) {
            wanted.list.extend_from_slice(&rare.annotations.list);
        }
    }
}

/// The message alone, even for `{:#}`: as a std error, it leaves the chain to whoever walks it.
impl fmt::Display for Carrier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let outcome = nesting::counted(|is_deep| {
            let innermost = is_deep.then(|| self.and_those_inside().last()).flatten();
            fmt::Display::fmt(innermost.unwrap_or(self).payload(), f)
        });
        outcome.unwrap_or_else(|| f.write_str(text::CUT))
    }
}

impl StdError for Carrier {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        if discovery::lend(self) {
            return Some(self);
        }
        let mut innermost = self;
        for carrier in self.and_those_inside() {
            if let Some(cause) = carrier.cause() {
                return Some(cause.as_source());
            }
            innermost = carrier;
        }
        // Too deep to ask the value for its source. Giving the value itself keeps the chain whole.
        nesting::counted(|_| innermost.payload().source()).unwrap_or(Some(innermost.payload()))
    }
}
