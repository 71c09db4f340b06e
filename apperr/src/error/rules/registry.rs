//! The rules of the process, and how a raise asks them.
//!
//! A `dyn Error` can only be asked whether it is one given type, so each rule costs a few calls for
//! each link. Most types have no rule. Those are remembered by the address of their vtable, and from
//! then on cost one look-up, however many rules there are.

use crate::append_only::AppendOnly;
use crate::backtrace::policy;
use crate::error::Error;
use crate::error::payload::BoxError;
use crate::named::cast;
use std::any::TypeId;
use std::boxed::Box;
use std::cell::Cell;
use std::error::Error as StdError;
use std::hash::Hasher;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed, Ordering::SeqCst};
use std::vec::Vec;
use std::{io, iter, ptr};

type Link = dyn StdError + 'static;
type Ask = dyn Fn(&Link) -> Option<Error> + Send + Sync;

pub(super) struct Rule {
    type_id: TypeId,
    /// What makes it the same as another rule for its type, if that can be told.
    identity: Option<(TypeId, usize)>,
    is_for: fn(&Link) -> bool,
    action: Action,
}

pub(super) enum Action {
    Ask(Box<Ask>),
    Convert { applies: fn(&Link) -> bool, convert: fn(BoxError) -> Error },
}

impl Rule {
    pub(super) fn for_type<E: StdError + 'static>(
        identity: Option<(TypeId, usize)>,
        action: Action,
    ) -> Self {
        let is_for = |link: &Link| cast::behind_a_pointer::<E>(link).is_some();
        Self { type_id: TypeId::of::<E>(), identity, is_for, action }
    }
}

/// What a rule has decided.
pub(crate) struct Verdict(Decision);

enum Decision {
    Answer(Error),
    Convert(TypeId, fn(BoxError) -> Error),
}

static RULES: AppendOnly<Rule> = AppendOnly::new();
static REGISTRATIONS: AtomicUsize = AtomicUsize::new(0);

/// The vtables of types with no rule. A slot is only written while it is empty, so two types that
/// want the same one can't make threads contend.
static UNRULED: [AtomicUsize; 512] = [const { AtomicUsize::new(0) }; 512];

std::thread_local! {
    /// The types whose rules are running, each of which may raise another error.
    static RUNNING: Cell<[Option<TypeId>; 4]> = const { Cell::new([None; 4]) };
}

pub(super) fn add(rule: Rule) {
    RULES.push(rule, |a, b| {
        a.identity.is_some() && (a.type_id, a.identity) == (b.type_id, b.identity)
    });
    REGISTRATIONS.fetch_add(1, SeqCst);
    UNRULED.iter().for_each(|slot| slot.store(0, SeqCst));
}

/// False if there is surely no rule for `link`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn may_apply(link: &Link) -> bool {
    let has_built_in_rules = cfg!(any(feature = "actix", feature = "axum"));
    if !has_built_in_rules && REGISTRATIONS.load(Relaxed) == 0 {
        return false;
    }
    let vtable = vtable(link);
    let is_unruled =
        slots(vtable).any(|slot| slot.load(Relaxed) == vtable) || is_found_unruled(link);
    !is_unruled || link.downcast_ref::<io::Error>().is_some_and(|it| it.get_ref().is_some())
}

/// Asks the rules about one foreign link of `raised`.
pub(crate) fn ask(link: &Link, raised: &Link) -> Option<Verdict> {
    if !may_apply(link) || policy::is_converting_a_cause() {
        return None;
    }
    iter::once(link).chain(cast::opened(link)).find_map(|link| {
        let rules: Vec<&Rule> = RULES.iter().filter(|rule| (rule.is_for)(link)).collect();
        let verdict = rules.iter().rev().find_map(|rule| rule.ask(link, raised));
        #[cfg(any(feature = "actix", feature = "axum"))]
        let verdict = verdict.or_else(|| super::rejections::rule(link).map(Decision::Answer));
        verdict.map(Verdict)
    })
}

/// Whether the link's type has no rule, and hides no other error unless it is `io::Error`. If so, that
/// is remembered.
#[cold]
fn is_found_unruled(link: &Link) -> bool {
    let registrations = REGISTRATIONS.load(SeqCst);
    let is_ruled = RULES.iter().any(|rule| (rule.is_for)(link));
    #[cfg(any(feature = "actix", feature = "axum"))]
    let is_ruled = is_ruled || super::rejections::is_known(link);
    let is_unruled = !is_ruled && (link.is::<io::Error>() || !cast::may_open(link));
    if is_unruled {
        remember_as_unruled(link, registrations);
    }
    is_unruled
}

fn remember_as_unruled(link: &Link, registrations: usize) {
    let vtable = vtable(link);
    let free = slots(vtable).find(|slot| [0, vtable].contains(&slot.load(Relaxed)));
    let Some(slot) = free.filter(|slot| slot.load(Relaxed) == 0) else { return };
    // A rule may have been added, and the slots cleared, since the rules were read.
    if slot.compare_exchange(0, vtable, SeqCst, SeqCst).is_ok()
        && REGISTRATIONS.load(SeqCst) != registrations
    {
        slot.store(0, SeqCst);
    }
}

#[inline]
fn slots(vtable: usize) -> impl Iterator<Item = &'static AtomicUsize> {
    (0..4).map(move |step| &UNRULED[(vtable / 16 + step) % UNRULED.len()])
}

/// The address of the link's vtable. Hashing a pointer is the one safe way to read its second half.
#[inline]
fn vtable(link: &Link) -> usize {
    struct Sum(usize);

    impl Hasher for Sum {
        fn write(&mut self, bytes: &[u8]) {
            self.0 = bytes.iter().fold(self.0, |sum, &byte| sum.rotate_left(8) ^ usize::from(byte));
        }

        #[inline]
        fn write_usize(&mut self, word: usize) {
            self.0 ^= word;
        }

        fn finish(&self) -> u64 {
            self.0 as u64
        }
    }

    let mut sum = Sum(0);
    ptr::hash(ptr::from_ref(link).with_addr(0), &mut sum);
    sum.0
}

impl Rule {
    fn ask(&self, link: &Link, raised: &Link) -> Option<Decision> {
        match self.action {
            Action::Ask(ref ask) => run(self.type_id, || ask(link))?.map(Decision::Answer),
            Action::Convert { applies, convert } => {
                let is_raised = ptr::addr_eq(link, raised) && applies(raised);
                run(self.type_id, || is_raised.then_some(Decision::Convert(self.type_id, convert)))?
            }
        }
    }
}

/// Runs a rule, unless one for the same type is what led here. `work` catches its own panics.
fn run<R>(type_id: TypeId, work: impl FnOnce() -> R) -> Option<R> {
    let outer = RUNNING.get();
    let mut running = outer;
    *running
        .iter_mut()
        .find(|slot| slot.is_none())
        .filter(|_| !outer.contains(&Some(type_id)))? = Some(type_id);
    RUNNING.set(running);
    let outcome = work();
    RUNNING.set(outer);
    Some(outcome)
}

impl Verdict {
    /// The error to raise in place of `original`.
    #[track_caller]
    #[inline(never)]
    pub(crate) fn apply(self, mut original: Error) -> Error {
        match self.0 {
            Decision::Answer(answer) => answer.in_place_of(Some(original)),
            Decision::Convert(type_id, convert) => {
                match run(type_id, || convert(original.0.0.payload.take())) {
                    Some(converted) => converted.in_place_of(None),
                    None => original,
                }
            }
        }
    }
}
