//! The table that all database rules share.

use crate::logged;
use apperr::rules::database::{Failure, answer};
use apperr::{DatabaseError, Error, Problem, Record, prelude::*};
use tonic::{Code, Status};

#[test]
fn each_row_holds_for_the_program_its_log_and_its_clients() {
    for (failure, name, status, is_retryable, is_a_database_error, grpc_code) in [
        (Failure::NoRow, "NotFoundError", 404, false, false, Code::NotFound),
        (Failure::Key, "ConflictError", 409, false, false, Code::Aborted),
        (Failure::Conflict, "ConflictError", 409, false, true, Code::Aborted),
        (Failure::Contention, "DatabaseError", 500, true, true, Code::Internal),
        (Failure::Pool, "UnavailableError", 503, true, false, Code::Unavailable),
        (Failure::NoConnection, "UnavailableError", 503, true, true, Code::Unavailable),
        (Failure::ConnectionLost, "UnavailableError", 503, false, true, Code::Internal),
        (Failure::Timeout, "TimeoutError", 504, false, true, Code::DeadlineExceeded),
        (Failure::Other, "DatabaseError", 500, false, true, Code::Internal),
    ] {
        let rule = |_: &std::fmt::Error| Some(answer(failure, Some("XX123"), Some("secret_key")));
        let error = Err::<(), _>(std::fmt::Error).classify(rule).context("saving").unwrap_err();
        let has_fields = !matches!(failure, Failure::NoRow | Failure::Pool);
        assert_eq!(["XX123", "secret_key"].map(|it| logged(&error).contains(it)), [has_fields; 2]);
        assert_eq!(error.downcast_ref::<DatabaseError>().is_some(), is_a_database_error);

        for error in [Record::from(&error).into_error(), error] {
            assert_eq!(
                (error.name(), error.status(), error.is_retryable()),
                (name, status, is_retryable)
            );
            assert_eq!(error.is::<DatabaseError>(), is_a_database_error, "{failure:?}");

            let problem = Problem::from(&error);
            assert_eq!(
                (problem.status(), problem.member("retryable")),
                (status, Some(is_retryable)),
                "{failure:?}"
            );
            let body = serde_json::to_string(&problem).unwrap().to_lowercase();
            assert!(!["xx123", "secret", "database"].iter().any(|it| body.contains(it)), "{body}");
            assert_eq!(Status::from(error).code(), grpc_code, "{failure:?}");
        }
    }
}

#[test]
fn a_transparent_variant_keeps_the_flag_unless_it_is_private() {
    #[derive(Debug, NamedError)]
    enum ApiError {
        #[error(transparent)]
        Open(Error),
        #[error(transparent)]
        #[named(private)]
        Hidden(Error),
    }

    let flag = |wrap: fn(Error) -> ApiError| {
        let response =
            apperr::http::to_response(&wrap(answer(Failure::Contention, None, None)).into());
        serde_json::from_slice::<serde_json::Value>(response.body()).unwrap()["retryable"].take()
    };
    assert_eq!([flag(ApiError::Open), flag(ApiError::Hidden)], [true, false]);
}

#[test]
fn a_host_that_does_not_resolve_is_no_connection_and_a_bad_certificate_is_neither() {
    use std::io::{Error, ErrorKind};

    let unknown = Error::other("failed to lookup address information: Name or service not known");
    assert_eq!(Failure::of_io(&unknown), Failure::NoConnection);
    assert_eq!(Failure::of_io(&ErrorKind::InvalidData.into()), Failure::Other);
}

#[test]
fn a_shutdown_may_come_after_the_commit() {
    assert_eq!(Failure::of_sqlstate("57P01"), Failure::ConnectionLost);
    assert_eq!(Failure::of_mysql(1053), Failure::ConnectionLost);
}
