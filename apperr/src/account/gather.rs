//! Walks an error and writes its [`Account`], within limits.

#[cfg(feature = "serde")]
use super::received::{RESTORED, Received};
use super::{Account, Classed, Note, Omitted, Place};
use crate::backtrace::frame::Resolved;
use crate::builtin::{AggregateError, FieldError, ValidationError};
use crate::class::Class;
use crate::error::Error;
use crate::error::carrier::Context;
use crate::error::chain::{Chain, Link};
use crate::named::description::Description;
#[cfg(feature = "tracing")]
use crate::named::discovery::{self, Next};
use crate::named::layer::Role;
use crate::named::parts::{AnyBacktrace, Instance, Parts};
use crate::named::search::Gap;
use crate::named::stacks::Stacks;
use crate::named::visitor::Visitor;
use crate::text;
use std::borrow::Cow;
use std::collections::HashSet;
use std::error::Error as StdError;
use std::num::NonZeroU8;
use std::string::String;
use std::time::UNIX_EPOCH;
use std::vec::Vec;

/// How deep aggregates of aggregates are followed.
pub(crate) const MAX_MEMBER_DEPTH: usize = 8;

/// How many `Error`s, one inside the other, are searched for context.
const MAX_REWRAPS: usize = 1024;

/// What an account may still spend.
#[derive(Clone, Copy, Default)]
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

pub(crate) fn account(error: &(dyn StdError + 'static), mut limits: Limits) -> Account {
    limits.error(error, 0, Head::Classed)
}

/// Without the class and the fields of the error itself. A log event takes those from the `Error`, which
/// spares copying them for every failed request.
#[cfg(feature = "tracing")]
pub(crate) fn story(error: &Error, mut limits: Limits) -> Account {
    match Place::of(error.location()) {
        location @ Some(_) if is_only_a_message(error) => {
            Account { message: limits.text(&error.0.payload()), location, ..Account::default() }
        }
        _ => limits.error(&error.0, 0, Head::Bare),
    }
}

/// Whether a walk would find no context, cause, stack or list. That is so for most of a client's mistakes.
#[cfg(feature = "tracing")]
fn is_only_a_message(error: &Error) -> bool {
    let Description { backtrace, has_std_stack, .. } = error.description();
    let is_added_to = !error.0.contexts().is_empty() || error.0.cause().is_some();
    let may_list = error.is::<AggregateError>()
        || error.is::<ValidationError>()
        || error.0.payload().is::<Received>();
    !(is_added_to || may_list || backtrace.has_stack() || *has_std_stack)
        && matches!(discovery::next(error.0.payload()), Next::Source(None))
}

#[derive(Clone, Copy, PartialEq)]
enum Head {
    Classed,
    #[cfg_attr(not(feature = "tracing"), expect(dead_code))]
    Bare,
}

/// The members and the field errors that one layer holds.
pub(crate) fn lists<'a>(parts: &Parts<'a, '_>) -> (&'a [Error], &'a [FieldError]) {
    let Some(value) = parts.value else {
        return (&[], &[]);
    };
    #[cfg(feature = "serde")]
    if let Some(received) = value.downcast_ref::<Received>() {
        return (&received.members, &received.field_errors);
    }
    (
        value.downcast_ref().map_or(&[], AggregateError::members),
        value.downcast_ref().map_or(&[], ValidationError::errors),
    )
}

/// The causes in what is left of `chain`, each once, even if they loop.
pub(crate) fn causes<'a>(head: Link<'a>, chain: &mut Chain<'a>) -> Vec<Link<'a>> {
    let mut links: Vec<Link<'a>> = chain.by_ref().collect();
    if chain.is_cut {
        let mut seen = HashSet::from([std::ptr::from_ref(head.error)]);
        links.retain(|link| seen.insert(std::ptr::from_ref(link.error)));
    }
    links
}

/// What was left out of `link` before it got here, if it comes from a record.
pub(crate) fn omitted(link: Link<'_>) -> Omitted {
    #[cfg(feature = "serde")]
    if let Some(received) = link.error.downcast_ref::<Received>() {
        return received.omitted.clone();
    }
    let _ = link;
    Omitted::default()
}

impl Limits {
    /// As much as a person will read.
    pub(crate) const READABLE: Self = Self { text: 16 * 1024, list: 100, entries: 500, stacks: 4 };

    fn error(&mut self, error: &(dyn StdError + 'static), depth: usize, wanted: Head) -> Account {
        let mut chain = Chain::new(error);
        let Some(head) = chain.next() else { return Account::default() };
        let links = causes(head, &mut chain);
        let depth_to_search = if self.stacks > 0 && !links.is_empty() { usize::MAX } else { 0 };
        let stacks = Stacks::of(error, &head.description(), depth_to_search);
        let stack = self.stack(&stacks, [head].iter().chain(&links));
        let captured_at = stacks.innermost.and_then(|stack| stack.timestamp);

        let (causes, omitted) = self.cut(&links);
        let mut account = self.link(head, depth, Some(wanted));
        account.causes = causes.map(|&link| self.link(link, depth, None)).collect();
        account.timestamp = captured_at
            .and_then(|at| at.duration_since(UNIX_EPOCH).ok())
            .filter(|_| stack.is_some());
        account.stack = stack;
        account.omitted.causes = account.omitted.causes.saturating_add(omitted);
        account.omitted.looped |= chain.is_cut;
        account
    }

    /// What belongs to one link of the chain and not to those below it.
    fn link(&mut self, link: Link<'_>, depth: usize, head: Option<Head>) -> Account {
        let mut account = Account {
            message: link.message(self.text),
            omitted: omitted(link),
            ..Account::default()
        };
        let note = |context: &Context| Note {
            message: text::clip(&context.text, self.text).into(),
            location: Place::of(context.at.location()),
        };
        let mut limits = *self;
        account.contexts = limits.contexts(link, &mut account.omitted).map(note).collect();
        account.contexts.reverse();

        let mut layers = LinkLayers { limits, depth, account, is_named: false };
        layers.walk_inner(link.inner());
        let LinkLayers { limits, mut account, is_named, .. } = layers;
        *self = limits;
        // An `Error` around a plain std error only lends it a class, which a cause does without.
        if head.map_or(is_named, |head| head == Head::Classed) {
            self.classify(link, &mut account);
        }
        account
    }

    /// The contexts of `link` that are kept, outermost first. The rest are counted in `omitted`.
    pub(crate) fn contexts<'a>(
        &mut self,
        link: Link<'a>,
        omitted: &mut Omitted,
    ) -> impl Iterator<Item = &'a Context> + use<'a> {
        let carriers = link.carriers();
        let (rewraps, count) = (carriers.clone().take(MAX_REWRAPS + 1))
            .fold((0, 0), |(rewraps, count), carrier| {
                (rewraps + 1, count + carrier.contexts().len())
            });
        let skipped = count - self.keep(count);
        omitted.contexts = omitted.contexts.saturating_add(skipped);
        omitted.wrappers |= rewraps > MAX_REWRAPS;

        let all = carriers.take(rewraps).flat_map(|carrier| carrier.contexts().iter().rev());
        all.enumerate()
            .filter(move |(index, _)| !(1..=skipped).contains(index))
            .map(|(_, context)| context)
    }

    fn classify(&self, link: Link<'_>, account: &mut Account) {
        let description = link.description();
        let identity = description.identity();
        account.class = Some(Classed {
            name: description.name(identity).into(),
            code: description.code(identity).into(),
            lineage: lineage(&description),
            status: description.settings.status,
            exit_code: NonZeroU8::new(description.settings.exit_code).filter(|code| code.get() > 1),
            operational: description.settings.operational,
            retryable: description.settings.retryable,
            retry_after: description.retry_after,
            help: description.help(identity).map(|help| self.text(&help)),
            upstream: description.is_upstream,
        });
        #[cfg(feature = "serde")]
        {
            use crate::{json, named::fields::Fields};
            let fields = Fields::of(link.inner());
            let bounded = |fields| json::bounded(fields, self.text * 4);
            (account.fields, account.log_fields) = (bounded(fields.public), bounded(fields.log));
        }
    }

    /// Resolves the one stack of the chain.
    fn stack<'a>(
        &mut self,
        stacks: &Stacks,
        mut links: impl Iterator<Item = &'a Link<'a>>,
    ) -> Option<Cow<'static, Resolved>> {
        let left = self.stacks.checked_sub(1)?;
        let stack = match &stacks.innermost {
            Some(stack) => stack.to_resolved(),
            None if stacks.has_std => links.find_map(|link| StdStack::of(link.inner()).0)?,
            None => return None,
        };
        self.stacks = left;
        Some(stack)
    }

    /// The entries to keep, and how many are left out. The last is always kept: it is the root cause.
    pub(crate) fn cut<'a, T>(
        &mut self,
        list: &'a [T],
    ) -> (impl Iterator<Item = &'a T> + use<'a, T>, usize) {
        let kept = self.keep(list.len());
        (list[..kept.saturating_sub(1)].iter().chain(list.last()), list.len() - kept)
    }

    /// How many entries of a list to keep.
    fn keep(&mut self, len: usize) -> usize {
        let kept = len.min(self.list.min(self.entries).max(1));
        self.entries = self.entries.saturating_sub(kept);
        kept
    }

    fn text(&self, value: &dyn std::fmt::Display) -> String {
        text::at_most(value, self.text)
    }
}

/// The id of every class that the error belongs to: its own first.
fn lineage(description: &Description) -> Vec<String> {
    let received = description.remote.iter().flat_map(|remote| &remote.lineage).map(String::as_str);
    let classes = [description.class].into_iter().chain(description.other_classes.iter().rev());
    #[cfg(feature = "serde")]
    let classes = classes.filter(|class| **class != RESTORED);
    let mut ids: Vec<String> =
        received.clone().filter(|_| description.is_remote).map(String::from).collect();
    for id in classes.flat_map(Class::lineage).map(|class| class.id()).chain(received) {
        if !ids.iter().any(|known| known == id) {
            ids.push(id.into());
        }
    }
    ids
}

/// Takes the line, the field errors and the members from the layers of one link.
#[derive(Default)]
struct LinkLayers {
    limits: Limits,
    depth: usize,
    account: Account,
    is_named: bool,
}

impl Visitor for LinkLayers {
    fn visit(&mut self, _: &dyn Instance, parts: &Parts<'_, '_>, gap: Gap) -> bool {
        if gap != Gap::None {
            return false;
        }
        let Self { limits, depth, account, is_named } = self;
        *is_named |= parts.layer.role != Role::Carrier;
        let location = || Place::of(parts.backtrace?.ours()?.location());
        account.location = account.location.take().or_else(location);

        let (members, field_errors) = lists(parts);
        if members.is_empty() && field_errors.is_empty() {
            return true;
        }
        let (kept, omitted) = limits.cut(field_errors);
        account.field_errors.extend(kept.map(|error| FieldError {
            field: limits.text(&error.field),
            message: limits.text(&error.message),
        }));
        account.omitted.field_errors = account.omitted.field_errors.saturating_add(omitted);

        let has_room = *depth < MAX_MEMBER_DEPTH && limits.entries > 0;
        let (kept, omitted) =
            if has_room { limits.cut(members) } else { (limits.cut(&[]).0, members.len()) };
        account
            .members
            .extend(kept.map(|member| limits.error(&member.0, *depth + 1, Head::Classed)));
        account.omitted.members = account.omitted.members.saturating_add(omitted);
        true
    }
}

#[derive(Default)]
struct StdStack(Option<Cow<'static, Resolved>>);

impl Visitor for StdStack {
    fn visit(&mut self, _: &dyn Instance, parts: &Parts<'_, '_>, _: Gap) -> bool {
        if let Some(AnyBacktrace::Std(backtrace)) = parts.backtrace {
            self.0 = Some(Cow::Owned(Resolved::from_std(backtrace)));
        }
        self.0.is_none()
    }
}

impl Error {
    /// The error's field errors: those of a `ValidationError`, or those that another service sent.
    ///
    /// ```
    /// let error = apperr::Error::from(apperr::ValidationError::new().with_field("email", "is required"));
    /// assert_eq!(error.field_errors()[0].field(), "email");
    /// ```
    #[must_use]
    pub fn field_errors(&self) -> Vec<FieldError> {
        Vec::of(self.0.as_inner())
    }
}

impl Visitor for Vec<FieldError> {
    fn visit(&mut self, _: &dyn Instance, parts: &Parts<'_, '_>, _: Gap) -> bool {
        self.extend_from_slice(lists(parts).1);
        true
    }
}
