//! A marker goes into each place that can hold a secret. It must reach no output that is kept.

use crate::capture::{in_actix, in_axum, lines};
use crate::grammars::{self, MARKER};
use actix_web::{App, web};
use apperr::{
    AggregateError, ConflictError, Error, InvalidParameterError, Problem, Record, ValidationError,
    prelude::*,
};
use axum::extract::rejection::PathRejection;
use axum::extract::{Form, Json, Path, Query};
use axum::{Router, routing::post};
use serde_json::json;
use std::sync::{Arc, Once};
use std::{error::Error as StdError, io};
use validator::Validate;

/// A report, `{:#}`, an event, a record and a Sentry event.
fn outputs(error: &Error) -> [String; 5] {
    lines();
    apperr::tracing::log(error);
    let (record, sentry) = (json!(Record::from(error)), json!(apperr::sentry::event(error)));
    [
        format!("{error:?}"),
        format!("{error:#}"),
        lines()[0].to_string(),
        record.to_string(),
        sentry.to_string(),
    ]
}

#[track_caller]
fn assert_hidden(error: &Error) {
    for output in outputs(error) {
        assert!(!output.contains(MARKER), "{output}");
    }
}

fn set_redactor() {
    static SET: Once = Once::new();
    SET.call_once(|| {
        apperr::set_redactor(|text| {
            assert!(text != "break the redactor");
            match text {
                "print a report" => format!("{:#}", err!("inner")).into(),
                _ => text.replace("bot42:MARKER", "bot***").into(),
            }
        });
    });
}

#[derive(Debug, serde::Deserialize)]
enum Colour {
    Red,
}

#[derive(Debug, serde::Deserialize)]
#[expect(dead_code)]
struct Login {
    pin: Option<u8>,
    colour: Option<Colour>,
}

#[derive(Validate)]
struct Signup {
    #[validate(length(min = 20))]
    password: String,
}

#[derive(Debug, NamedError)]
enum Ours<E: StdError + 'static> {
    #[error("hidden")]
    #[named(status = 400)]
    Source(#[source] E),
    #[error("quoted: {0}")]
    #[named(status = 400)]
    Quoting(#[source] E),
    #[error(transparent)]
    Transparent(E),
}

#[derive(Debug, thiserror::Error)]
enum Theirs<E: StdError + 'static> {
    #[error("quoted: {0}")]
    Quoting(#[source] E),
    #[error("{0:?}")]
    Debugged(E),
    #[error(transparent)]
    Transparent(E),
}

/// One of the ways in which a foreign error becomes an `Error`.
fn raise<E: StdError + Send + Sync + 'static>(rng: &mut fastrand::Rng, error: E) -> Error {
    match rng.u8(..12) {
        0 => error.into(),
        1 => Err::<(), _>(error).or_raise(ConflictError::new).unwrap_err(),
        2 => Err::<(), _>(error).classify(|_: &E| Some(ConflictError::new().into())).unwrap_err(),
        3 => Ours::Source(error).into(),
        4 => Ours::Quoting(error).into(),
        5 => Ours::Transparent(error).into(),
        6 => Theirs::Quoting(error).into(),
        7 => Theirs::Transparent(error).into(),
        8 => io::Error::other(error).into(),
        9 => ConflictError::new().with_cause(Arc::new(error)).into(),
        10 => Error::from_anyhow(anyhow::Error::from(error).context("trying")),
        _ => err!("failed").context(error.to_string()),
    }
}

fn with_a_secret(rng: &mut fastrand::Rng, client: &reqwest::Client) -> Error {
    #[derive(Debug, NamedError)]
    #[named(status = 400)]
    #[error("fields")]
    struct Fields(
        #[named(public)] String,
        #[named(log)] Vec<String>,
        #[named(header = "link")] String,
    );

    let urls = [
        "postgres://ada:MARKER@db/x",
        "ada:MARKER@db",
        "api/v1?token=MARKER",
        "/bot42:MARKER/send",
    ];
    let url = rng.choice(urls).unwrap().to_owned();
    let body = br#"{"pin":"a\", expected `MARKER"}"#;
    match rng.u8(..10) {
        0 => raise(rng, io::Error::other(url)),
        1 => Fields(url.clone(), vec![url.clone()], url + "\n").into(),
        2 => ValidationError::new().with_field("url", url).into(),
        3 => InvalidParameterError::one(url).into(),
        4 => {
            let urls = ["localhost:80/v1?q=MARKER#MARKER", "ada:MARKER@localhost/v1"];
            let built = client.get(rng.choice(urls).unwrap()).build();
            raise(rng, built.unwrap_err())
        }
        5 => raise(rng, Signup { password: "MARKER".into() }.validate().unwrap_err()),
        6 => raise(rng, Json::<Login>::from_bytes(body).unwrap_err()),
        7 => raise(
            rng,
            Query::<Login>::try_from_uri(&"/?colour=MARKER".parse().unwrap()).unwrap_err(),
        ),
        8 => raise(rng, web::Query::<Login>::from_query("colour=MARKER").unwrap_err()),
        _ => serde_json::from_value::<Problem>(json!({ "status": 400, "detail": url }))
            .unwrap()
            .into_error(),
    }
}

fn wrap(rng: &mut fastrand::Rng, error: Error) -> Error {
    match rng.u8(..6) {
        0 => error.context("while trying"),
        1 => error.or_raise(ConflictError::new),
        2 => AggregateError::new([error]).into(),
        3 => Record::from(&error).into_error(),
        4 => error.forward(),
        _ => raise(rng, error.shared()),
    }
}

#[test]
fn no_secret_reaches_a_kept_output_under_any_stack_of_wrappers() {
    set_redactor();
    let (mut rng, client) = (fastrand::Rng::with_seed(21), reqwest::Client::new());
    for _ in 0..600 {
        let error = with_a_secret(&mut rng, &client);
        assert_hidden(&(0..rng.u8(..4)).fold(error, |error, _| wrap(&mut rng, error)));
    }
}

#[test]
fn no_password_of_any_grammar_reaches_any_output() {
    let mut rng = fastrand::Rng::with_seed(27);
    for round in 0..10_000 {
        let text = grammars::message(&mut rng);
        let error = Error::msg(text.clone());
        let brief = error.report().brief().to_string();
        assert!(text.contains(MARKER) && !brief.contains(MARKER), "{text}\n{brief}");
        // The other outputs mask in the same way, and take much longer to make.
        if round % 25 == 0 {
            assert_hidden(&error.context(text));
        }
    }
}

#[test]
fn the_debug_of_an_error_of_reqwest_validator_or_axum_is_masked_too() {
    assert_hidden(
        &Theirs::Debugged(Json::<Login>::from_bytes(br#"{"pin":"MARKER"}"#).unwrap_err()).into(),
    );
    let built = reqwest::Client::new().get("file:///v1?q=MARKER").build();
    assert_hidden(&Theirs::Debugged(built.unwrap_err()).into());
    assert_hidden(
        &Theirs::Debugged(Signup { password: "MARKER".into() }.validate().unwrap_err()).into(),
    );
}

#[test]
fn a_rejection_among_the_causes_that_were_cut_still_masks_the_root_cause() {
    let error = Error::from(Json::<Login>::from_bytes(br#"{"pin":"MARKER"}"#).unwrap_err());
    let error = (0..150).fold(error, |error, _| error.or_raise(ConflictError::new));
    let line = format!("{error:#}");
    assert!(line.contains("more causes") && line.contains(r#"string "***""#), "{line}");
}

#[test]
fn a_redactor_that_fails_withholds_that_text_alone() {
    set_redactor();
    for text in ["break the redactor", "print a report"] {
        let error = Error::msg(text).context("outer");
        assert_eq!(format!("{error:#}"), "outer: … (withheld: the redactor failed)");
    }
}

const REQUESTS: [(&str, &str, &str); 6] = [
    ("/json", r#"{"pin":"MARKER"}"#, r#"string "***", expected u8"#),
    ("/json", r#"{"colour":"a`, expected MARKER"}"#, "variant `***`, expected `Red`"),
    ("/form", "colour=MARKER", "variant `***`, expected `Red`"),
    ("/query?colour=MARKER", "", "variant `***`, expected `Red`"),
    ("/number/MARKER", "", "***"),
    ("/colour/MARKER", "", "variant `***`, expected `Red`"),
];

#[tokio::test]
async fn the_layer_shows_a_rejected_value_to_the_client_that_sent_it_and_not_to_the_log() {
    let axum = Router::new()
        .route("/json", post(async |_: Json<Login>| ()))
        .route("/form", post(async |_: Form<Login>| ()))
        .route("/query", post(async |_: Query<Login>| ()))
        .route("/number/{it}", post(async |_: Path<u8>| ()))
        .route("/colour/{it}", post(async |_: Path<Colour>| ()));
    let actix = || {
        App::new()
            .route("/json", web::to(async |_: web::Json<Login>| ""))
            .route("/form", web::to(async |_: web::Form<Login>| ""))
            .route("/query", web::to(async |_: web::Query<Login>| ""))
            .route("/number/{it}", web::to(async |_: web::Path<u8>| ""))
            .route("/colour/{it}", web::to(async |_: web::Path<Colour>| ""))
            .wrap(apperr::actix::middleware())
    };
    for (path, body, logged) in REQUESTS {
        for outcome in [
            in_axum(&axum.clone().layer(apperr::axum::layer()), path, body).await,
            in_axum(&axum.clone().layer(apperr::axum::layer().strict()), path, body).await,
            in_actix(actix(), path, body).await,
        ] {
            assert!(outcome.reply.body().contains(MARKER), "{outcome:?}");
            let event = outcome.event();
            assert!(!event.to_string().contains(MARKER), "{event}");
            assert!(event["fields"]["message"].as_str().unwrap().contains(logged), "{event}");
            outcome.reply.extensions().get::<apperr::SharedError>().inspect(|it| assert_hidden(it));
        }
    }
}

#[tokio::test]
async fn a_rejection_met_by_a_question_mark_shows_its_value_to_nobody() {
    type Extracted = Result<Path<Colour>, PathRejection>;
    let axum = Router::new()
        .route("/met/{it}", post(async |it: Extracted| it.map(drop).map_err(Error::from)))
        .route(
            "/raised/{it}",
            post(async |it: Extracted| it.map(drop).or_raise(ConflictError::new)),
        )
        .route(
            "/ours",
            post(async || {
                Json::<Login>::from_bytes(br#"{"pin":"MARKER"}"#).map(drop).map_err(Error::from)
            }),
        );
    let met = async |it: Result<web::Path<Colour>, actix_web::Error>| {
        it.map(|_| "").map_err(apperr::actix::from_error)
    };
    for outcome in [
        in_axum(&axum, "/met/MARKER", "").await,
        in_axum(&axum, "/raised/MARKER", "").await,
        in_axum(&axum, "/ours", "").await,
        in_actix(App::new().route("/{it}", web::to(met)), "/MARKER", "").await,
    ] {
        assert!(outcome.reply.status().is_client_error(), "{outcome:?}");
        let seen = format!("{} {}", outcome.reply.body(), outcome.event());
        assert!(seen.contains("***") && !seen.contains(MARKER), "{seen}");
    }
}

#[test]
fn a_rejection_keeps_the_names_that_say_what_to_mend() {
    #[derive(Debug, serde::Deserialize)]
    #[expect(dead_code)]
    struct Order {
        count: u8,
    }

    for (body, said) in
        [("{}", "missing field `count`"), (r#"{"count":1 2"#, "expected `,` or `}`")]
    {
        let error = Error::from(Json::<Order>::from_bytes(body.as_bytes()).unwrap_err());
        assert!(format!("{error:#}").contains(said), "{error:#}");
    }
}
