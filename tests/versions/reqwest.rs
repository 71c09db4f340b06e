//! `rules::reqwest!`, `rules::reqwest_middleware!` and `check_reqwest!`, with real TLS and gzip.

use apperr::http::check_reqwest;
use apperr::{Error, NetworkError, NotFoundError, UnavailableError, prelude::*, rules};
use reqwest::ClientBuilder;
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

#[tokio::test]
async fn the_error_inside_that_of_reqwest_middleware_is_classed() {
    #[derive(Debug)]
    struct GaveUp(reqwest_middleware::Error);

    impl std::fmt::Display for GaveUp {
        fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            f.write_str("gave up")
        }
    }

    impl std::error::Error for GaveUp {
        fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
            Some(&self.0)
        }
    }

    apperr::classify(rules::reqwest_middleware!());
    let client = reqwest_middleware::ClientBuilder::new(client().build().unwrap()).build();
    let fail = async || client.get(serve("", |_| ())).send().await.unwrap_err();
    let retried = reqwest_middleware::Error::middleware(GaveUp(fail().await));
    for error in [fail().await, retried].map(Error::from) {
        assert!(
            error.is::<NetworkError>() && !format!("{error:?}").contains("SECRET"),
            "{error:?}"
        );
    }
    let own = reqwest_middleware::Error::middleware(std::fmt::Error);
    assert_is!(Error::from(own), apperr::InternalError);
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
