use crate::logged;
use apperr::reqwest::check;
use apperr::{Error, HttpError, NotFoundError, Problem, prelude::*};
use std::io::{Read, Write};
use std::net::TcpListener;
use std::time::Duration;

/// The URL, with secrets, of a server that answers one request by writing to its socket.
fn serve(answer: impl FnOnce(&mut dyn Write) -> std::io::Result<()> + Send + 'static) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url =
        format!("http://ada:SECRET@{}/carts?key=SECRET(1)#SECRET", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        let mut socket = listener.accept()?.0;
        let _ = socket.read(&mut [0; 4096])?;
        answer(&mut socket)
    });
    url
}

fn reply(status: u16, body: &str) -> String {
    let text = format!("HTTP/1.1 {status} X\r\ncontent-length: {}\r\n\r\n{body}", body.len());
    serve(move |socket| socket.write_all(text.as_bytes()))
}

fn get(url: &str) -> reqwest::RequestBuilder {
    apperr::classify::<reqwest::Error>(apperr::reqwest::rule);
    reqwest::Client::builder().no_proxy().build().unwrap().get(url)
}

#[tokio::test]
async fn each_failure_has_its_class_and_no_secret_of_the_url_is_logged() {
    #[derive(Debug, thiserror::Error)]
    #[error("the call failed: {0}")]
    struct Quoting(#[source] reqwest::Error);

    let closed = format!(
        "http://{}/carts?key=SECRET",
        TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap()
    );
    let slow = serve(|_| {
        std::thread::sleep(Duration::from_secs(2));
        Ok(())
    });
    let send = async |url: &str| get(url).send().await;
    let failures: [(Error, &str, bool); 6] = [
        (send(&closed).await.unwrap_err().into(), "NetworkError", true),
        (Quoting(send(&serve(|_| Ok(()))).await.unwrap_err()).into(), "NetworkError", true),
        (
            get(&slow).timeout(Duration::from_millis(50)).send().await.unwrap_err().into(),
            "TimeoutError",
            true,
        ),
        (
            send(&reply(401, "")).await.unwrap().error_for_status().unwrap_err().into(),
            "HttpError",
            false,
        ),
        (
            send(&reply(200, "{")).await.unwrap().json::<u8>().await.unwrap_err().into(),
            "HttpError",
            false,
        ),
        (
            send("ftp://127.0.0.1/carts?key=SECRET").await.unwrap_err().into(),
            "InternalError",
            false,
        ),
    ];
    for (error, name, is_retryable) in failures {
        assert_eq!((error.name(), error.is_retryable()), (name, is_retryable), "{error:?}");
        let error = Error::from(error.context("calling").shared());
        let text = logged(&error) + &serde_json::to_string(&apperr::Record::from(&error)).unwrap();
        assert!(text.contains("/carts") && !text.contains("SECRET"), "{text}");
    }
}

#[tokio::test]
async fn check_gives_the_response_or_the_remote_error() {
    let call = async |url: String| get(&url).send().await.unwrap();
    assert_eq!(check(call(reply(200, "fine")).await).await.unwrap().text().await.unwrap(), "fine");

    let response = call(reply(404, r#"{"detail":"no cart"}"#)).await;
    let (error, line) = (check(response).await.unwrap_err(), line!());
    assert!(error.is::<NotFoundError>() && error.to_string() == "no cart");
    assert_eq!((error.location().line(), Problem::from(&error).status()), (line, 502));
    assert_eq!(error.downcast_ref::<HttpError>().unwrap().service(), "127.0.0.1");

    let broken = serve(|socket| socket.write_all(b"HTTP/1.1 404 X\r\ncontent-length: 9\r\n\r\n{"));
    let error = check(call(broken).await).await.unwrap_err();
    assert!(error.is::<NotFoundError>() && error.caused_by::<NotFoundError>());
    assert!(error.find::<reqwest::Error>().is_some() && !logged(&error).contains("SECRET"));
}

#[tokio::test]
async fn check_stops_reading_at_a_mebibyte() {
    let flood = serve(|socket| {
        socket.write_all(b"HTTP/1.1 503 X\r\ncontent-length: 999999999999\r\n\r\n")?;
        (0..1024).try_for_each(|_| socket.write_all(&[b'x'; 1 << 16]))
    });
    let error = check(get(&flood).send().await.unwrap()).await.unwrap_err();
    assert!(format!("{error:#}").contains("over the limit of 1 MiB"), "{error:#}");
    assert_is!(error, apperr::UnavailableError);
}

#[tokio::test]
async fn check_gives_up_on_a_reply_that_drips() {
    let drip = serve(|socket| {
        socket.write_all(b"HTTP/1.1 503 X\r\ncontent-type: text/event-stream\r\n\r\n")?;
        (0..600).try_for_each(|_| {
            std::thread::sleep(Duration::from_millis(100));
            socket.write_all(b": ping\n\n")
        })
    });
    let error = check(get(&drip).send().await.unwrap()).await.unwrap_err();
    assert!(format!("{error:#}").contains("the body did not end within 5s"), "{error:#}");
    assert_is!(error, apperr::UnavailableError);
}

#[tokio::test]
async fn a_body_that_breaks_off_is_retryable_and_a_corrupt_one_is_not() {
    for (rest, is_retryable) in [
        ("content-length: 9\r\n\r\n1", true),
        ("transfer-encoding: chunked\r\n\r\nno size\r\n", false),
    ] {
        let url =
            serve(move |socket| socket.write_all(format!("HTTP/1.1 200 X\r\n{rest}").as_bytes()));
        let error = Error::from(get(&url).send().await.unwrap().bytes().await.unwrap_err());
        assert_eq!(error.is_retryable(), is_retryable, "{error:#}");
    }
}

/// The suite's reqwest has no TLS. `tests/versions/reqwest.rs` makes real handshakes.
#[tokio::test]
async fn a_rejected_certificate_is_not_retryable_whatever_the_url_says() {
    for (reason, is_retryable) in
        [("invalid peer certificate: Expired", false), ("handshake eof", true)]
    {
        let refuse = tower::util::MapResultLayer::new(move |_| Err(tower::BoxError::from(reason)));
        let client = reqwest::Client::builder().no_proxy().connector_layer(refuse).build().unwrap();
        let url = serve(|_| Ok(())).replace("carts", "certificates");
        let error = client.get(url).send().await.classify(apperr::reqwest::rule).unwrap_err();
        assert_eq!((error.name(), error.is_retryable()), ("NetworkError", is_retryable));
    }
}
