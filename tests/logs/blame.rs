//! Whose fault a failure is, and whether to try again.

use crate::capture::{in_actix, lines};
use actix_codec::Decoder;
use actix_web::{error::PayloadError, web::BytesMut};
use apperr::http::{from_response, to_response};
use apperr::{Error, NetworkError, Problem, prelude::*};
use axum::extract::{Multipart, multipart::MultipartError};
use axum::{Router, body::Body, routing::post};
use backon::{ExponentialBuilder, Retryable};
use futures_util::TryStreamExt;
use std::{io, time::Duration};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};

#[tokio::test]
async fn a_client_that_hangs_up_in_mid_upload_is_no_bug_of_ours() {
    async fn field(mut form: Multipart) -> Result<(), MultipartError> {
        form.next_field().await?.unwrap().bytes().await.map(drop)
    }
    let whole = async |body: Body| axum::body::to_bytes(body, 999).await.context("reading");
    let stream = async |body: Body| {
        let chunks = body.into_data_stream().map_err(io::Error::other);
        chunks.try_for_each(async |_| Ok(())).await.map_err(Error::from)
    };
    let app = Router::new()
        .route("/whole", post(whole))
        .route("/stream", post(stream))
        .route("/field", post(async |form| field(form).await.map_err(Error::from)))
        .route("/returned", post(field))
        .layer(apperr::axum::layer().strict());
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let address = listener.local_addr().unwrap();
    tokio::spawn(axum::serve(listener, app).into_future());

    lines();
    for path in ["/whole", "/stream", "/field", "/returned"] {
        let mut client = TcpStream::connect(address).await.unwrap();
        let head = format!(
            "POST {path} HTTP/1.1\r\nhost: a\r\nexpect: 100-continue\r\ncontent-length: 500\r\n\
             content-type: multipart/form-data; boundary=b\r\n\r\n"
        );
        client.write_all(head.as_bytes()).await.unwrap();
        // The server says to continue once the handler is reading.
        assert!(client.read(&mut [0; 99]).await.unwrap() > 0);
        client
            .write_all(b"--b\r\ncontent-disposition: form-data; name=f\r\n\r\nhalf")
            .await
            .unwrap();
        client.shutdown().await.unwrap();
        let _ = client.read_to_end(&mut Vec::new()).await;

        let event = lines().remove(0);
        assert!(event["level"] == "INFO" && event["fields"]["status"] == 400, "{path}: {event}");
    }
}

#[test]
fn any_other_failure_of_a_body_is_still_ours() {
    assert_eq!(Error::from(axum::Error::new(io::Error::other("no disk"))).status(), 500);
}

#[tokio::test]
async fn a_client_reads_none_of_the_text_of_a_payload_error() {
    let broken = || PayloadError::Io(io::Error::other("billing.internal"));
    let returned = actix_web::web::to(move || async move { Err::<String, _>(broken()) });
    let app = actix_web::App::new().route("/", returned).wrap(apperr::actix::middleware());
    let outcome = in_actix(app, "/", "").await;
    assert!(
        !outcome.reply.body().contains("billing")
            && outcome.event().to_string().contains("billing")
    );

    for error in [Error::from(broken()), apperr::actix::from_error(broken())] {
        assert_eq!(Problem::from(&error).detail(), Some("Bad Request"));
        assert!(format!("{error:#}").contains("billing.internal"));
    }
    assert_eq!(Error::from(PayloadError::Overflow).status(), 413);
    assert_eq!(
        Err::<(), _>(broken()).or_raise(|| NetworkError::new("billing")).unwrap_err().status(),
        502
    );
}

#[test]
fn a_payload_error_that_only_actixs_client_makes_is_not_our_callers_fault() {
    // This is the decoder that awc reads a response with.
    let bad_chunk = actix_web::rt::System::new().block_on(async {
        let mut reply =
            BytesMut::from("HTTP/1.1 200 OK\r\ntransfer-encoding: chunked\r\n\r\nzz\r\n");
        let mut codec = actix_http::h1::ClientCodec::default();
        codec.decode(&mut reply).unwrap().unwrap();
        codec.into_payload_codec().decode(&mut reply).unwrap_err()
    });
    for error in [bad_chunk, io::Error::from_raw_os_error(104).into()] {
        assert_eq!(Error::from(error).status(), 500);
    }
    assert_eq!(Error::from(PayloadError::Incomplete(None)).status(), 400);
}

#[test]
fn forward_relays_a_header_of_one_hop_only_with_the_status_that_needs_it() {
    for (status, name) in [(407, "proxy-authenticate"), (426, "upgrade")] {
        let relayed = |status: u16| {
            let reply = http::Response::builder().status(status).header(name, "x").body("");
            to_response(&from_response(&reply.unwrap()).forward()).headers().clone()
        };
        assert_eq!(relayed(status)[name], "x");
        assert_eq!(relayed(status).contains_key("connection"), name == "upgrade");
        assert!(!relayed(404).contains_key(name));
    }
}

/// The loop is that of `docs/services.md`.
#[tokio::test(start_paused = true)]
async fn the_documented_retry_loop_waits_for_the_longer_of_the_two_waits() {
    const ADJUST: &str =
        ".adjust(|error, backoff| Some(backoff?.max(error.retry_after().unwrap_or_default())))";
    assert!(include_str!("../../docs/services.md").contains(ADJUST));

    for (wait, seconds) in
        [("0", 1 + 2 + 4), ("Sun, 06 Nov 1994 08:49:37 GMT", 1 + 2 + 4), ("3", 3 + 3 + 4)]
    {
        let reply =
            http::Response::builder().status(503).header("retry-after", wait).body("").unwrap();
        let start = tokio::time::Instant::now();
        let outcome = (|| async { Err::<(), _>(from_response(&reply)) })
            .retry(ExponentialBuilder::default())
            .when(Error::is_retryable)
            .adjust(|error, backoff| Some(backoff?.max(error.retry_after().unwrap_or_default())))
            .await;
        assert!(outcome.is_err());
        assert_eq!(start.elapsed(), Duration::from_secs(seconds));
    }
}
