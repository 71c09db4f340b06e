//! What OpenTelemetry and Sentry make of our events.

use crate::servers::{Sink, capture_logs};
use apperr::{DatabaseError, Error, ItemNotFoundError, prelude::*};
use opentelemetry::trace::TracerProvider;
use opentelemetry_appender_tracing::layer::OpenTelemetryTracingBridge;
use opentelemetry_sdk::logs::{InMemoryLogExporter, SdkLoggerProvider};
use opentelemetry_sdk::trace::{InMemorySpanExporter, SdkTracerProvider};
use sentry_core::protocol::{Event, Level};
use sentry_core::test::with_captured_events;
use sentry_tracing::{BreadcrumbLayer, ErrorLayer};
use std::sync::Mutex;
use tracing_subscriber::{filter::LevelFilter, fmt, prelude::*};

#[derive(Debug, NamedError)]
#[named(backtrace = always)]
#[error("the order was lost")]
struct OrderLost(#[named(log)] u8, #[source] DatabaseError);

#[inline(never)]
fn lose_an_order() -> Error {
    err!(OrderLost(7, DatabaseError::new().with_cause("pool dry"))).context("checking out")
}

fn exceptions<'a>(event: &'a Event<'_>) -> Vec<(&'a str, &'a str)> {
    event.exception.iter().map(|it| (it.ty.as_str(), it.value.as_deref().unwrap())).collect()
}

const CHAIN: [(&str, &str); 3] = [
    ("Error", "pool dry"),
    ("DatabaseError", "database error"),
    ("OrderLost", "the order was lost"),
];

#[test]
fn one_event_serves_every_reader_in_any_order() {
    static JSON: Mutex<Vec<u8>> = Mutex::new(Vec::new());
    static TEXT: Mutex<Vec<u8>> = Mutex::new(Vec::new());
    capture_logs();
    for order in [[0, 1, 2, 3, 4], [4, 3, 2, 1, 0], [1, 3, 0, 4, 2], [2, 4, 0, 3, 1]] {
        let (spans, records) = (InMemorySpanExporter::default(), InMemoryLogExporter::default());
        let tracer = SdkTracerProvider::builder().with_simple_exporter(spans.clone()).build();
        let logger = SdkLoggerProvider::builder().with_simple_exporter(records.clone()).build();
        let layers = order.map(|index| match index {
            0 => tracing_opentelemetry::layer().with_tracer(tracer.tracer("test")).boxed(),
            1 => ErrorLayer::new().boxed(),
            2 => OpenTelemetryTracingBridge::new(&logger).boxed(),
            3 => fmt::layer().json().with_writer(|| Sink(&JSON)).boxed(),
            _ => fmt::layer().with_ansi(false).with_writer(|| Sink(&TEXT)).boxed(),
        });
        let events = with_captured_events(|| {
            let _guard = tracing::subscriber::set_default(
                tracing_subscriber::registry().with(Vec::from(layers)),
            );
            tracing::info_span!("request").in_scope(|| apperr::tracing::log(&lose_an_order()));
        });
        assert_eq!(exceptions(&events[0]), CHAIN);

        let record = &records.get_emitted_logs().unwrap()[0].record;
        assert_eq!(record.body(), Some(&"the order was lost".to_owned().into()));
        let keys: Vec<_> = record.attributes_iter().map(|(key, _)| key.as_str()).collect();
        assert!(
            ["exception.type", "exception.message", "stack"].iter().all(|it| keys.contains(it))
        );

        let span = &spans.get_finished_spans().unwrap()[0];
        let attribute = |key: &str| {
            let mut attributes = span.events[0].attributes.iter();
            attributes.find(|it| it.key.as_str() == key).unwrap().value.to_string()
        };
        assert_eq!(span.events[0].name, "the order was lost");
        assert_eq!(attribute("exception.type"), "OrderLost");
        assert_eq!(attribute("exception.message"), "the order was lost");
        assert!(attribute("exception.stacktrace").contains("pool dry"));
        assert!(attribute("stack").contains("lose_an_order"));

        for log in [&JSON, &TEXT] {
            let log = String::from_utf8(std::mem::take(&mut *log.lock().unwrap())).unwrap();
            let counts = ["\n", "lose_an_order", "pool dry"].map(|it| log.matches(it).count());
            assert_eq!(counts, [1; 3], "{log}");
        }
    }
}

#[test]
fn with_no_span_a_bug_is_still_an_exception_and_a_404_is_not() {
    capture_logs();
    let events = with_captured_events(|| {
        let errors = ErrorLayer::new().with_filter(LevelFilter::ERROR);
        let subscriber = tracing_subscriber::registry().with(errors).with(BreadcrumbLayer::new());
        let _guard = tracing::subscriber::set_default(subscriber);
        apperr::tracing::log(&ItemNotFoundError::new(7, "user").into());
        apperr::tracing::log(&lose_an_order());
    });
    assert_eq!((events.len(), exceptions(&events[0])), (1, CHAIN.into()));
    assert_eq!(events[0].breadcrumbs[0].message.as_deref(), Some("user 7 was not found"));
}

#[test]
fn an_event_for_sentry_has_classes_frames_and_tags() {
    let events = with_captured_events(|| {
        sentry_core::capture_event(apperr::sentry::event(&lose_an_order()));
    });
    let event = &events[0];
    assert_eq!((exceptions(event), event.level), (CHAIN.into(), Level::Error));
    let frames = &event.exception[2].stacktrace.as_ref().unwrap().frames;
    assert!(frames.last().unwrap().function.as_ref().unwrap().ends_with("lose_an_order"));
    assert_eq!(
        (&*event.tags["code"], &*event.tags["lineage"]),
        ("ORDER_LOST", "suite.OrderLost,apperr.AppError")
    );
    assert_eq!(event.extra["log_fields"]["0"], 7);
    assert_eq!(event.extra["contexts"][0]["message"], "checking out");
    assert_eq!(apperr::sentry::event(&ItemNotFoundError::new(7, "user").into()).level, Level::Info);
}

#[test]
fn opentelemetry_gets_no_exception_for_a_4xx() {
    capture_logs();
    let exporter = InMemorySpanExporter::default();
    let provider = SdkTracerProvider::builder().with_simple_exporter(exporter.clone()).build();
    let layer = tracing_opentelemetry::layer().with_tracer(provider.tracer("test"));
    tracing::subscriber::with_default(tracing_subscriber::registry().with(layer), || {
        let error = ItemNotFoundError::new(7, "user").into();
        tracing::info_span!("request").in_scope(|| apperr::tracing::log(&error));
    });

    let span = &exporter.get_finished_spans().unwrap()[0];
    assert_eq!(span.events[0].name, "user 7 was not found");
    let mut attributes = span.attributes.iter().chain(&span.events[0].attributes);
    assert!(!attributes.any(|it| it.key.as_str().starts_with("exception")), "{span:?}");
    assert_eq!(span.status, opentelemetry::trace::Status::Unset);
}

#[test]
fn sentry_groups_errors_without_a_stack_by_their_line() {
    #[derive(Debug, NamedError)]
    #[named(status = 403, backtrace = never)]
    #[error("user {0} is not allowed")]
    struct Denied(u8);

    let fingerprint = |error: Error| apperr::sentry::event(&error).fingerprint;
    let [first, same_line] = [1, 2].map(|user| fingerprint(err!(Denied(user))));
    assert_eq!(first, same_line);
    assert_ne!(first, fingerprint(err!(Denied(1))));
    assert_eq!(*fingerprint(lose_an_order()), ["{{ default }}", "ORDER_LOST"]);
}

#[test]
fn a_huge_error_fits_sentrys_limit_and_keeps_its_own_stack() {
    let long = || "\u{1}".repeat(17_000);
    let members: Vec<_> = (0..40).map(|_| err!("{}", long()).context(long())).collect();
    let batch = DatabaseError::new().with_cause(apperr::AggregateError::new(members));
    let chain = (0..20).fold(err!(OrderLost(7, batch)), |error, _| {
        error.or_raise(|| DatabaseError::new().with_message(long()))
    });
    let aggregate = apperr::AggregateError::new((0..100).map(|_| err!("{}", "x".repeat(20_000))));

    let events = [chain, aggregate.into()].map(|error| apperr::sentry::event(&error));
    assert!(events.iter().all(|event| serde_json::to_vec(event).unwrap().len() < 600_000));
    let frames = &events[0].exception.last().unwrap().stacktrace.as_ref().unwrap().frames;
    assert!(frames.iter().any(|frame| frame.function.is_some()));
    assert!(events[1].extra.contains_key("members"));
}
