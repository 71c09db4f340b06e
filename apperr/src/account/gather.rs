//! Walks an error and writes its [`Account`], within limits.

pub(crate) use super::Scope;

use super::contents::{self, MAX_MEMBER_DEPTH};
use super::limits::Limits;
use super::{Account, Note, Place, class, labels, stack};
use crate::classes::FieldError;
use crate::error::carrier::{Carrier, Context};
use crate::error::chain::{self, Masker};
use crate::named::discovery::Link;
use crate::named::fields::Fields;
use crate::named::part::{AnyBacktrace, Inner, Part, PartValue, Role, Skipped};
use crate::named::resolve;
use crate::named::walk_links::{Links, first_named};
use crate::named::walk_parts::{self, Flow};
use crate::tools::annotation::Annotations;
#[cfg(feature = "miette")]
use crate::tools::annotation::Kind;
use crate::tools::pairing::Sources;
use std::collections::HashSet;
use std::error::Error as StdError;
use std::vec::Vec;
use std::{mem, ptr};

/// How many `Error`s, one inside the other, are searched for context.
const MAX_REWRAPS: usize = 1024;

pub(crate) fn account(
    error: &(dyn StdError + 'static),
    scope: Scope,
    mut limits: Limits,
) -> Account {
    gather(error, scope, &mut limits, 0, Sources::default())
}

/// `depth` counts the aggregates that `error` is a member of. `sources` are the texts that those have given.
fn gather(
    error: &(dyn StdError + 'static),
    scope: Scope,
    limits: &mut Limits,
    depth: usize,
    sources: Sources,
) -> Account {
    let mut walk = Links::of(error);
    let Some(head) = walk.next() else { return Account::default() };
    let mut causes: Vec<Link<'_, 'static>> = walk.by_ref().collect();
    if walk.is_cut {
        let mut seen = HashSet::from([ptr::from_ref(chain::raised(&head))]);
        causes.retain(|link| seen.insert(ptr::from_ref(chain::raised(link))));
    }

    let mut account = Account::default();
    if scope != Scope::Texts {
        stack::add(&mut account, error, limits);
    }
    let (kept, omitted) = limits.cut(&causes);
    let masker = Masker::new(limits.doubtful);
    let mut chain = Chain { scope, limits, depth, sources, masker };
    chain.add_link(&mut account, &head, true);
    for (index, link) in kept.enumerate() {
        // What was left out lies just above the root cause.
        if index + omitted + 1 == causes.len() {
            causes[index..index + omitted].iter().for_each(|link| chain.masker.skip(link));
        }
        let mut cause = Account::default();
        chain.add_link(&mut cause, link, false);
        #[cfg(feature = "miette")]
        drop_repeats(&mut cause, &account);
        account.causes.push(cause);
    }
    account.omitted.causes = account.omitted.causes.saturating_add(omitted);
    account.omitted.looped |= walk.is_cut;
    account
}

/// A miette diagnostic passes on the labels, help and related errors of its source as its own.
#[cfg(feature = "miette")]
fn drop_repeats(cause: &mut Account, above: &Account) {
    for link in above.links() {
        cause.labels.retain(|label| !link.labels.contains(label));
        cause.hints.retain(|hint| !link.hints.contains(hint));
        cause.members.retain(|member| !link.members.contains(member));
    }
}

/// What passes from one link of a chain to the next.
struct Chain<'a> {
    scope: Scope,
    limits: &'a mut Limits,
    depth: usize,
    sources: Sources,
    masker: Masker,
}

impl Chain<'_> {
    fn add_link(&mut self, account: &mut Account, link: &Link<'_, 'static>, is_head: bool) {
        account.message = self.masker.message(link, self.limits.text);
        #[cfg(feature = "serde")]
        if let Some(lists) = contents::Lists::of(chain::raised(link)) {
            account.omitted = lists.omitted.clone();
        }
        self.add_contexts(account, link);
        if self.scope != Scope::Texts {
            self.add_parts(account, link, is_head);
        }
    }

    fn add_contexts(&mut self, account: &mut Account, link: &Link<'_, 'static>) {
        let mut outermost_first: Vec<&Context> = Vec::new();
        for (index, carrier) in Carrier::all_in(link).take(MAX_REWRAPS + 1).enumerate() {
            outermost_first.extend(carrier.contexts().iter().rev());
            account.omitted.wrappers |= index == MAX_REWRAPS;
        }

        // A report lists them innermost first, so what a cut keeps is the start of that and the last.
        let (len, kept) = (outermost_first.len(), self.limits.keep(outermost_first.len()));
        account.contexts.reserve_exact(kept);
        for index in (0..len).rev().filter(|&index| index == 0 || index > len - kept) {
            let Context { text, at } = outermost_first[index];
            account
                .contexts
                .push(Note { message: self.limits.clip(text), location: Place::of(at) });
        }
        account.omitted.contexts = account.omitted.contexts.saturating_add(len - kept);
    }

    /// Adds all that the link's parts hold: its class, line, fields, field errors, members, labels and hints.
    fn add_parts(&mut self, account: &mut Account, link: &Link<'_, 'static>, is_head: bool) {
        let (scope, depth) = (self.scope, self.depth);
        // A foreign error at the head has the class of the first named one below it.
        let found =
            link.found.or_else(|| is_head.then(|| first_named(Inner::unknown(link.error)))?);
        let mut walk = Gathered {
            limits: *self.limits,
            sources: mem::take(&mut self.sources),
            ..Gathered::default()
        };
        mem::swap(&mut walk.account, account);
        walk_parts::visit(found, &mut walk, move |walk, value, part| {
            walk.add_part(value, part, scope, depth);
            Flow::go_in_if(is_head || walk.is_named || !walk.has_left_the_link)
        });
        mem::swap(&mut walk.account, account);
        (*self.limits, self.sources) = (walk.limits, walk.sources);
        labels::add(account, &walk.annotations.list, &self.sources, scope, self.limits);

        // An `Error` around a foreign error counts as an `InternalError`. A cause does without that.
        if is_head || walk.is_named {
            account.class = Some(class::of(&resolve::found(found), self.limits));
            #[cfg(feature = "serde")]
            super::fields::add(account, walk.fields, self.limits);
        }
    }
}

/// What a walk of one link's parts has come to.
#[derive(Default)]
struct Gathered {
    account: Account,
    limits: Limits,
    /// Whether the link itself has a part that is named.
    is_named: bool,
    /// Whether the walk has gone on into a cause, which has an account of its own. Only its fields count here.
    has_left_the_link: bool,
    fields: Fields,
    annotations: Annotations,
    sources: Sources,
}

impl Gathered {
    fn add_part(&mut self, value: &dyn PartValue, part: &Part<'_, '_>, scope: Scope, depth: usize) {
        self.has_left_the_link |= part.gap.skipped != Skipped::Nothing;
        self.fields.annotations = (!self.has_left_the_link).then(Annotations::default);
        value.__fields(&mut self.fields);
        let Some(annotations) = self.fields.annotations.take() else { return };

        self.is_named |= part.role != Role::Carrier;
        if self.account.location.is_none() {
            self.account.location = part.backtrace.and_then(AnyBacktrace::ours).and_then(Place::of);
        }
        self.add_annotations(annotations, scope, depth);
        self.add_field_errors(part);
        let members = contents::members(part).iter().map(|member| &member.carrier as _);
        self.add_members(&members.collect::<Vec<&dyn StdError>>(), scope, depth);
    }

    #[cfg_attr(not(feature = "miette"), expect(unused_variables))]
    fn add_annotations(&mut self, mut inner: Annotations, scope: Scope, depth: usize) {
        self.sources.add(&inner.list);
        // A wrapper passes on the related errors of what it wraps, so only the outermost are taken.
        #[cfg(feature = "miette")]
        if self.account.members.is_empty() {
            let related = inner.list.iter().filter_map(|annotation| match annotation.kind() {
                Kind::Related(related) => Some(related),
                _ => None,
            });
            self.add_members(&related.collect::<Vec<&dyn StdError>>(), scope, depth);
        }
        if !inner.list.is_empty() {
            inner.list.append(&mut self.annotations.list);
            self.annotations = inner;
        }
    }

    fn add_field_errors(&mut self, part: &Part<'_, '_>) {
        let Self { account, limits, .. } = self;
        let (kept, omitted) = limits.cut(contents::field_errors(part));
        account.field_errors.extend(kept.map(|error| FieldError {
            field: limits.text(&error.field),
            message: limits.text(&error.message),
            code: error.code.as_ref().map(|code| limits.text(code)),
        }));
        account.omitted.field_errors = account.omitted.field_errors.saturating_add(omitted);
    }

    fn add_members(&mut self, members: &[&(dyn StdError + 'static)], scope: Scope, depth: usize) {
        let Self { account, limits, sources, .. } = self;
        let has_room = depth < MAX_MEMBER_DEPTH && limits.entries > 0;
        let before = account.members.len();
        for &member in limits.cut(if has_room { members } else { &[] }).0 {
            account.members.push(gather(member, scope, limits, depth + 1, sources.clone()));
        }
        let omitted = members.len() - (account.members.len() - before);
        account.omitted.members = account.omitted.members.saturating_add(omitted);
    }
}
