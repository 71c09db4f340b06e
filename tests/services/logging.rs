use crate::servers::{Sink, capture_logs, event};
use apperr::{ItemNotFoundError, prelude::*};
use serde_json::{Value, json};
use std::sync::Mutex;

#[test]
fn one_event_holds_all_that_is_known() {
    #[derive(Debug, NamedError)]
    #[named(status = 503, retryable = true, help = "check the pool", backtrace = always)]
    #[error("the pool is dry")]
    struct Dry(#[named(public)] u8, #[named(log)] &'static str, #[source] std::io::Error);

    capture_logs();
    let (error, line) = (err!(Dry(3, "primary", std::io::Error::other("refused"))), line!());
    apperr::tracing::log(&error.context("first").context("second"));

    let mut fields = event("the pool is dry")["fields"].take();
    let mut take =
        |name| fields.as_object_mut().unwrap().remove(name).unwrap().as_str().unwrap().to_owned();
    assert!(take("location").starts_with(&format!("{}:{line}:", file!())));
    assert!(take("stack").contains("one_event_holds_all_that_is_known"));
    let contexts: Value = take("contexts").parse().unwrap();
    assert_eq!(
        (&contexts[1]["message"], &contexts[1]["location"]["line"]),
        (&json!("second"), &json!(line + 1))
    );
    let expected = json!({
        "message": "the pool is dry", "name": "Dry", "error.type": "Dry", "code": "DRY", "status": 503,
        "operational": true, "retryable": true, "log.exception": "the pool is dry",
        "help": "check the pool", "causes": r#"[{"message":"refused"}]"#, "fields": r#"{"0":3,"1":"primary"}"#,
    });
    assert_eq!(fields, expected);
}

#[test]
fn the_level_follows_the_status() {
    #[derive(Debug, NamedError)]
    #[error("level of {0} {1}")]
    struct Any(#[named(status)] u16, #[named(operational)] bool);

    capture_logs();
    for (status, operational, level) in [
        (400, true, "INFO"),
        (404, true, "INFO"),
        (401, true, "WARN"),
        (403, true, "WARN"),
        (429, true, "WARN"),
        (404, false, "ERROR"),
        (503, true, "ERROR"),
    ] {
        apperr::tracing::log(&Any(status, operational).into());
        assert_eq!(event(&format!("level of {status} {operational}"))["level"], level);
    }
}

#[test]
fn hostile_text_stays_on_one_line_of_a_plain_log() {
    static LOG: Mutex<Vec<u8>> = Mutex::new(Vec::new());
    const HOSTILE: &str = "a\nERROR forged\r\x1b[2J";
    capture_logs();
    let subscriber = tracing_subscriber::fmt().with_ansi(false).with_writer(|| Sink(&LOG)).finish();
    let error = err!(ItemNotFoundError::new(HOSTILE, HOSTILE).with_cause(HOSTILE)).context(HOSTILE);
    tracing::subscriber::with_default(subscriber, || apperr::tracing::log(&error));
    let log = String::from_utf8(LOG.lock().unwrap().clone()).unwrap();
    assert!(log.lines().count() == 1 && !log.contains(['\r', '\x1b']), "{log}");
}

#[test]
fn a_plain_log_has_each_text_once_though_one_quotes_the_next() {
    static LOG: Mutex<Vec<u8>> = Mutex::new(Vec::new());

    #[derive(Debug, thiserror::Error)]
    #[error("the driver said: {0}")]
    struct Driver(#[source] std::io::Error);

    #[derive(Debug, NamedError)]
    #[error("the query failed: {0}")]
    struct Query(#[source] apperr::DatabaseError);

    capture_logs();
    let failure = || {
        let driver = Driver(std::io::Error::other("no such table"));
        Query(apperr::DatabaseError::new().with_message("no luck").with_cause(driver))
    };
    for error in [err!(failure()), err!(apperr::AggregateError::new([failure()]))] {
        let subscriber = tracing_subscriber::fmt().with_writer(|| Sink(&LOG)).finish();
        tracing::subscriber::with_default(subscriber, || apperr::tracing::log(&error));
        let log = String::from_utf8(std::mem::take(&mut *LOG.lock().unwrap())).unwrap();
        let texts = ["the query failed", "no luck", "the driver said", "no such table"];
        assert_eq!(texts.map(|it| log.matches(it).count()), [1; 4], "{log}");
        assert!(log.contains("DATABASE_ERROR"), "{log}");
    }
}
