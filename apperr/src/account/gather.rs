//! Walks an error and writes its [`Account`], within limits.

pub(crate) use super::Scope;

use super::contents::{self, MAX_MEMBER_DEPTH};
use super::limits::Limits;
use super::{Account, Classed, Note, Omitted, Place, labels};
use crate::annotation::Annotations;
#[cfg(feature = "miette")]
use crate::annotation::Kind;
use crate::annotation::source::Source;
use crate::backtrace::frame::Resolved;
use crate::builtin::FieldError;
use crate::class::Class;
use crate::error::Error;
use crate::error::carrier::{Carrier, Context};
use crate::error::chain::{self, Masker};
use crate::named::description::Description;
use crate::named::discovery::Link;
use crate::named::layer::{AnyBacktrace, Below, Inner, Layer, Role, StdBacktrace};
use crate::named::resolve;
use crate::named::stacks::Stacks;
use crate::named::walk_layers::{self, Flow};
use crate::named::walk_links::{Links, first_named};
use std::borrow::{Borrow, Cow};
use std::collections::HashSet;
use std::error::Error as StdError;
use std::num::NonZeroU8;
use std::string::String;
use std::time::UNIX_EPOCH;
use std::vec::Vec;
use std::{iter, mem, ptr};

/// How many `Error`s, one inside the other, are searched for context.
const MAX_REWRAPS: usize = 1024;

pub(crate) fn account(
    error: &(dyn StdError + 'static),
    scope: Scope,
    mut limits: Limits,
) -> Account {
    gather(error, scope, &mut limits, 0, None)
}

/// `depth` counts the aggregates that `error` is a member of. `source` is the text that those, or the
/// link above, give to labels that have none.
fn gather(
    error: &(dyn StdError + 'static),
    scope: Scope,
    limits: &mut Limits,
    depth: usize,
    mut source: Option<Source>,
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
        add_stack(&mut account, &head, &causes, limits);
    }
    let (kept, omitted) = limits.cut(&causes);
    let mut fill =
        |account: &mut Account, link: &Link<'_, 'static>, masker: &mut Masker, is_head| {
            add_texts(account, link, masker, limits);
            if scope != Scope::Texts {
                let is_named = add_layers(account, link, scope, limits, depth, &mut source);
                // An `Error` around a foreign error counts as an `InternalError`. A cause does without that.
                if is_named || is_head {
                    add_class(account, link, limits);
                }
            }
        };
    let mut masker = Masker::default();
    fill(&mut account, &head, &mut masker, true);
    for (index, link) in kept.enumerate() {
        // What was left out lies just above the root cause.
        if index + omitted + 1 == causes.len() {
            causes[index..index + omitted].iter().for_each(|link| masker.skip(link));
        }
        let mut cause = Account::default();
        fill(&mut cause, link, &mut masker, false);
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

/// Adds the link's message and its contexts.
fn add_texts(
    account: &mut Account,
    link: &Link<'_, 'static>,
    masker: &mut Masker,
    limits: &mut Limits,
) {
    account.message = masker.message(link, limits.text);
    account.omitted = omitted_already(link);

    let mut outermost_first: Vec<&Context> = Vec::new();
    for (index, carrier) in Carrier::all_in(link).take(MAX_REWRAPS + 1).enumerate() {
        outermost_first.extend(carrier.contexts.iter().rev());
        account.omitted.wrappers |= index == MAX_REWRAPS;
    }

    // A report lists them innermost first, so what a cut keeps is the start of that and the last.
    let skipped = outermost_first.len() - limits.keep(outermost_first.len());
    let kept = outermost_first.iter().skip(skipped + 1).rev().chain(outermost_first.first());
    let note = |context: &&Context| Note {
        message: limits.clip(&context.text),
        location: Place::of(&context.at),
    };
    account.contexts = kept.map(note).collect();
    account.omitted.contexts = account.omitted.contexts.saturating_add(skipped);
}

/// What was left out of `link` before it got here, if it comes from a record.
#[cfg_attr(not(feature = "serde"), expect(unused_variables))]
fn omitted_already(link: &Link<'_, 'static>) -> Omitted {
    #[cfg(feature = "serde")]
    if let Some(received) = chain::raised(link).downcast_ref::<super::received::Received>() {
        return received.omitted.clone();
    }
    Omitted::default()
}

/// What a walk of one link's layers has come to.
#[derive(Default)]
struct Walk {
    account: Account,
    limits: Limits,
    is_named: bool,
    annotations: Annotations,
    /// The innermost text so far.
    source: Option<Source>,
}

/// Adds the line, the field errors, the members, the labels and the hints that the link's layers hold. True
/// if any is named.
fn add_layers(
    account: &mut Account,
    link: &Link<'_, 'static>,
    scope: Scope,
    limits: &mut Limits,
    depth: usize,
    source: &mut Option<Source>,
) -> bool {
    let mut walk = Walk { limits: *limits, source: source.take(), ..Walk::default() };
    mem::swap(&mut walk.account, account);
    walk_layers::visit(link.found, &mut walk, move |walk, value, layer| {
        // What lies under another link is a cause, and has an account of its own.
        if layer.gap.below != Below::Nothing {
            return Flow::Stop;
        }
        walk.is_named |= layer.role != Role::Carrier;
        if walk.account.location.is_none() {
            walk.account.location =
                layer.backtrace.and_then(AnyBacktrace::ours).and_then(Place::of);
        }
        walk.add_annotations(contents::annotations(value), scope, depth);
        walk.add_field_errors(layer);
        walk.add_members(contents::members(layer), scope, depth);
        Flow::GoIn
    });
    mem::swap(&mut walk.account, account);
    (*limits, *source) = (walk.limits, walk.source);
    labels::add(account, &walk.annotations.list, source.as_ref(), scope, limits);
    walk.is_named
}

impl Walk {
    #[cfg_attr(not(feature = "miette"), expect(unused_variables))]
    fn add_annotations(&mut self, mut inner: Annotations, scope: Scope, depth: usize) {
        if let Some(source) = labels::first_source(&inner.list) {
            self.source = Some(source.clone());
        }
        // A wrapper passes on the related errors of what it wraps, so only the outermost are taken.
        #[cfg(feature = "miette")]
        if self.account.members.is_empty() {
            let related = inner.list.iter().filter_map(|annotation| match annotation.kind() {
                Kind::Related(related) => Some(related),
                _ => None,
            });
            self.add_members(&related.collect::<Vec<&Error>>(), scope, depth);
        }
        if !inner.list.is_empty() {
            inner.list.append(&mut self.annotations.list);
            self.annotations = inner;
        }
    }

    fn add_field_errors(&mut self, layer: &Layer<'_, '_>) {
        let Self { account, limits, .. } = self;
        let (kept, omitted) = limits.cut(contents::field_errors(layer));
        account.field_errors.extend(kept.map(|error| FieldError {
            field: limits.text(&error.field),
            message: limits.text(&error.message),
            code: error.code.as_ref().map(|code| limits.text(code)),
        }));
        account.omitted.field_errors = account.omitted.field_errors.saturating_add(omitted);
    }

    fn add_members(&mut self, members: &[impl Borrow<Error>], scope: Scope, depth: usize) {
        let Self { account, limits, source, .. } = self;
        let has_room = depth < MAX_MEMBER_DEPTH && limits.entries > 0;
        let before = account.members.len();
        for member in limits.cut(if has_room { members } else { &[] }).0 {
            let member = &member.borrow().carrier;
            account.members.push(gather(member, scope, limits, depth + 1, source.clone()));
        }
        let omitted = members.len() - (account.members.len() - before);
        account.omitted.members = account.omitted.members.saturating_add(omitted);
    }
}

/// Adds the class, the settings and the fields.
#[cfg_attr(not(feature = "serde"), allow(unused_variables))]
fn add_class(account: &mut Account, link: &Link<'_, 'static>, limits: &Limits) {
    let found = link.found.or_else(|| first_named(Inner::unknown(link.error)));
    let description = resolve::found(found);
    let (identity, settings) = (description.identity(), description.settings());
    account.class = Some(Classed {
        name: description.name(identity).into(),
        code: description.code(identity).into(),
        lineage: lineage(&description),
        status: settings.status,
        exit_code: NonZeroU8::new(settings.exit_code).filter(|code| code.get() > 1),
        operational: settings.operational,
        retryable: settings.retryable,
        retry_after: description.details.retry_after,
        help: description.help(identity).map(|help| limits.text(&help)),
        upstream: description.is_upstream(),
    });
    #[cfg(feature = "serde")]
    {
        let fields = contents::fields(found);
        let bounded = |fields| crate::json::bounded(fields, limits.text * 4);
        (account.fields, account.log_fields) = (bounded(fields.public), bounded(fields.log));
    }
}

/// The id of every class that the error belongs to: its own first.
fn lineage(description: &Description) -> Vec<String> {
    let (remote, others) = (&description.details.remote, &description.details.other_classes);
    let received = remote.as_deref().map_or(&[][..], |remote| &remote.lineage);
    let mut ids = if description.identity().is_some() { received.to_vec() } else { Vec::new() };
    let mut add = |id: &str| {
        if !ids.iter().any(|known| known == id) {
            ids.push(id.into());
        }
    };
    let classes = iter::once(&description.class).chain(others.newest_first());
    #[cfg(feature = "serde")]
    let classes = classes.filter(|class| ***class != super::received::RESTORED);
    for class in classes {
        class.lineage().map(Class::id).for_each(&mut add);
    }
    received.iter().for_each(|id| add(id));
    ids
}

/// Resolves the one stack of the chain, if the limits allow another.
fn add_stack(
    account: &mut Account,
    head: &Link<'_, 'static>,
    causes: &[Link<'_, 'static>],
    limits: &mut Limits,
) {
    if limits.stacks == 0 {
        return;
    }
    let stacks = Stacks::of(head.error, usize::MAX);
    if let Some(stack) = stacks.innermost {
        account.stack = Some(stack.to_resolved());
        account.timestamp = stack.timestamp.and_then(|at| at.duration_since(UNIX_EPOCH).ok());
    } else if stacks.has_std {
        let mut links = iter::once(head).chain(causes);
        account.stack = links.find_map(std_stack).map(Cow::Owned);
    }
    limits.stacks -= usize::from(account.stack.is_some());
}

fn std_stack(link: &Link<'_, 'static>) -> Option<Resolved> {
    let mut stack = None;
    walk_layers::visit(link.found, &mut stack, |stack, _, layer| {
        if let Some(AnyBacktrace::Std(StdBacktrace { backtrace, read })) = layer.backtrace {
            *stack = Some(read(backtrace));
        }
        Flow::go_in_if(stack.is_none())
    });
    stack
}
