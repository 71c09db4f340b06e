//! gRPC's codes and HTTP's statuses.

use crate::Problem;
use crate::named::description::BAD_GATEWAY;
use tonic::Code;

/// The code that `problem` goes out with.
pub(super) fn of(problem: &Problem) -> Code {
    match problem.envelope().grpc_code {
        Some(chosen @ 1..=16) => Code::from_i32(chosen.into()),
        // Clients retry `UNAVAILABLE` without being asked to.
        _ if problem.status() == BAD_GATEWAY && problem.member("retryable") != Some(true) => {
            Code::Internal
        }
        _ => code_for(problem.status()),
    }
}

pub(super) fn code_for(status: u16) -> Code {
    match status {
        400 | 413 | 415 | 422 => Code::InvalidArgument,
        401 => Code::Unauthenticated,
        403 => Code::PermissionDenied,
        404 | 410 => Code::NotFound,
        405 | 501 => Code::Unimplemented,
        408 | 504 => Code::DeadlineExceeded,
        409 => Code::Aborted,
        416 => Code::OutOfRange,
        429 => Code::ResourceExhausted,
        499 => Code::Cancelled,
        502 | 503 => Code::Unavailable,
        500.. => Code::Internal,
        _ => Code::FailedPrecondition,
    }
}

/// The mapping that `google.rpc.Code` documents.
pub(super) fn status_for(code: Code) -> u16 {
    match code {
        Code::Ok => 200,
        Code::InvalidArgument | Code::FailedPrecondition | Code::OutOfRange => 400,
        Code::Unauthenticated => 401,
        Code::PermissionDenied => 403,
        Code::NotFound => 404,
        Code::AlreadyExists | Code::Aborted => 409,
        Code::ResourceExhausted => 429,
        Code::Cancelled => 499,
        Code::Unknown | Code::Internal | Code::DataLoss => 500,
        Code::Unimplemented => 501,
        Code::Unavailable => 503,
        Code::DeadlineExceeded => 504,
    }
}
