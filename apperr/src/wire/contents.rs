//! Reads the message, the fields and the list of errors that go into a problem.
//!
//! `disclosure` decides whether a client may have them. This checks the one thing that only the values can
//! tell: that each wrapper of another crate's on the way displays the very message that we would send.

use super::problem::Problem;
use crate::account::contents::{self, MAX_MEMBER_DEPTH};
use crate::error::Error;
use crate::named::description::{MessageSource, Route};
use crate::named::fields::Fields;
use crate::named::part::{Found, Part, PartValue, Role, Skipped};
use crate::named::walk_links::first_named;
use crate::named::walk_parts::{self, Flow};
use crate::text;
use serde_json::Value;
use std::string::String;
use std::vec::Vec;

/// How many members and field errors a problem may still list, at all levels together.
#[derive(Clone, Copy, Default)]
pub(super) struct Budget {
    errors: usize,
    levels: usize,
}

impl Budget {
    pub(super) const FULL: Self = Self { errors: 1000, levels: MAX_MEMBER_DEPTH };
    pub(super) const NONE: Self = Self { errors: 0, levels: 0 };
}

/// Makes the problem of one member of an aggregate.
pub(super) type DiscloseMember = fn(&Error, &mut Budget) -> Problem;

#[derive(Default)]
pub(super) struct Contents {
    pub(super) message: Option<String>,
    pub(super) fields: Fields,
    /// The field errors, or the problems of an aggregate's members.
    pub(super) errors: Vec<Value>,
    /// Whether any of those members is not opaque.
    pub(super) shows_a_member: bool,
    /// Whether the budget left some errors out.
    pub(super) is_cut: bool,
}

/// `None` if the message is that of a cause, or a wrapper on the way has a text of its own.
pub(super) fn read(
    error: Option<Found<'_, '_>>,
    source: MessageSource,
    budget: &mut Budget,
    disclose_member: DiscloseMember,
) -> Option<Contents> {
    if source.route == Route::ThroughCause {
        return None;
    }
    let checks_wrappers = source.route == Route::ThroughWrapper;
    let mut reader =
        ContentsReader { budget: *budget, parts_left: source.depth, ..ContentsReader::default() };
    walk_parts::visit(error, &mut reader, move |reader, value, part| {
        value.__fields(&mut reader.contents.fields);
        reader.add_lists(part, disclose_member);
        reader.look_for_the_message(value, part, checks_wrappers)
    });
    reader.contents.message.as_ref()?;
    *budget = reader.budget;
    Some(reader.contents)
}

#[derive(Default)]
struct ContentsReader {
    contents: Contents,
    budget: Budget,
    /// How many parts are still to come before the one that has the message.
    parts_left: u32,
    /// What the outermost foreign wrapper displays. If it is transparent, that is the message.
    wrappers_text: Option<String>,
}

impl ContentsReader {
    fn look_for_the_message(
        &mut self,
        value: &dyn PartValue,
        part: &Part<'_, '_>,
        checks_wrappers: bool,
    ) -> Flow {
        if self.contents.message.is_none() {
            if part.role == Role::Carrier || self.parts_left > 0 {
                self.parts_left -= u32::from(part.role != Role::Carrier);
                return Flow::go_in_if(!checks_wrappers || self.check_inside(value, part));
            }
            if !self.wrappers_display(value) {
                return Flow::Stop;
            }
            self.contents.message = Some(text::of(&value));
        }
        // A `base` has more fields of the same error. What a wrapper down there holds is another error.
        Flow::go_in_if(matches!(part.role, Role::Child { .. }))
    }

    /// Whether the wrappers so far, if there were any, display the same as `value`.
    fn wrappers_display(&mut self, value: &dyn PartValue) -> bool {
        self.wrappers_text.take().is_none_or(|text| text == text::of(&value))
    }

    /// Notes the text of a foreign wrapper inside this part. anyhow's context has a text of its own, so the
    /// wrappers above it are compared with this part, and a new comparison starts below it.
    fn check_inside(&mut self, value: &dyn PartValue, part: &Part<'_, '_>) -> bool {
        let unknown = part.inner.filter(|inner| inner.named.is_none());
        let Some(found) = unknown.and_then(first_named) else { return true };
        let is_transparent = found.skipped == Skipped::Nothing || self.wrappers_display(value);
        if let Some(wrapper) = found.wrapper {
            self.wrappers_text.get_or_insert_with(|| text::of(&wrapper));
        }
        is_transparent
    }

    /// Adds the part's field errors, or its members, each disclosed on its own.
    fn add_lists(&mut self, part: &Part<'_, '_>, disclose_member: DiscloseMember) {
        let Self { contents: Contents { errors, shows_a_member, is_cut, .. }, budget, .. } = self;
        let (field_errors, members) = (contents::field_errors(part), contents::members(part));
        let wanted = errors.len() + field_errors.len() + members.len();
        for error in field_errors.iter().take(budget.errors) {
            budget.errors -= 1;
            errors.push(serde_json::json!(error));
        }
        for member in members {
            let Budget { errors: left @ 1.., levels: levels @ 1.. } = *budget else { break };
            let mut members_budget = Budget { errors: left - 1, levels: levels - 1 };
            let problem = disclose_member(member, &mut members_budget);
            budget.errors = members_budget.errors;
            *shows_a_member |= !problem.is_opaque();
            errors.push(problem.to_json().into());
        }
        *is_cut |= errors.len() < wanted;
    }
}
