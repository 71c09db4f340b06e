//! HTTP status codes, without a dependency on an HTTP crate.

pub(crate) const fn is_error(status: u16) -> bool {
    matches!(status, 400..=599)
}

/// The reason phrase that IANA registers for an error status, or one for its family.
pub(crate) const fn reason(status: u16) -> &'static str {
    match status {
        400 => "Bad Request",
        401 => "Unauthorized",
        402 => "Payment Required",
        403 => "Forbidden",
        404 => "Not Found",
        405 => "Method Not Allowed",
        406 => "Not Acceptable",
        407 => "Proxy Authentication Required",
        408 => "Request Timeout",
        409 => "Conflict",
        410 => "Gone",
        411 => "Length Required",
        412 => "Precondition Failed",
        413 => "Content Too Large",
        414 => "URI Too Long",
        415 => "Unsupported Media Type",
        416 => "Range Not Satisfiable",
        417 => "Expectation Failed",
        421 => "Misdirected Request",
        422 => "Unprocessable Content",
        423 => "Locked",
        424 => "Failed Dependency",
        425 => "Too Early",
        426 => "Upgrade Required",
        428 => "Precondition Required",
        429 => "Too Many Requests",
        431 => "Request Header Fields Too Large",
        451 => "Unavailable For Legal Reasons",
        500 => "Internal Server Error",
        501 => "Not Implemented",
        502 => "Bad Gateway",
        503 => "Service Unavailable",
        504 => "Gateway Timeout",
        505 => "HTTP Version Not Supported",
        506 => "Variant Also Negotiates",
        507 => "Insufficient Storage",
        508 => "Loop Detected",
        511 => "Network Authentication Required",
        _ if !is_error(status) => "Unexpected Status",
        ..500 => "Client Error",
        _ => "Server Error",
    }
}

/// Whether the same request may succeed later, going by the status alone.
pub(crate) const fn is_retryable(status: u16) -> bool {
    matches!(status, 408 | 429 | 500 | 502 | 503 | 504)
}

/// The built-in class that means the same as `status`, if there is one.
#[cfg(feature = "serde")]
pub(crate) fn class_for(status: u16) -> Option<&'static crate::Class> {
    use super::*;
    use crate::Class;

    Some(match status {
        400 | 422 => Class::of::<ValidationError>(),
        401 => Class::of::<NotAuthenticatedError>(),
        403 => Class::of::<NotAuthorizedError>(),
        404 | 410 => Class::of::<NotFoundError>(),
        408 | 504 => Class::of::<TimeoutError>(),
        409 => Class::of::<ConflictError>(),
        429 => Class::of::<RateLimitError>(),
        501 => Class::of::<NotImplementedError>(),
        503 => Class::of::<UnavailableError>(),
        _ => return None,
    })
}
