//! How a command-line program ends.

use super::{Layout, Report, stdout};
use crate::account::contents::{self, MAX_MEMBER_DEPTH};
use crate::backtrace::policy::{self, BacktracePolicy};
use crate::classes::ExternalServiceError;
use crate::error::Error;
use crate::named::walk_parts::{self, Flow};
use crate::text;
use std::io;
use std::process::{ExitCode, Termination};

/// What a shell reports for a program that `SIGPIPE` ended.
const BROKEN_PIPE: u8 = 141;

/// What `main` returns, to tell the user what went wrong and exit with the right code.
///
/// ```no_run
/// use apperr::prelude::*;
///
/// fn main() -> apperr::Exit {
///     run().into()
/// }
///
/// fn run() -> apperr::Result<()> {
///     let settings = std::fs::read_to_string("tool.toml").context("reading the settings")?;
///     Ok(println!("{settings}"))
/// }
/// ```
///
/// An error is printed to standard error [in brief](crate::Report::brief), and the program exits with
/// its [`exit_code`](Error::exit_code). `RUST_BACKTRACE=1` adds the lines and the stack. A panic or a class
/// declared as a bug gets the full report, without an HTTP status. If the reader of standard output has gone,
/// a broken pipe ends silently with 141.
#[derive(Debug)]
#[must_use = "return it from `main`"]
pub struct Exit {
    outcome: Result<ExitCode, Error>,
    on_broken_pipe: u8,
    color: Option<bool>,
}

impl Exit {
    /// Prints an error with `print`, at once, in place of the report. The exit code is still the error's, and a
    /// closed standard output is still silent.
    ///
    /// ```no_run
    /// # fn run() -> apperr::Result<()> { Ok(()) }
    /// fn main() -> apperr::Exit {
    ///     apperr::Exit::from(run()).print_with(|error| eprintln!("tool: {error:#}"))
    /// }
    /// ```
    pub fn print_with(mut self, print: impl FnOnce(&Error)) -> Self {
        if let Some(error) = self.outcome.as_ref().err().filter(|it| !is_a_closed_stdout(it)) {
            print(error);
            self.outcome = Ok(error.exit_code().into());
        }
        self
    }

    /// Turns colour on or off, as the program's `--color` flag says. `None` leaves it to be detected.
    ///
    /// ```no_run
    /// # fn run() -> apperr::Result<()> { Ok(()) }
    /// fn main() -> apperr::Exit {
    ///     let is_plain = std::env::args().any(|argument| argument == "--color=never");
    ///     apperr::Exit::from(run()).color(is_plain.then_some(false))
    /// }
    /// ```
    pub fn color(self, choice: impl Into<Option<bool>>) -> Self {
        Self { color: choice.into(), ..self }
    }

    /// Exits with `code`, and not 141, when the reader of standard output has gone.
    ///
    /// ```no_run
    /// # fn run() -> apperr::Result<()> { Ok(()) }
    /// fn main() -> apperr::Exit {
    ///     apperr::Exit::from(run()).on_broken_pipe(0)
    /// }
    /// ```
    pub fn on_broken_pipe(self, code: u8) -> Self {
        Self { on_broken_pipe: code, ..self }
    }
}

impl<E: Into<Error>> From<Result<ExitCode, E>> for Exit {
    #[track_caller]
    fn from(result: Result<ExitCode, E>) -> Self {
        let outcome = match result {
            Ok(code) => Ok(code),
            Err(error) => Err(error.into()),
        };
        Self { outcome, on_broken_pipe: BROKEN_PIPE, color: None }
    }
}

impl<E: Into<Error>> From<Result<(), E>> for Exit {
    #[track_caller]
    fn from(result: Result<(), E>) -> Self {
        Self::from(result.map(|()| ExitCode::SUCCESS))
    }
}

impl Termination for Exit {
    fn report(self) -> ExitCode {
        self.outcome.unwrap_or_else(|error| {
            if is_a_closed_stdout(&error) {
                return self.on_broken_pipe.into();
            }
            let layout = Layout {
                is_brief: !is_a_bug(&error, 0),
                color: self.color,
                has_lines: policy::of_the_environment() == Some(BacktracePolicy::Always),
                is_for_exit: true,
                ..Layout::default()
            };
            Report { layout, ..error.report() }.eprint();
            error.exit_code().into()
        })
    }
}

/// Whether the reader of our output has gone. A socket or a child that hangs up is a failure like any other.
fn is_a_closed_stdout(error: &Error) -> bool {
    is_a_broken_pipe(error) && stdout::has_closed()
}

fn is_a_broken_pipe(error: &Error) -> bool {
    const EPIPE: i32 = 32;
    let mut io_errors = error.chain().filter_map(|link| link.downcast_ref::<io::Error>());
    // Transparent wrappers, and crates such as csv, pass on the text of an `io::Error` but not the value.
    let has_its_text = || {
        cfg!(unix)
            && text::of(&error.root_cause()) == text::of(&io::Error::from_raw_os_error(EPIPE))
    };
    (io_errors.any(|error| error.kind() == io::ErrorKind::BrokenPipe) || has_its_text())
        && !error.is::<ExternalServiceError>()
}

/// Whether somebody declared it a bug, or one of its members if it is an aggregate.
fn is_a_bug(error: &Error, depth: usize) -> bool {
    if error.is_operational() || error.description().details.is_presumed_a_bug {
        return false;
    }
    if !error.class().is_operational() || depth == MAX_MEMBER_DEPTH {
        return true;
    }
    let mut by_members = None;
    walk_parts::visit(error.carrier.found(), &mut by_members, move |by_members, _, part| {
        let members = contents::members(part);
        if !members.is_empty() {
            *by_members = Some(members.iter().any(|member| is_a_bug(member, depth + 1)));
        }
        Flow::go_in_if(members.is_empty())
    });
    by_members.unwrap_or(true)
}
