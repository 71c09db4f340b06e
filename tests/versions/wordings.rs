//! Each wording by which masking knows another crate's error, against that crate.
//!
//! Only the text of each error is raised, so its type can't hide that a wording has changed.

use actix_web::{FromRequest, test::TestRequest, web};
use apperr::Error;
use axum::body::{Body, HttpBody};
use axum::extract::rejection::PathRejection;
use axum::extract::{Form, FromRequest as _, Json, Path, Query, Request};
use serde::Deserialize;
use std::fmt::{Debug, Display};
use std::future::poll_fn;
use std::io::{Read, Write};
use std::net::TcpListener;
use std::pin::Pin;
use std::process::Command;
use tower::ServiceExt;
use validator::Validate;

const SECRET: &str = "SECRET";

/// Checks that `text` loses its secret, however often it is quoted, and keeps `kept`.
#[track_caller]
fn assert_masked(text: impl Display, kept: &str) {
    let mut text = text.to_string();
    assert!(text.contains(SECRET), "there is nothing to mask in {text}");
    for _ in 0..3 {
        let shown = Error::msg(format!("in \"step\": {text}")).report().brief().to_string();
        assert!(!shown.contains(SECRET) && shown.contains(kept), "{shown}");
        assert!(shown.contains("in \"step\": "), "{shown}");
        text = format!("{text:?}");
    }
}

#[track_caller]
fn assert_masked_in_each_format(error: &(impl Debug + Display), kept: &str) {
    for text in [format!("{error}"), format!("{error:?}"), format!("{error:#?}")] {
        assert_masked(text, kept);
    }
}

#[derive(Debug, Deserialize)]
enum Colour {
    Red,
}

#[derive(Debug, Deserialize)]
#[expect(dead_code)]
struct Choice<T = Colour> {
    it: T,
}

#[test]
fn validator_loses_the_parameters_of_each_check_and_nothing_else() {
    #[derive(Validate)]
    struct Signup {
        #[validate(length(min = 99), email)]
        name: String,
        #[validate(length(min = 99))]
        tags: Vec<String>,
    }

    for value in ["SECRET", "\"}]SECRET\\", "}\nSECRET{"] {
        let errors =
            Signup { name: value.into(), tags: vec![value.into()] }.validate().unwrap_err();
        for kept in ["name", "tags", "length", "email"] {
            assert_masked_in_each_format(&errors, kept);
        }
    }
}

#[tokio::test]
async fn axum_loses_the_value_of_a_body_or_a_query() {
    let form = async |method| {
        let request = Request::builder().method(method).uri("/?it=SECRET");
        let request = request.header("content-type", "application/x-www-form-urlencoded");
        Form::<Choice>::from_request(request.body("it=SECRET".into()).unwrap(), &())
            .await
            .unwrap_err()
    };
    assert_masked_in_each_format(&form("GET").await, "Red");
    assert_masked_in_each_format(&form("POST").await, "Red");
    let uri = "/?it=SECRET".parse().unwrap();
    assert_masked_in_each_format(&Query::<Choice>::try_from_uri(&uri).unwrap_err(), "Red");
    let json = Json::<Choice>::from_bytes(br#"{"it":"SECRET"}"#);
    assert_masked_in_each_format(&json.unwrap_err(), "Red");
}

#[tokio::test]
async fn axum_loses_the_value_of_a_path() {
    async fn check<T: serde::de::DeserializeOwned + Debug + Send + 'static>() {
        let handler = async |path: Result<Path<T>, PathRejection>| {
            let rejection = path.unwrap_err();
            assert_masked_in_each_format(&rejection, "");
            assert_masked(rejection.body_text(), "Invalid URL");
        };
        let router = axum::Router::new().route("/{it}", axum::routing::get(handler));
        let reply = router.oneshot(Request::get("/SECRET").body(Body::empty()).unwrap()).await;
        assert_eq!(reply.unwrap().status(), 200);
    }

    check::<u8>().await;
    check::<(u8,)>().await;
    check::<Choice<u8>>().await;
    check::<Choice<std::net::Ipv4Addr>>().await;
}

#[tokio::test]
async fn actix_loses_the_value_of_a_body_a_query_or_a_path() {
    async fn rejection<T: FromRequest + Debug>(request: TestRequest) -> actix_web::Error {
        let (request, mut payload) = request.param("it", SECRET).to_http_parts();
        T::from_request(&request, &mut payload).await.map_err(Into::into).unwrap_err()
    }

    let json = TestRequest::post().set_json(serde_json::json!({ "it": SECRET }));
    assert_masked(rejection::<web::Json<Choice>>(json).await, "Red");
    assert_masked(web::Query::<Choice>::from_query("it=SECRET").unwrap_err(), "Red");
    assert_masked(rejection::<web::Path<u8>>(TestRequest::get()).await, "u8");
    let handled = web::PathConfig::default().error_handler(|error, _| error.into());
    assert_masked(
        rejection::<web::Path<Colour>>(TestRequest::get().app_data(handled)).await,
        "Red",
    );
}

/// Asks a server of our own, which answers with `reply` and hangs up.
async fn fetch(reply: &'static str) -> reqwest::Result<reqwest::Response> {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}/cart?q=SECRET#SECRET", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        let mut socket = listener.accept().unwrap().0;
        let _ = socket.read(&mut [0; 4096]).unwrap();
        socket.write_all(reply.as_bytes()).unwrap();
    });
    let no_redirect = reqwest::redirect::Policy::custom(|attempt| attempt.error("not followed"));
    reqwest::Client::builder()
        .no_proxy()
        .redirect(no_redirect)
        .build()
        .unwrap()
        .get(url)
        .send()
        .await
}

#[tokio::test]
async fn reqwest_loses_the_query_of_each_kind_of_error() {
    let answer = async |reply| fetch(reply).await.unwrap();
    let url = || "http://127.0.0.1/cart?q=SECRET".parse().unwrap();
    let broken = async || answer("HTTP/1.1 200 OK\r\ncontent-length: 9\r\n\r\n").await;
    let mut body = reqwest::Body::from(broken().await);
    let of_the_body = poll_fn(|cx| Pin::new(&mut body).poll_frame(cx)).await.unwrap().unwrap_err();
    assert!(of_the_body.is_body());

    for error in [
        reqwest::Client::new().get("file:///cart?q=SECRET").build().unwrap_err(),
        fetch("").await.unwrap_err(),
        fetch("HTTP/1.1 302 Found\r\nlocation: /cart?q=SECRET\r\n\r\n").await.unwrap_err(),
        answer("HTTP/1.1 404 Gone\r\n\r\n").await.error_for_status().unwrap_err(),
        answer("HTTP/1.1 500 Oh\r\n\r\n").await.error_for_status().unwrap_err(),
        answer("HTTP/1.1 200 OK\r\n\r\n").await.upgrade().await.unwrap_err().with_url(url()),
        broken().await.bytes().await.unwrap_err().with_url(url()),
        of_the_body.with_url(url()),
    ] {
        assert_masked_in_each_format(&error, "/cart");
    }
}

/// diesel passes this text on as it is. psql refuses the URL before it connects to anything.
#[test]
#[ignore = "needs Debian's postgresql"]
fn libpq_loses_a_password_that_it_cannot_decode() {
    for password in ["SECRET%zz", "a\"SECRET%00"] {
        let mut psql = Command::new("psql");
        psql.arg(format!("postgres://ada:{password}@127.0.0.1/shop")).env("LC_ALL", "C");
        assert_masked(String::from_utf8(psql.output().unwrap().stderr).unwrap(), "percent-encoded");
    }
}
