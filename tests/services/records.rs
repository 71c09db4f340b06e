use crate::disclosure::UserNotFound;
use apperr::{prelude::*, *};
use serde_json::{Value, json};
use std::time::Duration;

const FROZEN: &str = include_str!("../samples/record-v1.json");

fn round_trip(error: &Error) -> Error {
    serde_json::from_str::<Record>(&serde_json::to_string(&Record::from(error)).unwrap())
        .unwrap()
        .into_error()
}

fn behaviour(error: &Error) -> Value {
    json!({
        "text": [error.name(), error.code(), &error.to_string(), &format!("{error:#}"), &format!("{error:?}")],
        "settings": [error.status(), error.is_operational(), error.is_retryable(), error.retry_after(), error.help()],
        "is": [error.is::<AppError>(), error.is::<InternalError>(), error.is::<NotFoundError>(), error.is::<HttpError>()],
        "caused_by": [error.caused_by::<UserNotFound>(), error.caused_by::<TimeoutError>()],
        "origin": [error.location().to_string(), error.backtrace().timestamp(), error.chain().count()],
        "wire": [Problem::from(error), error.remote(), error.field::<Value>("id")],
        "headers": format!("{:?}", http::to_response(error).headers()),
    })
}

#[test]
fn a_restored_error_behaves_as_the_original() {
    let limited = || RateLimitError::new().with_retry_after(Duration::from_millis(1500));
    let reply = || http::from_response(&http::to_response(&err!(UserNotFound { id: 7 })));
    let errors = [
        err!(UserNotFound { id: 7 }).context("first").context("second"),
        err!(UserNotFound { id: 7 }).context("inner").or_raise(limited).context("outer"),
        err!(DatabaseError::new().with_cause(std::io::Error::other("refused"))),
        "x".parse::<u8>().context("parsing").or_raise(TimeoutError::new).unwrap_err(),
        err!(std::fmt::Error),
        Error::from_anyhow(anyhow::Error::new(UserNotFound { id: 7 }).context("wrapped")),
        err!(AggregateError::new([
            err!(limited()),
            err!(ValidationError::new().with_field("a", "b"))
        ])),
        catch_panic(|| panic!("boom")).unwrap_err(),
        reply(),
        reply().forward(),
    ];
    for error in errors {
        let restored = round_trip(&error);
        assert_eq!(behaviour(&restored), behaviour(&error));
        assert_eq!(Record::from(&restored), Record::from(&error));
        assert!(restored.find::<UserNotFound>().is_none());
    }
    assert_eq!(Problem::from(&round_trip(&reply()).forward()).status(), 404);
}

#[test]
fn a_record_of_a_huge_error_is_cut_and_says_so() {
    let error = (0..5000).fold(err!("root"), |error, _| {
        error.context("\u{1}".repeat(500)).or_raise(TimeoutError::new)
    });
    let record = serde_json::to_string(&Record::from(&error)).unwrap();
    assert!(record.len() <= 1 << 20);
    let report = format!("{:?}", round_trip(&error));
    assert!(
        report.contains("(cut: 4900 more causes)") && report.contains("InternalError: root"),
        "{report}"
    );
}

#[test]
fn the_frozen_sample_opens_whole() {
    let record: Record = serde_json::from_str(FROZEN).unwrap();
    let frozen: Value = FROZEN.parse().unwrap();
    assert_eq!(json!(record), frozen);

    let error = record.into_error();
    assert!(error.is::<UnavailableError>() && error.caused_by::<AggregateError>());
    assert_eq!(
        (error.name(), error.retry_after(), error.field("batch")),
        ("ImportFailed", Some(Duration::from_millis(1500)), Some(12))
    );
    assert_eq!(json!(Record::from(&error)), frozen);
}

#[test]
fn unknown_members_are_tolerated_and_other_faults_named() {
    let read = |edit: fn(&mut Value)| {
        let mut record: Value = FROZEN.parse().unwrap();
        edit(&mut record);
        serde_json::from_value::<Record>(record).map(drop).map_err(|error| error.to_string())
    };
    assert_eq!(read(|record| record["later"] = json!({ "a": 1 })), Ok(()));
    assert_eq!(read(|record| record["causes"][0]["later"] = json!(1)), Ok(()));
    assert_eq!(
        read(|record| *record = json!({ "version": 2 })).unwrap_err(),
        "this error record has version 2, but this release of apperr reads only up to 1; upgrade apperr"
    );
    assert!(
        read(|record| record["version"] = json!("1")).unwrap_err().contains("no valid `version`")
    );
    assert!(read(|record| record["status"] = json!(200)).unwrap_err().contains("status 200"));
    assert!(
        read(|record| record["causes"][0]["lineage"] = json!(1))
            .unwrap_err()
            .contains("expected a sequence")
    );
}

#[test]
fn namesakes_in_one_package_are_one_class_after_a_record() {
    mod left {
        #[derive(Debug, apperr::NamedError)]
        #[error("left")]
        pub(super) struct Twin;
    }

    #[derive(Debug, NamedError)]
    #[error("right")]
    struct Twin;

    assert!(!err!(Twin).is::<left::Twin>() && round_trip(&err!(Twin)).is::<left::Twin>());
}

#[test]
fn an_exit_code_is_kept_and_an_older_record_has_1() {
    #[derive(Debug, NamedError)]
    #[named(exit_code = 64)]
    #[error("usage")]
    struct Usage;

    assert_eq!(round_trip(&err!(Usage)).exit_code(), 64);
    assert_eq!(round_trip(&AggregateError::new([Usage, Usage]).into()).exit_code(), 64);
    let mut record: Value = FROZEN.parse().unwrap();
    assert_eq!(
        serde_json::from_value::<Record>(record.clone()).unwrap().into_error().exit_code(),
        1
    );
    record["exit_code"] = json!(0);
    assert!(serde_json::from_value::<Record>(record).unwrap_err().to_string().contains("nonzero"));
}

#[test]
fn the_frozen_sample_with_an_envelope_opens_whole() {
    use tonic_types::StatusExt;

    let mut frozen: Value = include_str!("../samples/record-v1-envelope.json").parse().unwrap();
    let open = |record: &Value| serde_json::from_value::<Record>(record.clone()).unwrap();
    assert_eq!(json!(open(&frozen)), frozen);
    let error = open(&frozen).into_error().forward();
    assert_eq!(error.exit_code(), 75);
    assert_eq!(http::to_response(&error).headers()["allow"], "GET");
    let status = ::tonic::Status::from(error);
    assert_eq!(status.code(), ::tonic::Code::AlreadyExists);
    assert_eq!(status.get_details_error_info().unwrap().metadata["shelf"], "7");

    frozen["envelope"]["withheld"] = true.into();
    assert_eq!(Problem::from(&open(&frozen).into_error().forward()).status(), 502);
}
