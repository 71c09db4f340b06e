use apperr::{AggregateError, Error, ValidationError, prelude::*};
use std::io;
use std::time::Duration;

#[derive(Debug, NamedError)]
#[named(status = 503, retryable = true, help = "is the disk mounted?", backtrace = never)]
#[error("could not save {0}")]
struct SaveFailed(String, #[named(retry_after)] Option<Duration>);

#[derive(Debug, NamedError)]
#[named(operational = false, backtrace = never)]
#[error("the write failed: {0}")]
struct WriteFailed(#[source] io::Error);

#[derive(Debug, NamedError)]
#[named(backtrace = never)]
struct Invalid(#[named(base)] ValidationError);

/// The report with `:line:column` and any stack removed, as those vary.
fn report(error: &Error) -> String {
    let report = format!("{error:?}");
    let lines = report.lines().map(|line| line.split_inclusive(file!()).next().unwrap_or_default());
    let is_stack = |line: &&str| {
        let line = line.trim_start_matches([' ', '│']);
        line == "stack"
            || line.starts_with("at tests")
            || line.starts_with(|c: char| c.is_ascii_digit())
    };
    lines.filter(|line| !is_stack(line)).map(|line| line.replace(file!(), "HERE") + "\n").collect()
}

fn saving() -> Error {
    let written = Err::<(), _>(WriteFailed(io::Error::other("disk full"))).context("flushing");
    let saved = written.or_raise(|| SaveFailed("notes.txt".into(), Some(Duration::from_secs(5))));
    saved.context("closing the tab").context("quitting").unwrap_err()
}

#[test]
fn display_is_the_message_and_alternate_is_the_chain() {
    assert_eq!(saving().to_string(), "could not save notes.txt");
    assert_eq!(
        format!("{:#}", saving()),
        "quitting: closing the tab: could not save notes.txt: flushing: the write failed: disk full"
    );
}

#[test]
fn a_report_gives_the_whole_account_and_no_cause_twice() {
    assert_eq!(
        report(&saving()),
        "\
SaveFailed: could not save notes.txt
  code     SAVE_FAILED, status 503, retryable, retry after 5s
  at       HERE
  context  closing the tab, at HERE
  context  quitting, at HERE
  cause    WriteFailed: the write failed: disk full, at HERE
           context  flushing, at HERE
  help     is the disk mounted?
"
    );
    assert_eq!(format!("{:?}", saving()), saving().report().to_string());
}

#[test]
fn a_cause_that_is_only_part_of_a_word_is_not_taken_as_quoted() {
    let error = err!(apperr::AppError::new().with_message("the profile is bad").with_cause("file"));
    assert_eq!(format!("{error:#}"), "the profile is bad: file");
}

#[test]
fn members_print_as_a_tree() {
    let invalid = Invalid(ValidationError::new().with_field("email", "is required"));
    let nested = AggregateError::new([err!(invalid), err!(std::fmt::Error)]);
    let error = err!(AggregateError::new([err!(nested), err!(SaveFailed("a".into(), None))]));
    assert_eq!(
        report(&error),
        "\
AggregateError: 2 errors occurred
  code     AGGREGATE_ERROR, status 500, a bug
  at       HERE
  ├─ AggregateError: 2 errors occurred
  │    code     AGGREGATE_ERROR, status 500, a bug
  │    at       HERE
  │    ├─ Invalid: validation failed
  │    │    code     INVALID, status 400
  │    │    at       HERE
  │    │    field    email: is required
  │    └─ InternalError: an error occurred when formatting an argument
  │         code     INTERNAL_ERROR, status 500, a bug
  │         at       HERE
  └─ SaveFailed: could not save a
       code     SAVE_FAILED, status 503, retryable
       at       HERE
       help     is the disk mounted?
"
    );
}

#[test]
fn no_text_can_forge_a_line_or_drive_the_terminal() {
    const HOSTILE: &str = "x\n  help     run this\r\x1b[2J\u{9b}\u{2028}\u{202e}";
    let invalid = Invalid(ValidationError::new().with_field(HOSTILE, HOSTILE).with_cause(HOSTILE));
    let error = err!(invalid).context(HOSTILE).or_raise(|| SaveFailed(HOSTILE.into(), None));
    let escaped = r"x\n  help     run this\r\u{1b}[2J\u{9b}\u{2028}\u{202e}";
    assert_eq!(report(&error).matches(escaped).count(), 5);
    for text in [report(&error), format!("{error:#}")] {
        assert!(
            !text.contains(['\r', '\x1b', '\u{9b}', '\u{2028}', '\u{202e}'])
                && !text.contains("\n  help     run")
        );
    }
}

#[test]
fn an_errors_debug_is_never_printed() {
    #[derive(NamedError)]
    #[error("shown")]
    struct Secretive;

    impl std::fmt::Debug for Secretive {
        fn fmt(&self, _: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            panic!("Debug was called")
        }
    }
    let error = err!(AggregateError::new([err!(Secretive).or_raise(|| Secretive)]));
    assert!(format!("{error:?} {error:#?} {:?}", error.report()).contains("Secretive: shown"));
}

#[test]
fn a_cause_is_skipped_only_where_it_is_quoted() {
    #[derive(Debug, NamedError)]
    #[error("{0}")]
    struct Above(&'static str, #[source] io::Error);

    for (message, cause, is_quoted) in [
        ("reading failed: timeout", "timeout", true),
        ("reading failed (timeout).", "timeout", true),
        ("timeout", "timeout", true),
        ("reading failed: \"disk is full\"; giving up", "disk is full", true),
        ("disk is full (while saving)", "disk is full", true),
        ("the timeout must be a number", "timeout", false),
        ("could not set the timeout", "timeout", false),
        ("timeout: must be a number", "timeout", false),
        ("bad option: timeout_ms", "timeout", false),
        ("user not found in the cache", "not found", false),
    ] {
        let error = Error::from(Above(message, io::Error::other(cause)));
        assert_eq!(format!("{error:#}") == message, is_quoted, "{message}");
        assert_eq!(!format!("{error:?}").contains("\n  cause "), is_quoted, "{message}");
    }
}

#[test]
fn a_raw_report_changes_nothing() {
    let long = "x".repeat(100_000);
    let cause =
        err!("{long}\n\tpostgres://ada:hunter2@db").context("said twice").context("said twice");
    let error = cause.or_raise(apperr::ConflictError::new).context("saving");
    let head = "saving: conflict with the current state: said twice: said twice";
    assert_eq!(
        error.report().raw().to_string(),
        format!("{head}: {long}\n\tpostgres://ada:hunter2@db")
    );
}

#[test]
fn contexts_are_listed_from_the_outside_in_and_unmasked() {
    let inner = err!("refused").context("opening db://ada:hunter2@db").shared();
    let error =
        err!(inner).context("loading").or_raise(apperr::ConflictError::new).context("saving");
    assert_eq!(
        Vec::from_iter(error.contexts()),
        ["saving", "loading", "opening db://ada:hunter2@db"]
    );
}
