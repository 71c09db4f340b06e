//! `rules::reqwest!`, `rules::reqwest_middleware!` and `check_reqwest!`, with real TLS and gzip.

use apperr::http::check_reqwest;
use apperr::{Error, NetworkError, NotFoundError, UnavailableError, prelude::*, rules};
use reqwest::ClientBuilder;
use reqwest_middleware::Next;
use reqwest_retry::{RetryTransientMiddleware, policies::ExponentialBackoff};
use std::pin::Pin;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Command, Stdio};
use std::time::Duration;

/// The URL, with a secret, of a server that answers one request with `bytes`, and then does `more`.
fn serve(bytes: impl Into<Vec<u8>>, more: fn(&mut TcpStream)) -> String {
    let (listener, bytes) = (TcpListener::bind("127.0.0.1:0").unwrap(), bytes.into());
    let url = format!("http://{}/certificate?key=SECRET", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        let mut socket = listener.accept().unwrap().0;
        let _ = socket.read(&mut [0; 4096]).unwrap();
        socket.write_all(&bytes).unwrap();
        more(&mut socket);
    });
    url
}

fn reply(head: &str, body: &[u8]) -> String {
    serve([format!("HTTP/1.1 {head}\r\n\r\n").as_bytes(), body].concat(), |_| ())
}

fn hold(socket: &mut TcpStream) {
    let _ = socket.read(&mut [0]);
}

#[allow(deprecated, reason = "ring builds far faster than the provider that replaces it")]
fn client() -> ClientBuilder {
    let _ = rustls::crypto::ring::default_provider().install_default();
    reqwest::Client::builder().no_proxy().use_native_tls()
}

async fn fetch(client: ClientBuilder, url: &str) -> Error {
    let number =
        async { client.build()?.get(url).send().await?.error_for_status()?.json::<u8>().await };
    number.await.classify(rules::reqwest!()).unwrap_err()
}

#[tokio::test]
async fn only_what_may_pass_is_retryable() {
    const GZIP_HEAD: &[u8] = b"\x1f\x8b\x08\0\0\0\0\0\0\x03";

    // A timeout puts another layer around the body, and so around its errors.
    for client in [client, || client().timeout(Duration::from_secs(60))] {
        for (url, name, is_retryable) in [
            (serve("", |_| ()), "NetworkError", true),
            (reply("200 X\r\ncontent-length: 9", b"1"), "NetworkError", true),
            (
                reply("200 X\r\ncontent-encoding: gzip\r\ncontent-length: 99", GZIP_HEAD),
                "NetworkError",
                true,
            ),
            (
                reply("200 X\r\ncontent-encoding: gzip\r\ncontent-length: 10", GZIP_HEAD),
                "HttpError",
                false,
            ),
            (reply("200 X\r\ncontent-encoding: gzip", b"this is not gzip"), "HttpError", false),
            (reply("200 X\r\ntransfer-encoding: chunked", b"no size\r\n"), "HttpError", false),
            (reply("200 X", b"{"), "HttpError", false),
            (reply("401 X", b""), "HttpError", false),
            (reply("503 X", b""), "HttpError", true),
            ("ftp://127.0.0.1/?key=SECRET".into(), "InternalError", false),
        ] {
            let error = fetch(client(), &url).await;
            assert_eq!((error.name(), error.is_retryable()), (name, is_retryable), "{error:#}");
            assert!(!format!("{error:?}").contains("SECRET"), "{error:?}");
        }
    }
    let late = fetch(client().timeout(Duration::from_millis(50)), &serve("", hold)).await;
    assert_eq!((late.name(), late.is_retryable()), ("TimeoutError", true));
}

#[tokio::test]
async fn a_rejected_certificate_is_not_retryable_under_either_tls_library() {
    let pem = format!("{}/self-signed.pem", env!("CARGO_TARGET_TMPDIR"));
    let mut make = Command::new("openssl");
    make.args("req -x509 -newkey rsa:2048 -nodes -subj /CN=test".split(' '));
    assert!(make.args(["-keyout", &pem, "-out", &pem]).output().unwrap().status.success());
    let mut server = Command::new("openssl");
    server.args(["s_server", "-www", "-accept", "127.0.0.1:0", "-cert", &pem]);
    let mut server = server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut lines = BufReader::new(server.stdout.take().unwrap()).lines().map(Result::unwrap);
    let url =
        lines.find_map(|line| Some(format!("https://{}", line.strip_prefix("ACCEPT ")?))).unwrap();

    let errors = [fetch(client(), &url).await, fetch(client().use_rustls_tls(), &url).await];
    server.kill().and_then(|()| server.wait()).unwrap();
    for (error, words) in
        errors.iter().zip(["certificate verify failed", "invalid peer certificate"])
    {
        assert!(format!("{error:#}").contains(words), "{error:#}");
        assert!(error.downcast_ref::<NetworkError>().is_some() && !error.is_retryable());
    }
}

/// The URL, with a secret, of a server that answers every request with `reply`, or else never.
fn serve_all(reply: Option<&'static str>) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}/certificate?key=SECRET", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for mut socket in listener.incoming().map(Result::unwrap) {
            let _ = socket.read(&mut [0; 4096]);
            match reply {
                Some(reply) => drop(socket.write_all(reply.as_bytes())),
                None => hold(&mut socket),
            }
        }
    });
    url
}

/// A middleware that reads the response, and so can fail in the ways that sending can't.
fn read_a_number<'a>(
    request: reqwest::Request,
    extensions: &'a mut http::Extensions,
    next: Next<'a>,
) -> Pin<Box<dyn Future<Output = reqwest_middleware::Result<reqwest::Response>> + Send + 'a>> {
    Box::pin(async move {
        next.run(request, extensions).await?.error_for_status()?.json::<u8>().await?;
        Err(reqwest_middleware::Error::middleware(std::fmt::Error))
    })
}

/// Fails behind reqwest-retry, or with `None`, behind no retrying middleware.
async fn fetch_with(retries: Option<u32>, client: ClientBuilder, url: &str) -> Error {
    let mut client = reqwest_middleware::ClientBuilder::new(client.build().unwrap());
    if let Some(retries) = retries {
        let policy = ExponentialBackoff::builder().retry_bounds(Duration::ZERO, Duration::ZERO);
        client = client.with(RetryTransientMiddleware::new_with_policy(policy.build_with_max_retries(retries)));
    }
    apperr::classify(rules::reqwest_middleware!());
    client.with(read_a_number).build().get(url).send().await.unwrap_err().into()
}

#[tokio::test]
async fn a_failure_has_the_same_class_behind_middleware_whether_or_not_it_was_retried() {
    let facts = |error: &Error| (error.name().to_owned(), error.is_retryable(), error.to_string());
    let patient = [
        "",
        "hello\r\n\r\n",
        "HTTP/1.1 302 X\r\nlocation: /?key=SECRET\r\nconnection: close\r\n\r\n",
        "HTTP/1.1 401 X\r\nconnection: close\r\n\r\n",
        "HTTP/1.1 503 X\r\nconnection: close\r\n\r\n",
        "HTTP/1.1 200 X\r\nconnection: close\r\n\r\n{",
        "HTTP/1.1 200 X\r\ncontent-length: 9\r\n\r\n1",
    ];
    let patient = patient.map(|reply| (serve_all(Some(reply)), 60_000));
    let others = [(serve_all(None), 50), ("ftp://127.0.0.1/?key=SECRET".into(), 60_000)];
    for (url, millis) in patient.into_iter().chain(others) {
        let client = || client().timeout(Duration::from_millis(millis));
        let plain = fetch(client(), &url).await;
        for retries in [None, Some(0), Some(2)] {
            let error = fetch_with(retries, client(), &url).await;
            assert_eq!(facts(&error), facts(&plain), "{retries:?}: {error:#}");
            assert!(!format!("{error:?}").contains("SECRET"), "{error:?}");
        }
    }
}

#[tokio::test]
async fn a_middlewares_own_error_gets_no_class() {
    let url = serve_all(Some("HTTP/1.1 200 X\r\nconnection: close\r\n\r\n1"));
    for retries in [None, Some(0)] {
        let error = fetch_with(retries, client(), &url).await;
        assert!(error.is::<apperr::InternalError>(), "{error:?}");
        assert_eq!(error.to_string(), std::fmt::Error.to_string());
    }
}

#[tokio::test]
async fn check_reads_a_failed_reply_and_gives_up_on_one_that_never_ends() {
    let get = async |url: String| client().build().unwrap().get(url).send().await.unwrap();
    let fine = check_reqwest!(get(reply("200 X", b"fine")).await).await.unwrap();
    assert_eq!(fine.text().await.unwrap(), "fine");

    let missing = get(reply("404 X", br#"{"detail":"no cart"}"#)).await;
    let (error, line) = (check_reqwest!(missing).await.unwrap_err(), line!());
    assert!(error.is::<NotFoundError>() && error.to_string() == "no cart");
    assert_eq!(error.location().line(), line);

    let stalled = get(serve("HTTP/1.1 503 X\r\n\r\n", hold)).await;
    // To spawn it shows that the future is `Send`.
    let error = tokio::spawn(check_reqwest!(stalled)).await.unwrap().unwrap_err();
    assert!(error.is::<UnavailableError>() && format!("{error:#}").contains("within 5s"));
}
