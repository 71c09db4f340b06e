//! What travels beside a problem's body.

use serde::{Deserialize, Serialize};
use std::boxed::Box;
use std::collections::BTreeMap;
use std::string::String;
use std::time::Duration;
use std::vec::Vec;

/// Its serialised form is part of the `Record` format: add optional members only.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Envelope {
    /// `Retry-After`, or gRPC's `RetryInfo`. A record has it among the error's settings.
    #[serde(skip)]
    pub(crate) retry_after: Option<Duration>,
    /// The names and values of response headers. A value may not be fit for one.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) headers: Vec<(String, String)>,
    /// Whether the `detail` is `public` text, and so may be shown where a message may not.
    #[serde(rename = "public", skip_serializing_if = "std::ops::Not::not")]
    pub(crate) is_detail_public: bool,
    /// Whether this is the body of a 2xx or a 3xx. It was not written as a failure, so it is never relayed.
    #[serde(rename = "withheld", skip_serializing_if = "std::ops::Not::not")]
    pub(crate) is_withheld: bool,
    /// The gRPC code that the class chose, or that an upstream answered.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) grpc_code: Option<u8>,
    /// What a gRPC upstream that is not ours sent in place of our own `ErrorInfo`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) grpc_info: Option<Box<Info>>,
}

/// A `google.rpc.ErrorInfo`. It has no reason if there was none.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Info {
    pub(crate) reason: String,
    pub(crate) domain: String,
    pub(crate) metadata: BTreeMap<String, String>,
}
