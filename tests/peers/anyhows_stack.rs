//! anyhow captures only under `RUST_BACKTRACE`, which it reads once. So each test runs again in a process of its own.

use apperr::{DatabaseError, Error, NamedError, NotFoundError, err};
use std::num::ParseIntError;
use std::process::Command;

/// Whether this is the process in which the test is to run. If not, it has run in another.
fn with_backtraces(setting: &str) -> bool {
    if std::env::var("RUST_LIB_BACKTRACE").as_deref() == Ok(setting) {
        apperr::set_backtrace_policy(apperr::BacktracePolicy::Unexpected);
        return true;
    }
    let mut test = Command::new(std::env::current_exe().unwrap());
    test.args(["--exact", std::thread::current().name().unwrap()]);
    let output = test.env("RUST_LIB_BACKTRACE", setting).output().unwrap();
    let text = String::from_utf8_lossy(&output.stdout);
    assert!(text.contains("1 passed"), "{text}");
    false
}

#[inline(never)]
fn read_gauge() -> anyhow::Error {
    anyhow::Error::new("full".parse::<u8>().unwrap_err()).context("reading the gauge")
}

#[derive(Debug, NamedError)]
enum Api {
    #[error(transparent)]
    #[named(from(anyhow::Error))]
    Listed(Error),
    #[error(transparent)]
    Kept(anyhow::Error),
}

#[derive(Debug, NamedError)]
#[error(transparent)]
#[named(from(ParseIntError = |_| Some(DatabaseError::new().into()), anyhow::Error))]
struct Ruled(Error);

fn first_frame(error: &Error) -> &str {
    error.backtrace().frames()[0].function().unwrap()
}

#[test]
fn it_is_the_one_shown_whichever_way_the_error_came() {
    if with_backtraces("1") {
        for error in [
            Error::from_anyhow(read_gauge()),
            Api::from(read_gauge()).into(),
            Api::Kept(read_gauge()).into(),
            Ruled::from(read_gauge()).into(),
            err!(read_gauge()).or_raise(DatabaseError::new),
            DatabaseError::new().with_cause(err!(read_gauge())).into(),
            Error::from_anyhow(anyhow::Error::from(err!(read_gauge())).context("again")),
        ] {
            assert!(first_frame(&error).ends_with("::read_gauge"), "{error:?}");
            assert_eq!(format!("{error:?}").matches("::read_gauge\n").count(), 1, "{error:?}");
        }
    }
}

#[test]
fn a_stack_of_ours_inside_it_is_further_in() {
    #[inline(never)]
    fn query() -> DatabaseError {
        DatabaseError::new()
    }

    if with_backtraces("1") {
        let error = Error::from_anyhow(anyhow::Error::new(query()).context("loading"));
        assert!(first_frame(&error).ends_with("::query"), "{error:?}");
    }
}

#[test]
fn without_one_a_bug_gets_the_stack_of_its_conversion() {
    if with_backtraces("0") {
        let error = Error::from_anyhow(read_gauge());
        assert!(first_frame(&error).ends_with("the_stack_of_its_conversion"), "{error:?}");
        assert!(!Error::from_anyhow(NotFoundError::new().into()).backtrace().has_stack());
    }
}

#[test]
fn a_box_that_went_through_anyhow_keeps_its_type_and_any_context() {
    let boxed = || anyhow::Error::from_boxed(std::fmt::Error.into());
    assert!(Error::from_anyhow(boxed()).downcast::<std::fmt::Error>().is_ok());
    let error = Error::from_anyhow(boxed().context("printing"));
    assert_eq!(format!("{error:#}"), format!("printing: {}", std::fmt::Error));

    let ours = apperr::err!("no ink").context("printing");
    let line = ours.location().line();
    let back = Error::from_anyhow(anyhow::Error::from_boxed(ours.into()));
    assert_eq!(back.location().line(), line);
    assert!(back.downcast::<apperr::InternalError>().is_ok());
}
