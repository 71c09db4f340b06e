//! Decides which errors capture a stack.

use super::location::is_std_source;
use crate::class::settings::Settings;
use crate::class::{Class, Target};
use crate::util::scoped;
use std::cell::Cell;
use std::env;
use std::panic::Location;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

/// Which errors capture a stack. Every error records its location whatever the policy.
///
/// Stacks need the `backtrace` feature.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum BacktracePolicy {
    /// None do.
    Never = 1,
    /// Bugs and 5xx errors do, and expected 4xx errors don't.
    #[default]
    Unexpected,
    /// All do.
    Always,
}

const UNSET: u8 = 0;
const NEVER: u8 = BacktracePolicy::Never as u8;
const ALWAYS: u8 = BacktracePolicy::Always as u8;

static POLICY: AtomicU8 = AtomicU8::new(UNSET);

std::thread_local! {
    static EXEMPT: Cell<Option<Exempt>> = const { Cell::new(None) };
}

/// Sets the policy for the whole process.
///
/// It overrides `RUST_LIB_BACKTRACE` and `RUST_BACKTRACE`. A class's own `backtrace = always` or
/// `backtrace = never` overrides it in turn.
///
/// ```
/// apperr::set_backtrace_policy(apperr::BacktracePolicy::Never);
/// assert!(!apperr::err!("a bug").backtrace().has_stack());
/// ```
pub fn set_backtrace_policy(policy: BacktracePolicy) {
    POLICY.store(policy as u8, Relaxed);
}

/// Whether an error with these settings captures a stack.
#[inline]
pub(crate) fn captures(settings: &Settings) -> bool {
    let by_policy = || match current() {
        NEVER => false,
        ALWAYS => true,
        _ => !settings.operational || settings.status >= 500,
    };
    settings.capture.unwrap_or_else(|| by_policy() && !is_a_cause_exempt())
}

#[inline]
fn current() -> u8 {
    match POLICY.load(Relaxed) {
        UNSET => read_environment(),
        policy => policy,
    }
}

/// What `RUST_LIB_BACKTRACE` or `RUST_BACKTRACE` asks for.
pub(crate) fn of_the_environment() -> Option<BacktracePolicy> {
    let value = env::var_os("RUST_LIB_BACKTRACE").or_else(|| env::var_os("RUST_BACKTRACE"))?;
    Some(if value == "0" { BacktracePolicy::Never } else { BacktracePolicy::Always })
}

#[cold]
fn read_environment() -> u8 {
    let policy = of_the_environment().unwrap_or_default() as u8;
    // A call to `set_backtrace_policy` that got in first wins.
    POLICY.compare_exchange(UNSET, policy, Relaxed, Relaxed).map_or_else(|set| set, |_| policy)
}

/// What captures no stack while one error is replacing another, whatever the policy says.
#[derive(Clone, Copy)]
pub(crate) enum Exempt {
    /// The old error. Otherwise a parse error would pay for a stack, as a bug, on its way to becoming an
    /// expected 400.
    Cause,
    /// The constructor of the new error, which has this class.
    Constructor(&'static Class),
}

/// Holds until the result is dropped.
#[inline]
pub(crate) fn exempt(what: Exempt) -> impl Drop {
    scoped::set(&EXEMPT, Some(what))
}

#[inline]
fn is_a_cause_exempt() -> bool {
    matches!(EXEMPT.get(), Some(Exempt::Cause))
}

/// Whether a constructor was itself handed to `or_raise`, as in `or_raise(DatabaseError::new)`. Its
/// `caller` is then in std, and `or_raise` will record the user's line and stack instead.
pub(crate) fn is_left_to_or_raise(class: &Class, caller: &Location<'_>) -> bool {
    matches!(EXEMPT.get(), Some(Exempt::Constructor(raised)) if class.is(Target::new(raised)))
        && is_std_source(caller.file())
}
