//! The hook that reshapes the response to a failure.

use crate::integrations::http::PROBLEM_JSON;
use crate::{Error, Problem};
use http::header::{CONTENT_LENGTH, CONTENT_TYPE};
use http::request::Parts;
use http::{HeaderValue, Response};
use serde::Serialize;
use std::any::TypeId;
use std::string::String;
use std::sync::Arc;
use std::vec::Vec;

/// It gives `None` if its body can't be written.
pub(crate) type Hook =
    Arc<dyn Fn(&Parts, &Error, Response<Problem>) -> Option<Response<Vec<u8>>> + Send + Sync>;

/// What `map_response` may return as a body. Each has the content type that it is sent with, unless
/// the hook sets another.
///
/// | Type | Content type |
/// |---|---|
/// | [`Problem`] | `application/problem+json` |
/// | `serde_json::Value` | `application/json` |
/// | `String`, `&'static str` | `text/plain; charset=utf-8` |
/// | `Vec<u8>` | `application/octet-stream` |
/// | `()` | none, and no body |
/// | `Option` of one of those | its own, or none |
#[diagnostic::on_unimplemented(
    message = "`map_response` can't send `{Self}` as a body",
    label = "not a body",
    note = "for a value that implements `Serialize`, write `serde_json::json!(value)`",
    note = "a body is a `Problem`, a `serde_json::Value`, a `String`, a `&'static str`, a `Vec<u8>`, `()`, or an `Option` of one"
)]
pub trait ResponseBody: sealed::Encode {}

#[diagnostic::do_not_recommend]
impl<B: sealed::Encode> ResponseBody for B {}

mod sealed {
    pub trait Encode {
        /// The content type and the bytes.
        fn encode(self) -> Option<(Option<&'static str>, std::vec::Vec<u8>)>;
    }
}

macro_rules! encode {
    ($($body:ty: $content_type:expr, |$it:pat_param| $bytes:expr;)*) => {$(
        impl sealed::Encode for $body {
            fn encode(self) -> Option<(Option<&'static str>, Vec<u8>)> {
                let $it = self;
                Some(($content_type, $bytes))
            }
        }
    )*};
}

encode! {
    Problem: Some("application/problem+json"), |it| it.to_body();
    serde_json::Value: Some("application/json"), |it| serde_json::to_vec(&it).ok()?;
    String: Some("text/plain; charset=utf-8"), |it| it.into();
    &'static str: Some("text/plain; charset=utf-8"), |it| it.into();
    Vec<u8>: Some("application/octet-stream"), |it| it;
    (): None, |()| Vec::new();
}

impl<B: sealed::Encode> sealed::Encode for Option<B> {
    fn encode(self) -> Option<(Option<&'static str>, Vec<u8>)> {
        self.map_or_else(|| ().encode(), B::encode)
    }
}

/// Any value, as JSON.
struct Json<B>(B);

impl<B: Serialize + 'static> sealed::Encode for Json<B> {
    fn encode(self) -> Option<(Option<&'static str>, Vec<u8>)> {
        let is_problem = TypeId::of::<B>() == TypeId::of::<Problem>();
        let content_type = if is_problem { "application/problem+json" } else { "application/json" };
        Some((Some(content_type), serde_json::to_vec(&self.0).ok()?))
    }
}

pub(crate) fn of_body<B: Serialize + 'static>(
    hook: impl Fn(&Parts, &Error, Problem) -> B + Send + Sync + 'static,
) -> Hook {
    of_response(move |request, error, response| {
        response.map(|problem| Json(hook(request, error, problem)))
    })
}

pub(crate) fn of_response<B: ResponseBody>(
    hook: impl Fn(&Parts, &Error, Response<Problem>) -> Response<B> + Send + Sync + 'static,
) -> Hook {
    Arc::new(move |request, error, response| {
        let (mut head, body) = hook(request, error, response).into_parts();
        let (content_type, body) = body.encode()?;
        head.headers.remove(CONTENT_LENGTH);
        if head.headers.get(CONTENT_TYPE).is_none_or(|set| set == PROBLEM_JSON) {
            head.headers.remove(CONTENT_TYPE);
            head.headers
                .extend(content_type.map(|it| (CONTENT_TYPE, HeaderValue::from_static(it))));
        }
        Some(Response::from_parts(head, body))
    })
}
