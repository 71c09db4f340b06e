//! Walks an error and writes its [`Account`], within limits.

use super::{Account, Classed, Note, Omitted, Place};
use crate::backtrace::field::Held;
use crate::backtrace::frame::Resolved;
use crate::builtin::{AggregateError, FieldError, InternalError, ValidationError};
use crate::class::Class;
use crate::class::discovery::{first_named, probe};
use crate::class::facts::Facts;
use crate::class::instance::{Instance, Parts};
use crate::class::layers::{self, Layer, Reach};
use crate::error::Error;
use crate::error::carrier::Carrier;
use crate::error::chain::{Chain, Link};
use crate::text;
use std::collections::HashSet;
use std::error::Error as StdError;
use std::string::String;
use std::time::UNIX_EPOCH;
use std::vec::Vec;

/// How deep aggregates of aggregates are followed.
pub(crate) const MAX_MEMBER_DEPTH: usize = 8;

/// What an account may still spend.
#[derive(Clone, Copy)]
pub(crate) struct Limits {
    /// Bytes of any one text.
    pub(crate) text: usize,
    /// Entries of any one list.
    pub(crate) list: usize,
    /// Entries of all lists together.
    pub(crate) entries: usize,
    /// Stacks to resolve. The error's own comes before those of its members.
    pub(crate) stacks: usize,
}

impl Limits {
    /// As much as a person will read.
    pub(crate) const READABLE: Self = Self { text: 16 * 1024, list: 100, entries: 500, stacks: 4 };
}

/// The lists of an error from another process, which has no `AggregateError` or
/// `ValidationError` value to hold them.
#[derive(Default)]
pub(crate) struct Lists {
    pub(crate) members: Vec<Error>,
    pub(crate) field_errors: Vec<FieldError>,
    pub(crate) omitted: Omitted,
}

/// The members and the field errors that one layer holds.
pub(crate) fn lists<'a>(parts: &Parts<'a, '_>) -> (&'a [Error], &'a [FieldError]) {
    let Some(value) = parts.value else { return (&[], &[]) };
    match value.downcast_ref::<Lists>() {
        Some(lists) => (&lists.members, &lists.field_errors),
        None => (
            value.downcast_ref().map_or(&[], AggregateError::members),
            value.downcast_ref().map_or(&[], ValidationError::errors),
        ),
    }
}

pub(crate) fn account(error: &(dyn StdError + 'static), mut limits: Limits) -> Account {
    limits.error(error, 0)
}

impl Limits {
    fn error(&mut self, error: &(dyn StdError + 'static), depth: usize) -> Account {
        let mut chain = Chain::new(error);
        let mut links: Vec<Link<'_>> = chain.by_ref().collect();
        if chain.is_cut {
            let mut seen = HashSet::new();
            links.retain(|link| seen.insert(std::ptr::from_ref(link.error)));
        }
        let Some((&head, causes)) = links.split_first() else { return Account::default() };

        let mut account = Account::default();
        self.stack(&links, &mut account);
        let (causes, omitted) = self.cut(causes);
        self.link(head, depth, &mut account);
        first_named(error, |named| self.classify(named, &mut account));
        account.class.get_or_insert_with(|| {
            let class = Class::of::<InternalError>();
            self.classed(&Facts::of_class(class), std::vec![class.id().into()])
        });
        for &link in causes {
            let mut cause = Account::default();
            self.link(link, depth, &mut cause);
            if is_named(link) {
                probe(link.outer, |named| self.classify(named, &mut cause));
            }
            account.causes.push(cause);
        }
        account.omitted.causes += omitted;
        account.omitted.looped |= chain.is_cut;
        account
    }

    /// Fills in what belongs to one link of the chain and not to those below it.
    fn link(&mut self, link: Link<'_>, depth: usize, account: &mut Account) {
        account.message = self.text(&link.error);
        let mut layer = |Layer { parts, is_cut, .. }: &Layer<'_>| {
            account.omitted.wrappers |= is_cut;
            let backtrace = parts.backtrace.and_then(Held::ours);
            let location = || Place::of(backtrace?.location());
            account.location = account.location.take().or_else(location);

            if let Some(carrier) = parts.value.and_then(|value| value.downcast_ref::<Carrier>()) {
                let (contexts, omitted) = self.cut(&carrier.header().contexts);
                let notes = contexts.map(|context| Note {
                    message: self.text(&context.text),
                    location: Place::of(context.at.location()),
                });
                account.contexts.splice(..0, notes);
                account.omitted.contexts += omitted;
            }
            self.lists(parts, depth, account);
        };
        probe(link.outer, |named| layers::each(named, Reach::Link, &mut layer));
    }

    fn lists(&mut self, parts: &Parts<'_, '_>, depth: usize, account: &mut Account) {
        let (members, field_errors) = lists(parts);
        let (kept, omitted) = self.cut(field_errors);
        account.field_errors.extend(kept.map(|error| FieldError {
            field: self.text(&error.field),
            message: self.text(&error.message),
        }));
        account.omitted.field_errors += omitted;

        let has_room = depth < MAX_MEMBER_DEPTH && self.entries > 0;
        let (kept, omitted) =
            if has_room { self.cut(members) } else { (self.cut(&[]).0, members.len()) };
        account.members.extend(kept.map(|member| self.error(&member.0, depth + 1)));
        account.omitted.members += omitted;

        if let Some(Lists { omitted, .. }) = parts.value.and_then(|value| value.downcast_ref()) {
            account.omitted.add(omitted);
        }
    }

    fn classify(&self, named: &dyn Instance, account: &mut Account) {
        account.class = Some(self.classed(&Facts::of(named), layers::lineage_ids(named)));
        #[cfg(feature = "serde")]
        {
            use crate::json;
            let fields = layers::fields(named);
            let bounded = |fields| {
                let mut map = json::of_fields(fields);
                json::fit(&mut map, self.text * 4, json::MAX_FIELD_DEPTH, &[]);
                map
            };
            (account.fields, account.log_fields) = (bounded(fields.public), bounded(fields.log));
        }
    }

    fn classed(&self, facts: &Facts, lineage: Vec<String>) -> Classed {
        let foreign = facts.foreign.as_deref();
        Classed {
            name: facts.name(foreign).into(),
            code: facts.code(foreign).into(),
            lineage,
            status: facts.settings.status,
            operational: facts.settings.operational,
            retryable: facts.settings.retryable,
            retry_after: facts.retry_after,
            help: facts.help(foreign).map(|help| self.text(&help)),
            upstream: facts.is_upstream,
        }
    }

    /// Resolves the innermost stack of the chain.
    fn stack(&mut self, links: &[Link<'_>], account: &mut Account) {
        let mut layer = |Layer { parts, .. }: &Layer<'_>| match parts.backtrace {
            _ if account.stack.is_some() => {}
            Some(Held::Ours(backtrace)) => {
                account.stack = backtrace.stack().map(|stack| stack.resolved().clone());
                account.timestamp =
                    backtrace.timestamp().and_then(|t| t.duration_since(UNIX_EPOCH).ok());
            }
            Some(Held::Std(backtrace)) => account.stack = Some(Resolved::from_std(backtrace)),
            None => {}
        };
        for link in links.iter().rev().filter(|_| self.stacks > 0) {
            probe(link.outer, |named| layers::each(named, Reach::Link, &mut layer));
        }
        self.stacks -= usize::from(account.stack.is_some());
    }

    /// The entries to keep, and how many are left out. The last is always kept: it is the root
    /// cause, or the outermost context.
    fn cut<'a, T>(&mut self, list: &'a [T]) -> (impl Iterator<Item = &'a T> + use<'a, T>, usize) {
        let kept = list.len().min(self.list.min(self.entries).max(1));
        self.entries = self.entries.saturating_sub(kept);
        (list[..kept.saturating_sub(1)].iter().chain(list.last()), list.len() - kept)
    }

    fn text(&self, value: &dyn std::fmt::Display) -> String {
        text::at_most(value, self.text)
    }
}

/// Whether the link has a class of its own. An `Error` around a plain std error only lends it one.
fn is_named(link: Link<'_>) -> bool {
    let mut is_named = false;
    let mut layer = |layer: &Layer<'_>| is_named |= !layer.parts.is_carrier();
    probe(link.outer, |named| layers::each(named, Reach::Link, &mut layer));
    is_named
}

impl Omitted {
    fn add(&mut self, other: &Self) {
        self.contexts = self.contexts.saturating_add(other.contexts);
        self.field_errors = self.field_errors.saturating_add(other.field_errors);
        self.members = self.members.saturating_add(other.members);
        self.causes = self.causes.saturating_add(other.causes);
        self.looped |= other.looped;
        self.wrappers |= other.wrappers;
    }
}
