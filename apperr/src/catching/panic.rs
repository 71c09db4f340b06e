//! Turns a panic into an error.
//!
//! `catch_unwind` gives only the payload. The line and the stack are gone by then, so a panic hook
//! notes them on the way.

use crate::backtrace::Backtrace;
use crate::backtrace::location::Location;
use crate::classes::{Build, PanicError};
use crate::error::{Error, nesting};
use std::any::Any;
use std::boxed::Box;
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::string::String;
use std::sync::Once;
use std::thread;

std::thread_local! {
    static IS_CATCHING: Cell<bool> = const { Cell::new(false) };
    /// The latest panic under a `catch_panic`: its message, and where it happened.
    static LATEST: Cell<Option<(String, Backtrace)>> = const { Cell::new(None) };
}

/// Runs `work`, and turns a panic into a [`PanicError`] with its message, line and stack.
///
/// The first call adds a panic hook in front of the current one, which still runs. If you replace
/// the hook afterwards, the error points at this call and not at the panic.
///
/// As with a thread that panics, whatever `work` was changing may be left half-changed.
///
/// ```
/// let error = apperr::catch_panic(|| -> u32 { panic!("out of cheese") }).unwrap_err();
/// assert!(error.is::<apperr::PanicError>());
/// assert_eq!(error.to_string(), "out of cheese");
/// ```
///
/// # Errors
///
/// If `work` panics. Under `panic = "abort"`, nothing can catch that.
#[track_caller]
pub fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, Error> {
    watch_panics();
    let was_catching = IS_CATCHING.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    IS_CATCHING.set(was_catching);
    match outcome {
        Ok(value) => Ok(value),
        Err(payload) => Err(caught(payload).into()),
    }
}

fn watch_panics() {
    static INSTALLED: Once = Once::new();
    // A thread that is panicking may not touch the hook.
    if !INSTALLED.is_completed() && !thread::panicking() {
        INSTALLED.call_once(|| {
            let previous = panic::take_hook();
            panic::set_hook(Box::new(move |info| {
                if IS_CATCHING.get() {
                    observe(info);
                }
                previous(info);
            }));
        });
    }
}

/// Describes a panic from within a hook, and notes it for `catch_panic`.
pub(crate) fn observe(info: &PanicHookInfo<'_>) -> PanicError {
    let captured = Backtrace::capture_for::<PanicError>();
    let backtrace = match info.location() {
        Some(at) => Backtrace::at(Location::of(at)).with_stack(captured.stack().cloned()),
        None => captured,
    };
    let message = message(info.payload());
    if IS_CATCHING.get() {
        let _ = LATEST.try_with(|latest| latest.set(Some((message.clone(), backtrace.clone()))));
    }
    PanicError::build(message.into(), backtrace)
}

#[cold]
#[track_caller]
fn caught(payload: Box<dyn Any + Send>) -> PanicError {
    let message = message(&*payload);
    // `resume_unwind` skips the hook, so what was noted may be another panic's.
    let backtrace = match LATEST.try_with(Cell::take) {
        Ok(Some((noted, backtrace))) if noted == message => backtrace,
        _ => Backtrace::capture_for::<PanicError>(),
    };
    let error = PanicError::build(message.into(), backtrace);
    match payload.downcast::<Error>() {
        Ok(cause) => error.with_cause(*cause),
        Err(payload) => {
            nesting::discard(payload);
            error
        }
    }
}

fn message(payload: &(dyn Any + Send)) -> String {
    let literal = payload.downcast_ref::<&str>().copied();
    let text = literal.or_else(|| payload.downcast_ref::<String>().map(String::as_str));
    text.unwrap_or("panicked with a value that is not text").into()
}
