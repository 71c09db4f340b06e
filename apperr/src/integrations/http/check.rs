//! Reads a failed reply whose body is still on its way.

use super::read::receive;
use crate::wire::limits::MAX_LEN;
use crate::wire::reply::UPSTREAM;
use crate::{Backtrace, Error};
use futures_timer::Delay;
use http::{HeaderMap, StatusCode};
use std::boxed::Box;
use std::error::Error as StdError;
use std::format;
use std::future::poll_fn;
use std::pin::{Pin, pin};
use std::task::Poll;
use std::time::Duration;
use std::vec::Vec;

/// How long a whole body may take. A client's read timeout starts anew with each byte.
const PATIENCE: Duration = Duration::from_secs(5);

/// Passes on a `reqwest::Response` of any version, unless its status is 400 or more. Then it reads the
/// body, and fails as [`from_response`](crate::http::from_response) does.
///
/// It stops reading at 1 MiB, or after 5 seconds. If the body broke off or took too long, that is the
/// error's cause.
///
/// ```
/// # #[cfg(feature = "reqwest")] {
/// use apperr::{prelude::*, rules};
///
/// async fn price(client: &reqwest::Client, url: &str) -> apperr::Result<String> {
///     let response = client.get(url).send().await.classify(rules::reqwest!())?;
///     let response = apperr::http::check_reqwest!(response).await?;
///     response.text().await.classify(rules::reqwest!())
/// }
/// # }
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! __check_reqwest {
    ($response:expr $(,)?) => {{
        let (mut response, mut reply) = ($response, $crate::__private::rules::FailedReply::new());
        async move {
            if response.status().as_u16() < 400 {
                return ::core::result::Result::Ok(response);
            }
            while reply.read(async { response.chunk().await.map_err(|it| it.without_url()) }).await
            {
            }
            let host = response.url().host_str();
            $crate::__private::Err(reply.into_error(host, response.status(), response.headers()))
        }
    }};
}

/// As much of a failed reply as has been read.
#[derive(Debug)]
#[doc(hidden)]
pub struct FailedReply {
    /// The caller's line, which is no longer known once a future runs.
    raised_at: Backtrace,
    body: Vec<u8>,
    /// It is only set once there is something to wait for, as the first one starts a thread.
    deadline: Option<Delay>,
    /// Why the body is not whole.
    cut_short: Option<Box<dyn StdError + Send + Sync>>,
}

#[doc(hidden)]
impl FailedReply {
    #[must_use]
    #[track_caller]
    #[expect(clippy::new_without_default, reason = "it is for the macro alone")]
    pub fn new() -> Self {
        Self { raised_at: Backtrace::here(), body: Vec::new(), deadline: None, cut_short: None }
    }

    /// Waits for the next chunk of the body. Returns whether to read on.
    pub async fn read<Chunk: AsRef<[u8]>, E: StdError + Send + Sync + 'static>(
        &mut self,
        chunk: impl Future<Output = Result<Option<Chunk>, E>>,
    ) -> bool {
        match self.in_time(chunk).await {
            Some(Ok(Some(chunk))) => {
                let room = MAX_LEN + 1 - self.body.len();
                self.body.extend(chunk.as_ref().iter().take(room));
                return self.body.len() <= MAX_LEN;
            }
            Some(Ok(None)) => {}
            Some(Err(error)) => self.cut_short = Some(error.into()),
            None => {
                self.cut_short = Some(format!("the body did not end within {PATIENCE:?}").into())
            }
        }
        false
    }

    /// What `work` gives, unless the deadline passes first.
    async fn in_time<T>(&mut self, work: impl Future<Output = T>) -> Option<T> {
        let mut work = pin!(work);
        poll_fn(|context| match work.as_mut().poll(context) {
            Poll::Ready(value) => Poll::Ready(Some(value)),
            Poll::Pending => {
                let deadline = self.deadline.get_or_insert_with(|| Delay::new(PATIENCE));
                Pin::new(deadline).poll(context).map(|()| None)
            }
        })
        .await
    }

    #[must_use]
    pub fn into_error(self, host: Option<&str>, status: StatusCode, headers: &HeaderMap) -> Error {
        let mut reply = receive(host.unwrap_or(UPSTREAM), status, headers, &self.body);
        if let Some(cause) = self.cut_short {
            reply.http = reply.http.map(|http| http.with_cause(cause));
        }
        reply.backtrace = self.raised_at;
        reply.into()
    }
}
