//! Reads the message, the fields and the list of errors that a description allows a client.

use super::disclosure;
use super::problem::Problem;
use crate::account::gather::{self, MAX_MEMBER_DEPTH};
use crate::builtin::FieldError;
use crate::error::Error;
use crate::named::description::Words;
use crate::named::fields::Fields;
use crate::named::layer::Role;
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
    errors: u32,
    levels: u32,
}

impl Budget {
    pub(super) fn new() -> Self {
        Self { errors: 1000, levels: MAX_MEMBER_DEPTH as u32 }
    }

    pub(super) fn none() -> Self {
        Self::default()
    }
}

#[derive(Default)]
pub(super) struct Reading {
    pub(super) message: Option<String>,
    pub(super) shows_a_member: bool,
    pub(super) fields: Fields,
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
    /// False, with nothing read, if the words are those of a cause, or a foreign wrapper has a text
    /// of its own.
    #[inline]
    pub(super) fn read(
        &mut self,
        error: &dyn Instance,
        words: &Words,
        budget: &mut Budget,
    ) -> bool {
        if words.are_of_a_cause && !words.are_forwarded {
            return false;
        }
        (self.budget, self.layers_above) = (*budget, words.depth);
        self.is_checking = words.are_unconfirmed && !words.are_forwarded;
        self.walk(error);
        match self.message {
            Some(_) => *budget = self.budget,
            None => *self = Self::default(),
        }
        self.message.is_some()
    }

    /// Adds what has no place among a problem's own members.
    #[inline]
    pub(super) fn add_lists_to(&mut self, mut problem: Problem) -> Problem {
        if !self.errors.is_empty() {
            problem = problem.with("errors", std::mem::take(&mut self.errors));
        }
        if self.is_cut { problem.with(json::TRUNCATED, true) } else { problem }
    }

    /// Whether the wrappers so far, if there were any, display the same as `named`.
    #[inline]
    fn is_displayed_by_wrappers(&mut self, named: &dyn Instance) -> bool {
        self.wrappers_text.take().is_none_or(|text| text == text::of(&named))
    }

    /// Notes the foreign wrapper inside this layer. anyhow's context has a text of its own, so the
    /// comparison ends above it, and starts again below.
    fn check(&mut self, named: &dyn Instance, parts: &Parts<'_, '_>) -> bool {
        let inner = parts.inner.as_ref().filter(|inner| inner.named.is_none());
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
    #[inline(never)]
    fn list(&mut self, members: &[Error], field_errors: &[FieldError]) {
        let wanted = self.errors.len() + members.len() + field_errors.len();
        for error in field_errors.iter().take(self.budget.errors as usize) {
            self.budget.errors -= 1;
            self.errors.push(serde_json::json!(error));
        }
        for member in members {
            let Budget { errors: errors @ 1.., levels: levels @ 1.. } = self.budget else { break };
            let mut budget = Budget { errors: errors - 1, levels: levels - 1 };
            let problem = disclosure::problem(&member.0, member.description(), &mut budget);
            self.budget.errors = budget.errors;
            self.shows_a_member |= !disclosure::is_masked(&problem);
            self.errors.push(problem.members().into_owned().into());
        }
        self.is_cut |= self.errors.len() < wanted;
    }
}

impl Visitor for Reading {
    fn visit(&mut self, named: &dyn Instance, parts: &Parts<'_, '_>, _: Gap) -> bool {
        let role = parts.layer.role;
        named.__fields(&mut self.fields);
        match gather::lists(parts) {
            ([], []) => {}
            (members, field_errors) => self.list(members, field_errors),
        }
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
