//! Adds to an [`Account`] what the layers of one link hold.

use super::contents::{self, MAX_MEMBER_DEPTH};
use super::gather::{Scope, gather};
use super::limits::Limits;
use super::{Account, Place, labels};
use crate::annotation::Annotations;
#[cfg(feature = "miette")]
use crate::annotation::Kind;
use crate::annotation::source::Source;
use crate::builtin::FieldError;
use crate::error::Error;
use crate::named::discovery::Link;
use crate::named::layer::{AnyBacktrace, Below, Layer, Role};
use crate::named::walk_layers::{self, Flow};
use std::borrow::Borrow;
use std::mem;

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
pub(super) fn add_layers(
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
            self.add_members(&related.collect::<std::vec::Vec<&Error>>(), scope, depth);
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
