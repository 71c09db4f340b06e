//! hyper, whose error neither axum, reqwest nor tonic exports. So it is known by its message.

/// The connection failed while the body of a request or a response was being read.
pub(crate) const BROKEN_BODY: &str = "error reading a body from connection";
