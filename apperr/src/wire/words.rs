//! Reads the message, the fields and the list of errors that a description allows a client.

use super::disclosure;
use super::members::Member;
use super::problem::Problem;
use crate::account::gather::{self, MAX_MEMBER_DEPTH};
use crate::named::description::{Role, Words};
use crate::named::fields::Fields;
use crate::named::parts::{Instance, Parts};
use crate::named::search::{Gap, first_named};
use crate::named::visitor::Visitor;
use crate::{json, text};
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
    pub(super) fn new() -> Self {
        Self { errors: 1000, levels: MAX_MEMBER_DEPTH }
    }

    pub(super) fn none() -> Self {
        Self::default()
    }
}

#[derive(Default)]
pub(super) struct Reading {
    pub(super) message: Option<String>,
    pub(super) shows_a_member: bool,
    fields: Fields,
    errors: Vec<Value>,
    is_cut: bool,
    budget: Budget,
    /// How many layers are left above the one whose words these are.
    layers_above: u32,
    /// Whether foreign wrappers have to show that they are transparent.
    is_checking: bool,
    /// What the outermost of them displays. Being transparent, it would be the message.
    wrappers_text: Option<String>,
}

impl Reading {
    /// `None` if the words are those of a cause.
    pub(super) fn of(error: &dyn Instance, words: &Words, budget: &mut Budget) -> Option<Self> {
        if words.are_of_a_cause && !words.are_forwarded {
            return None;
        }
        let is_checking = words.are_unconfirmed && !words.are_forwarded;
        let reading =
            Self { budget: *budget, layers_above: words.depth, is_checking, ..Self::default() }
                .walk(error);
        reading.message.as_ref()?;
        *budget = reading.budget;
        Some(reading)
    }

    pub(super) fn add_to(self, mut problem: Problem) -> Problem {
        problem.envelope_mut().headers = self.fields.headers;
        if let Some(message) = self.message {
            problem = problem.with("detail", message);
        }
        if !self.fields.public.is_empty() {
            problem = problem.with("fields", Member::Fields(json::of_fields(self.fields.public)));
        }
        if !self.errors.is_empty() {
            problem = problem.with("errors", Value::Array(self.errors));
        }
        if self.is_cut { problem.with(json::TRUNCATED, true) } else { problem }
    }

    /// Whether the wrappers so far, if there were any, display the same as `named`.
    fn is_displayed_by_wrappers(&mut self, named: &dyn Instance) -> bool {
        self.wrappers_text.take().is_none_or(|text| text == text::of(&named))
    }

    /// Notes the foreign wrapper inside this layer. anyhow's context has a text of its own, so the
    /// comparison ends above it, and starts again below.
    fn check(&mut self, named: &dyn Instance, parts: &Parts<'_, '_>) -> bool {
        let inner = parts.inner.filter(|inner| inner.named.is_none());
        let Some(found) = inner.and_then(|inner| first_named(inner)) else {
            return true;
        };
        let is_sound = found.gap == Gap::None || self.is_displayed_by_wrappers(named);
        if found.is_wrapped {
            self.wrappers_text.get_or_insert_with(|| text::of(&found.link));
        }
        is_sound
    }

    /// Adds the field errors, or an aggregate's members, each disclosed on its own.
    fn list(&mut self, parts: &Parts<'_, '_>) {
        let (members, field_errors) = gather::lists(parts);
        let wanted = self.errors.len() + members.len() + field_errors.len();
        for error in field_errors.iter().take(self.budget.errors) {
            self.budget.errors -= 1;
            self.errors.push(serde_json::json!(error));
        }
        for member in members {
            let Budget { errors: errors @ 1.., levels: levels @ 1.. } = self.budget else { break };
            let mut budget = Budget { errors: errors - 1, levels: levels - 1 };
            let problem = disclosure::problem(&member.0, member.description(), &mut budget);
            self.budget.errors = budget.errors;
            self.shows_a_member |= !disclosure::is_masked(&problem);
            self.errors.push(problem.members().to_json().into());
        }
        self.is_cut |= self.errors.len() < wanted;
    }
}

impl Visitor for Reading {
    fn visit(&mut self, named: &dyn Instance, parts: &Parts<'_, '_>, _: Gap) -> bool {
        let role = parts.layer.role;
        named.__fields(&mut self.fields);
        self.list(parts);
        if self.message.is_none() {
            if role == Role::Carrier || self.layers_above > 0 {
                self.layers_above -= u32::from(role != Role::Carrier);
                return !self.is_checking || self.check(named, parts);
            }
            if !self.is_displayed_by_wrappers(named) {
                return false;
            }
            self.message = Some(text::of(&named));
        }
        // A `base` lends its fields. What a wrapper down there holds is another error.
        matches!(role, Role::Child { .. })
    }
}
