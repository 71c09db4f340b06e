//! Log events under the default policy for stacks. It is a binary of its own because it sets that policy.

use apperr::prelude::*;
use apperr::tools::Annotate;
use apperr::{AggregateError, BacktracePolicy, ConflictError, Error, Record, ValidationError};
use serde_json::{Value, json};
use std::sync::Mutex;
use tracing_subscriber::fmt::MakeWriter;

fn event(error: &Error) -> Value {
    static LOG: Mutex<Vec<u8>> = Mutex::new(Vec::new());
    let subscriber = tracing_subscriber::fmt().json().with_writer(|| LOG.make_writer()).finish();
    tracing::subscriber::with_default(subscriber, || apperr::tracing::log(error));
    serde_json::from_slice(&std::mem::take(&mut *LOG.lock().unwrap())).unwrap()
}

/// A client's mistake takes no stack, and most have only a message. Each of these has one thing more.
#[test]
fn a_4xx_logs_whatever_it_has_besides_its_message() {
    #[derive(Debug, NamedError)]
    #[named(status = 400)]
    enum Mistake {
        #[error("mistake alone")]
        Alone,
        #[error("mistake with context")]
        WithContext,
        #[error("mistake inside a shared error")]
        Shared,
        #[error("mistake in place of another")]
        InPlace,
        #[error("mistake with a source")]
        WithSource(#[source] std::fmt::Error),
        #[error("mistake with our stack")]
        #[named(backtrace = always)]
        WithOurStack,
        #[error("mistake with std's stack")]
        WithStdStack(std::backtrace::Backtrace),
        #[error("mistake with members")]
        WithMembers(#[named(base)] AggregateError),
        #[error("mistake with fields")]
        WithFields(#[named(base)] ValidationError),
    }

    apperr::set_backtrace_policy(BacktracePolicy::Unexpected);
    let extras = |error: Error| {
        let fields = event(&error)["fields"].take();
        assert_eq!(fields["message"], error.to_string());
        assert_eq!(fields["location"], error.location().to_string());
        let all = ["contexts", "causes", "field_errors", "members", "omitted", "stack"];
        all.into_iter().filter(|name| fields.get(name).is_some()).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(extras(err!(Mistake::Alone)), "");
    assert_eq!(extras(err!(Mistake::WithContext).context("trying")), "contexts");
    assert_eq!(extras(err!(err!(Mistake::Shared).context("trying").shared())), "contexts");
    assert_eq!(extras(err!(ConflictError::new()).or_raise(|| Mistake::InPlace)), "causes");
    assert_eq!(extras(err!(Mistake::WithSource(std::fmt::Error))), "causes");
    assert_eq!(extras(err!(Mistake::WithOurStack)), "stack");
    let stack = std::backtrace::Backtrace::force_capture();
    assert_eq!(extras(err!(Mistake::WithStdStack(stack))), "stack");
    let members = AggregateError::new([ConflictError::new()]);
    assert_eq!(extras(err!(Mistake::WithMembers(members))), "members");
    let invalid = ValidationError::new().with_field("email", "is required");
    assert_eq!(extras(err!(Mistake::WithFields(invalid))), "field_errors");

    let pointed = err!(ConflictError::new()).label(4..9, "taken").hint("try db://a:hunter2@b");
    let pointed = pointed.in_source("names.txt", "ada\ngrace");
    let (logged, reported) =
        (event(&pointed)["fields"].take(), apperr::sentry::event(&pointed).extra);
    assert_eq!(logged["labels"], r#"["names.txt:2:1: taken"]"#);
    assert_eq!(logged["hints"], r#"["try db://a:***@b"]"#);
    assert_eq!(
        (&reported["labels"], &reported["hints"]),
        (&json!(["names.txt:2:1: taken"]), &json!(["try db://a:***@b"]))
    );
    assert!(!logged.to_string().contains("grace"));

    let conflict = err!(ConflictError::new().with_message("mistake from a record"));
    let mut record = json!(Record::from(&conflict));
    record["omitted"] = json!({"causes": 3});
    assert_eq!(extras(serde_json::from_value::<Record>(record).unwrap().into_error()), "omitted");
}
