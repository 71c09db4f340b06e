//! The rules of the process, and how a raise asks them.

use crate::error::Error;
use crate::error::payload::BoxError;
use crate::util::append_only::AppendOnly;
use crate::util::scoped;
use crate::util::wrappers;
use std::any::TypeId;
use std::boxed::Box;
use std::cell::Cell;
use std::error::Error as StdError;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::{iter, ptr};

type AnyError = dyn StdError + 'static;
type Ask = dyn Fn(&AnyError) -> Option<Error> + Send + Sync;

static RULES: AppendOnly<Rule> = AppendOnly::new();
static REGISTRATIONS: AtomicUsize = AtomicUsize::new(0);

std::thread_local! {
    /// The types whose rules are running, each of which may raise another error.
    static RUNNING: Cell<[Option<TypeId>; 4]> = const { Cell::new([None; 4]) };
    static IS_PAUSED: Cell<bool> = const { Cell::new(false) };
}

struct Rule {
    /// The type of error that it is for.
    type_id: TypeId,
    is_for: fn(&AnyError) -> bool,
    /// What makes it the same as another rule for its type, if that can be told.
    identity: Option<(TypeId, usize)>,
    action: Action,
    /// How many registrations came before its latest. The highest is asked first.
    turn: AtomicUsize,
}

/// Either catches its own panics.
pub(super) enum Action {
    /// Looks at the error, and may answer with another.
    Ask(Box<Ask>),
    /// Consumes the error. `accepts` says whether a value is of its very type.
    Convert { accepts: fn(&AnyError) -> bool, convert: fn(BoxError) -> Error },
}

/// What a rule has decided.
pub(super) enum Verdict {
    Answer(Error),
    Convert(PendingConversion),
}

/// It is applied later, as it needs the value that the search is borrowing.
pub(super) struct PendingConversion {
    running: [Option<TypeId>; 4],
    convert: fn(BoxError) -> Error,
}

pub(super) fn add<E: StdError + 'static>(identity: Option<(TypeId, usize)>, action: Action) {
    let is_for = |error: &AnyError| wrappers::behind_a_pointer::<E>(error).is_some();
    let type_id = TypeId::of::<E>();
    let is_same =
        |rule: &Rule| identity.is_some() && (rule.type_id, rule.identity) == (type_id, identity);
    let turn = REGISTRATIONS.fetch_add(1, Relaxed);
    RULES
        .push(Rule { type_id, is_for, identity, action, turn: turn.into() }, |old, _| is_same(old));
    if let Some(rule) = RULES.iter().find(|rule| is_same(rule)) {
        rule.turn.fetch_max(turn, Relaxed);
    }
}

/// While they are paused, no rule is asked on this thread. This holds until the result is dropped.
#[inline]
pub(super) fn pause(is_paused: bool) -> impl Drop {
    scoped::set(&IS_PAUSED, is_paused)
}

/// Asks the rules about `link`, which is a foreign error in the chain of the value `raised`.
pub(super) fn ask(link: &AnyError, raised: &AnyError) -> Option<Verdict> {
    if IS_PAUSED.get() {
        return None;
    }
    let mut next = Some(link);
    while let Some(error) = next {
        let verdict = rules_for(error).find_map(|rule| rule.ask(error, raised));
        #[cfg(any(feature = "actix", feature = "axum"))]
        let verdict = verdict.or_else(|| super::rejection::rule(error).map(Verdict::Answer));
        if verdict.is_some() {
            return verdict;
        }
        next = wrappers::open(error);
    }
    None
}

/// The rules for the type of `error`, newest first.
fn rules_for(error: &AnyError) -> impl Iterator<Item = &'static Rule> {
    let turn = |rule: &&Rule| rule.turn.load(Relaxed);
    let mut before = usize::MAX;
    iter::from_fn(move || {
        let older = RULES.iter().filter(|rule| turn(rule) < before && (rule.is_for)(error));
        older.max_by_key(turn).inspect(|newest| before = turn(newest))
    })
}

impl Rule {
    /// A rule is not asked about an error that one for the same type has raised, as that could go on for ever.
    fn ask(&self, error: &AnyError, raised: &AnyError) -> Option<Verdict> {
        let mut running = RUNNING.get();
        if running.contains(&Some(self.type_id)) {
            return None;
        }
        *running.iter_mut().find(|slot| slot.is_none())? = Some(self.type_id);
        match self.action {
            Action::Ask(ref ask) => while_running(running, || ask(error)).map(Verdict::Answer),
            Action::Convert { accepts, convert } => (ptr::addr_eq(error, raised)
                && accepts(raised))
            .then_some(Verdict::Convert(PendingConversion { running, convert })),
        }
    }
}

impl PendingConversion {
    pub(super) fn apply(self, value: BoxError) -> Error {
        while_running(self.running, || (self.convert)(value))
    }
}

fn while_running<R>(running: [Option<TypeId>; 4], work: impl FnOnce() -> R) -> R {
    let _running = scoped::set(&RUNNING, running);
    work()
}
