//! The opt-in panic hook.

use crate::catching::panic::observe;
use crate::error::Error;
use std::boxed::Box;
use std::{format, panic, thread};

/// Replaces the panic hook by one that prints a panic as a [report](crate::Report).
///
/// Call it at the start of `main`. On a thread that is panicking, it does nothing.
///
/// ```
/// apperr::install_panic_hook();
/// ```
pub fn install_panic_hook() {
    if thread::panicking() {
        return;
    }
    panic::set_hook(Box::new(|info| {
        let thread = thread::current();
        let error = Error::from(observe(info));
        let context = format!("on the thread `{}`", thread.name().unwrap_or("<unnamed>"));
        error.context_at(context.into(), crate::Backtrace::unknown()).report().eprint();
    }));
}
