//! The ways into and out of an `Error`.

use super::Error;
use super::carrier::{Allocation, Carrier};
use super::payload::{BoxError, Boxed, Value};
use super::rules::registry;
use crate::backtrace::stack::{Anchor, Stack};
use crate::backtrace::{Backtrace, policy};
use crate::builtin::InternalError;
use crate::named::description::Description;
use crate::named::discovery::{self, Seen};
use crate::named::parts::Inner;
use crate::named::stacks::{NEARBY, Stacks};
use crate::named::{resolve, search};
use crate::text;
use std::any::TypeId;
use std::borrow::Cow;
use std::boxed::Box;
use std::error::Error as StdError;
use std::fmt::Display;
use std::mem;

impl<E: StdError + Send + Sync + 'static> From<E> for Error {
    /// Records the caller's line, which for `?` is the line of the `?`.
    #[track_caller]
    #[inline(never)]
    fn from(error: E) -> Self {
        Self::resolve(error).with_stack_above(&Anchor::new())
    }
}

impl Error {
    /// Allocates an error and describes it. Every error that is raised in this process comes through here.
    #[track_caller]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn resolve<V: Value>(value: V) -> Self {
        let mut allocation: Box<Allocation<Option<V>>> = Box::default();
        allocation.description.backtrace = Backtrace::here();
        let is_decided =
            decide_at_once(value.as_error(), TypeId::of::<V>, &mut allocation.description);
        // This is `payload = Some(value)`, without the code to drop what we know is `None`.
        mem::forget(allocation.payload.replace(value));
        let error = Self(Carrier::new(allocation));
        if is_decided { error } else { error.decided_by_its_chain(V::IS_ANYHOW) }
    }

    /// From the outside in, the first link that is named, or that a rule answers for, decides.
    #[track_caller]
    #[inline(never)]
    fn decided_by_its_chain(mut self, is_anyhow: bool) -> Self {
        let Allocation { description, payload, .. } = &mut *self.0.0;
        let (error, mut verdict) = (payload.get(), None);
        let inner = Inner { error, named: None, is_anyhow };
        let found = search::first_unclaimed(&inner, |link| {
            verdict = registry::ask(link, error);
            verdict.is_some()
        });
        if let Some(found) = found {
            resolve::link(found, description, 0);
        }
        match verdict {
            Some(verdict) => verdict.apply(self),
            None => self,
        }
    }

    /// Captures the stack, if the chain has none and the policy wants one.
    #[track_caller]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn with_stack_above(self, anchor: &Anchor) -> Self {
        if policy::may_capture(&self.description().settings) { self.captured(anchor) } else { self }
    }

    #[track_caller]
    #[inline(never)]
    fn captured(mut self, anchor: &Anchor) -> Self {
        let Description { settings, backtrace, .. } = self.description();
        if policy::captures(settings) && !backtrace.has_stack() {
            let stacks = Stacks::of(&self.0, self.description(), NEARBY);
            let stack = if stacks.need_one(self.description()) {
                Stack::capture(anchor)
            } else {
                stacks.innermost
            };
            self.0.0.description.backtrace.set_stack(stack);
        }
        self
    }

    /// An error from elsewhere, which has its description and its line already.
    #[cfg(feature = "serde")]
    pub(crate) fn from_elsewhere<E: StdError + Send + Sync + 'static>(
        error: E,
        description: Description,
    ) -> Self {
        let mut allocation: Box<Allocation<Option<E>>> = Box::default();
        (*allocation.description, allocation.payload) = (description, Some(error));
        Self(Carrier::new(allocation))
    }

    #[track_caller]
    #[inline(never)]
    pub(crate) fn from_any_box<const IS_ANYHOW: bool>(error: BoxError) -> Self {
        match error.downcast::<Carrier>() {
            Ok(carrier) => Self(*carrier),
            Err(error) => Self::resolve(Boxed::<IS_ANYHOW>(error)).with_stack_above(&Anchor::new()),
        }
    }

    /// Converts a boxed error, which `?` can't, because `Box<dyn Error>` is not itself an error.
    /// An `Error` that was boxed comes back as it was.
    ///
    /// ```
    /// use apperr::{Error, NotFoundError};
    ///
    /// let error = Error::from(NotFoundError::new()).context("loading the page");
    /// let boxed: Box<dyn std::error::Error + Send + Sync> = error.into();
    /// assert_eq!(format!("{:#}", Error::from_boxed(boxed)), "loading the page: not found");
    /// ```
    #[must_use]
    #[track_caller]
    #[inline(always)]
    pub fn from_boxed(error: Box<dyn StdError + Send + Sync>) -> Self {
        Self::from_any_box::<false>(error)
    }

    /// The same as `Error::from`, under anyhow's name.
    #[must_use]
    #[track_caller]
    #[inline(always)]
    pub fn new(error: impl StdError + Send + Sync + 'static) -> Self {
        Self::from(error)
    }

    /// An [`InternalError`] with the text of `message`.
    ///
    /// ```
    /// let error = Err::<(), _>(String::from("no free slot")).map_err(apperr::Error::msg).unwrap_err();
    /// assert_eq!((error.to_string().as_str(), error.status()), ("no free slot", 500));
    /// ```
    #[must_use]
    #[track_caller]
    #[inline(always)]
    pub fn msg(message: impl Display) -> Self {
        Self::of_text(text::of(&message).into())
    }

    #[track_caller]
    #[inline(always)]
    pub(super) fn of_text(message: Cow<'static, str>) -> Self {
        let mut error = Self::from(InternalError::new().with_message(message));
        error.0.0.description.is_presumed_a_bug = true;
        error
    }

    /// Raises an error on its way out of the program, far from where it came about. It keeps a line
    /// and a stack if it has them, and is given neither.
    #[cfg(feature = "http")]
    pub(crate) fn unplaced(error: BoxError) -> Self {
        match error.downcast::<Carrier>() {
            Ok(carrier) => Self(*carrier),
            Err(error) => {
                let mut error = Self::resolve(Boxed::<false>(error));
                let backtrace = &mut error.0.0.description.backtrace;
                if backtrace.location().file() == file!() {
                    *backtrace = Backtrace::unknown().with_stack(backtrace.stack().cloned());
                }
                error
            }
        }
    }
}

/// Describes `error`, of the type `type_id`, if that takes no search: it is named itself, or is foreign
/// with no source and no rule. This is what is left in each `From` impl, once it is optimised.
#[cfg_attr(not(debug_assertions), inline(always))]
fn decide_at_once(
    error: &(dyn StdError + 'static),
    type_id: fn() -> TypeId,
    description: &mut Description,
) -> bool {
    match discovery::look_expecting(type_id, error) {
        Seen::Named(named) => {
            named.__resolve(description, 0);
            true
        }
        Seen::Foreign(None) => !registry::may_apply(error),
        _ => false,
    }
}

impl From<Error> for BoxError {
    fn from(error: Error) -> Self {
        Box::new(error.0)
    }
}

impl From<Error> for Box<dyn StdError + Send> {
    fn from(error: Error) -> Self {
        Box::new(error.0)
    }
}

impl From<Error> for Box<dyn StdError> {
    fn from(error: Error) -> Self {
        Box::new(error.0)
    }
}
