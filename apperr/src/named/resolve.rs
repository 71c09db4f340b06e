//! The resolver: turns the parts of an error into its [`Description`].
//!
//! It walks in as far as the innermost part, or an `Error`, which was resolved when it was raised. Then
//! it applies the parts that it passed, from the inside out.

use super::declared::ByRef;
use super::description::Description;
use super::part::{AnyBacktrace, FieldSettings, Found, Gap, Outline, Part, PartValue, Role};
use super::walk_parts::{self, Flow};
use crate::backtrace::Backtrace;
use crate::util::small_list::SmallList;

/// Describes a named value.
pub(crate) fn value(named: &(impl PartValue + ?Sized)) -> Description {
    found(Some(Found::at(&ByRef(named))))
}

/// Describes any error, by the first named one in its chain.
#[cfg(feature = "std")]
pub(crate) fn error(error: &dyn core::error::Error) -> Description {
    found(super::walk_links::first_named(super::part::Inner::unknown(error)))
}

/// Describes what a search has found. If it found nothing, the error is unclassed.
pub(crate) fn found(found: Option<Found<'_, '_>>) -> Description {
    let mut description = Description::unclassed();
    resolve(found, &mut description);
    description
}

/// Fills in `description`, which must be unclassed. It returns the outermost line that a part recorded,
/// with the innermost stack.
pub(crate) fn resolve(
    found: Option<Found<'_, '_>>,
    description: &mut Description,
) -> Option<Backtrace> {
    let found = found?;
    // Most errors are one part that is just what its class says, and need no walk.
    if let Some(value) = found.value {
        let part = value.__part();
        if part.role == Role::Innermost
            && part.by_fields == FieldSettings::NONE
            && part.description.is_none()
        {
            description.set_plain(part.class);
            description.cross(found.gap());
            let mut recorded = Recorded::default();
            recorded.add(&part);
            return recorded.finish(description);
        }
    }
    by_walking(found, description)
}

fn by_walking(found: Found<'_, '_>, description: &mut Description) -> Option<Backtrace> {
    let mut passed = Passed::default();
    walk_parts::visit(Some(found), &mut passed, |passed, _, part| passed.add(part));

    let mut has_inner = false;
    if let Some((resolved, gap)) = &passed.resolved {
        description.clone_from(resolved);
        description.cross(*gap);
        has_inner = true;
    }
    for part in passed.parts.newest_first() {
        description.wrap(part, has_inner);
        has_inner = true;
    }
    passed.recorded.finish(description)
}

/// What the walk has gone by.
#[derive(Default)]
struct Passed {
    parts: SmallList<Outline, 4>,
    /// The `Error` at which it stopped, if it met one, and what lay above that.
    resolved: Option<(Description, Gap)>,
    recorded: Recorded,
}

impl Passed {
    #[inline]
    fn add(&mut self, part: &Part<'_, '_>) -> Flow {
        self.recorded.add(part);
        match part.description {
            Some(description) => self.resolved = Some((description.clone(), part.gap)),
            None => self.parts.push(part.outline()),
        }
        Flow::go_in_if(part.description.is_none())
    }
}

/// The lines and stacks in the parts so far.
#[derive(Default)]
struct Recorded {
    backtrace: Option<Backtrace>,
    has_std_stack: bool,
}

impl Recorded {
    #[inline]
    fn add(&mut self, part: &Part<'_, '_>) {
        match (part.backtrace, &mut self.backtrace) {
            (Some(AnyBacktrace::Ours(inner)), Some(outer)) => outer.merge_inner(inner),
            (Some(AnyBacktrace::Ours(first)), none) => *none = Some(first.clone()),
            #[cfg(feature = "std")]
            (Some(AnyBacktrace::Std(_)), _) => self.has_std_stack = true,
            (None, _) => {}
        }
        #[cfg(feature = "std")]
        if part.inner.is_some_and(|inner| inner.holders_stack.is_some()) {
            self.has_std_stack = true;
        }
    }

    #[inline]
    fn finish(self, description: &mut Description) -> Option<Backtrace> {
        if self.has_std_stack {
            description.note_a_std_stack();
        }
        self.backtrace
    }
}
