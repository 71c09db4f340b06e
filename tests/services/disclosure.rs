use apperr::{prelude::*, *};
use serde_json::{Value, json};
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::time::Duration;

fn problem(error: impl Into<Error>) -> Value {
    json!(Problem::from(&error.into()))
}

/// The status, the name, and the detail.
fn seen(error: impl Into<Error>) -> String {
    let problem = Problem::from(&error.into());
    format!("{} {}: {}", problem.status(), problem.name().unwrap(), problem.detail().unwrap_or("-"))
}

#[derive(Debug, NamedError)]
#[named(extends = NotFoundError, namespace = "shop")]
#[error("user {id} was not found")]
pub(crate) struct UserNotFound {
    #[named(public)]
    pub(crate) id: u64,
}

#[test]
fn a_problem_is_written_exactly_as_the_frozen_sample() {
    let frozen = include_str!("../samples/problem-v1.json");
    let problem = Problem::from(&err!(UserNotFound { id: 7 }).context("secret"));
    assert_eq!(serde_json::to_string_pretty(&problem).unwrap() + "\n", frozen);
    assert_eq!(problem, Problem::from(&UserNotFound { id: 7 }));

    let error = serde_json::from_str::<Problem>(frozen).unwrap().into_error();
    assert!(error.is::<UserNotFound>() && error.downcast_ref::<UserNotFound>().is_none());
    assert_eq!((error.field("id"), error.field::<String>("id")), (Some(7_u64), None));
}

#[derive(Debug, NamedError)]
#[error("message")]
enum Kinds {
    #[named(extends = NotFoundError, private)]
    Private,
    #[named(extends = NotFoundError, private, status = 410)]
    PrivateWithoutAFit,
    #[named(status = 400, operational = false)]
    ClientBug,
    #[named(extends = UnavailableError, operational = false)]
    UnavailableBug,
    #[named(extends = UnavailableError)]
    Unavailable(#[named(public)] u8),
    #[named(extends = UnavailableError, status = 429)]
    NowTheClients,
    #[named(status = 507, public = "no room")]
    Public,
    #[named(status = 507)]
    Quiet,
    Varies(#[named(status)] u16),
}

#[test]
fn the_client_sees_the_nearest_exposed_class_with_the_errors_status() {
    #[derive(Debug, NamedError)]
    #[named(status = 401, public = "sign-in failed")]
    #[error("message")]
    enum SignIn {
        WrongPassword,
    }

    assert_eq!(seen(Kinds::Private), "404 NotFoundError: -");
    assert_eq!(seen(Kinds::PrivateWithoutAFit), "500 InternalError: -");
    assert_eq!(seen(Kinds::ClientBug), "500 InternalError: -");
    assert_eq!(seen(Kinds::UnavailableBug), "503 InternalError: -");
    assert_eq!(
        seen(Kinds::Unavailable(1)),
        "503 UnavailableError: the service is temporarily unavailable"
    );
    assert_eq!(seen(Kinds::NowTheClients), "429 Kinds::NowTheClients: message");
    assert_eq!(seen(Kinds::Public), "507 Kinds::Public: no room");
    assert_eq!(seen(Kinds::Quiet), "507 InternalError: -");
    assert_eq!(seen(Kinds::Varies(409)), "409 Kinds::Varies: message");
    assert_eq!(seen(Kinds::Varies(500)), "500 InternalError: -");
    assert_eq!(seen(SignIn::WrongPassword), "401 SignIn::WrongPassword: sign-in failed");
    assert_eq!(
        seen(HttpError::new("billing", 401)),
        "502 ExternalServiceError: a service that we depend on failed"
    );
    assert!(problem(Kinds::Unavailable(1)).get("fields").is_none());
    assert_eq!(
        problem(Kinds::Private)["lineage"],
        json!(["apperr.NotFoundError", "apperr.AppError"])
    );
}

#[test]
fn a_wrappers_text_is_never_the_clients_detail() {
    #[derive(Debug, NamedError)]
    enum Wrapper {
        #[error(transparent)]
        Through(anyhow::Error),
        #[error(transparent)]
        #[named(status = 400)]
        Blamed(Error),
        #[error(transparent)]
        #[named(extends = ConflictError)]
        Reclassed(Error),
        #[error(transparent)]
        #[named(private)]
        Hidden(UserNotFound),
        #[error(transparent)]
        #[named(private)]
        HiddenReply(Error),
    }

    #[derive(Debug, NamedError)]
    struct Child(#[named(base)] Wrapper);

    let wrapped = || anyhow::Error::new(UserNotFound { id: 7 }).context("secret");
    assert_eq!(problem(Error::from_anyhow(wrapped())), problem(UserNotFound { id: 7 }));
    assert_eq!(problem(Wrapper::Through(wrapped())), problem(UserNotFound { id: 7 }));
    assert_eq!(seen(Wrapper::Blamed(err!("secret"))), "500 InternalError: -");
    assert_eq!(seen(Wrapper::Reclassed(err!("secret"))), "409 Wrapper::Reclassed: -");
    assert_eq!(seen(Wrapper::Reclassed(Kinds::Private.into())), "409 Wrapper::Reclassed: -");
    assert_eq!(seen(Wrapper::Reclassed(DatabaseError::new().into())), "409 Wrapper::Reclassed: -");
    assert_eq!(seen(Child(Wrapper::Through(wrapped()))), "404 Child: user 7 was not found");

    let hidden = || err!(Wrapper::Hidden(UserNotFound { id: 7 }));
    assert_eq!(seen(hidden()), "404 NotFoundError: -");
    assert_eq!(seen(Wrapper::Reclassed(hidden())), "409 Wrapper::Reclassed: -");
    assert_eq!(
        seen((0..50).fold(hidden(), |error, _| error.shared().into())),
        "404 NotFoundError: -"
    );

    let reply = Problem::from(&UserNotFound { id: 7 }).into_error().forward();
    assert_eq!(
        seen(Record::from(&err!(Wrapper::HiddenReply(reply))).into_error()),
        "500 InternalError: -"
    );
}

#[test]
fn public_fields_keep_their_json_type() {
    type Count = std::num::NonZeroU8;

    #[derive(Debug, NamedError)]
    #[named(status = 400)]
    #[error("fields")]
    struct Fields<T>(
        #[named(public)] T,
        #[named(public)] Count,
        #[named(public)] [f64; 3],
        #[named(public)] Vec<Option<bool>>,
        #[named(public)] Option<BTreeSet<std::net::Ipv4Addr>>,
        #[named(public)] &'static [&'static str],
        #[named(public)] PathBuf,
        #[named(public)] u128,
        #[named(public, serialize)] (u8, char),
        #[named(log)] u8,
    );

    let addresses = Some([std::net::Ipv4Addr::LOCALHOST].into());
    let error = Fields(
        -1_i8,
        Count::MIN,
        [1.0, 1e300, f64::NAN],
        vec![Some(true), None],
        addresses,
        &["7"],
        "a".into(),
        u128::MAX,
        (1, 'c'),
        9,
    );
    let expected = json!({
        "0": -1, "1": 1, "2": [1.0, 1e300, "NaN"], "3": [true, null], "4": ["127.0.0.1"], "5": ["7"], "6": "a",
        "7": u128::MAX.to_string(), "8": [1, "c"],
    });
    assert_eq!(problem(error)["fields"], expected);
}

#[test]
fn every_kind_of_integer_is_sent_exactly() {
    #[derive(Debug, NamedError)]
    #[named(status = 400)]
    #[error("a number")]
    struct Number<T>(#[named(public, header = "x-number")] T);

    macro_rules! check {
        ($($int:ty)*) => {$(
            for number in [<$int>::MIN, <$int>::MAX] {
                let response = apperr::http::to_response(&Number(number).into());
                assert_eq!(response.headers()["x-number"], number.to_string());
                assert_eq!(problem(Number(number))["fields"], json!({ "0": number }));
            }
        )*};
    }
    check!(i8 i16 i32 i64 isize u8 u16 u32 u64 usize);
}

#[test]
fn a_response_has_the_bytes_that_serde_json_would_write() {
    #[derive(Debug, NamedError)]
    #[named(status = 409)]
    enum Shop {
        #[error("{0}")]
        Größe(#[named(public)] String),
        #[named(extends = NotFoundError)]
        #[error("{0}")]
        Elsewhere(String),
        #[error(transparent)]
        User(UserNotFound),
    }

    let mut rng = fastrand::Rng::with_seed(14);
    for _ in 0..500 {
        let pieces = ["a", "plain text ", "é", "\"", "\\", "\n", "\0", "\u{7f}", "\u{2028}", "/"];
        let text: String = (0..rng.u8(..6)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
        let errors: [Error; 6] = [
            Shop::Größe(text.clone()).into(),
            Shop::Elsewhere(text.clone()).into(),
            Shop::User(UserNotFound { id: 7 }).into(),
            ValidationError::new().with_field("name", &text).into(),
            TimeoutError::new().into(),
            err!("{text}"),
        ];
        for error in errors {
            let body = String::from_utf8(http::to_response(&error).into_body()).unwrap();
            assert_eq!(body, serde_json::to_string(&Problem::from(&error)).unwrap());
        }
    }
}

#[test]
fn a_keyword_field_has_a_plain_key_and_a_base_lends_its_fields() {
    #[derive(Debug, NamedError)]
    struct Child {
        #[named(base)]
        base: UserNotFound,
        #[named(public)]
        r#type: &'static str,
    }
    assert_eq!(
        problem(Child { base: UserNotFound { id: 7 }, r#type: "x" })["fields"],
        json!({ "id": 7, "type": "x" })
    );
}

#[test]
fn field_errors_and_members_are_listed_each_masked_on_its_own() {
    let invalid = || ValidationError::new().with_field("email", "is required");
    assert_eq!(
        problem(invalid())["errors"],
        json!([{ "field": "email", "message": "is required" }])
    );

    let members = || [err!(invalid()), err!(Kinds::Private), err!(DatabaseError::new())];
    let aggregate = problem(AggregateError::new(members()).with_message("secret"));
    assert!(aggregate.get("detail").is_none());
    assert_eq!(
        (&aggregate["status"], &aggregate["errors"]),
        (&json!(500), &json!(members().map(problem)))
    );

    assert_eq!(seen(AggregateError::new([DatabaseError::new()])), "500 InternalError: -");
    assert!(problem(AggregateError::new([err!(invalid()), err!("a bug")])).get("errors").is_none());
}

#[test]
fn a_masked_error_does_not_say_when_to_retry() {
    #[derive(Debug, NamedError)]
    #[named(retryable = true)]
    #[error("deadlock")]
    struct Deadlock(#[named(retry_after)] Duration);

    let response = http::to_response(&err!(Deadlock(Duration::from_secs(1))));
    assert!(!response.headers().contains_key("retry-after"));
}

#[test]
fn the_writer_cuts_what_the_reader_would_decline_and_says_so() {
    #[derive(Debug, NamedError)]
    #[named(extends = ConflictError)]
    #[error("{0}")]
    struct Huge(String, #[named(public, serialize)] Value);

    let bushy = (0..3)
        .fold(json!(1), |inner, _| (0..60).map(|key| (key.to_string(), inner.clone())).collect());
    let deep = (0..100).fold(json!(1), |inner, _| json!([inner]));
    let wide: serde_json::Map<_, _> =
        (0..20_000).map(|key| (format!("{key:0>60}"), json!(key))).collect();
    let members =
        (0..20).fold(err!(ConflictError::new()), |inner, _| err!(AggregateError::new([inner])));
    let errors = [
        err!(Huge("\u{1}é".repeat(1 << 20), json!(1))),
        err!(Huge(String::new(), json!("é".repeat(1 << 20)))),
        err!(Huge(String::new(), json!(vec![1_000_000; 200_000]))),
        err!(Huge(String::new(), deep)),
        err!(Huge(String::new(), bushy)),
        err!(Huge(String::new(), wide.into())),
        err!(AggregateError::new((0..2000).map(|_| Huge("x".repeat(2000), json!(1))))),
        members,
    ];
    for error in errors {
        let response = http::to_response(&error);
        let body = str::from_utf8(response.body()).unwrap();
        assert!(
            body.len() <= 1 << 20
                && (body.contains("(cut)") || body.contains("\"truncated\":true"))
        );
        assert_eq!(http::from_response(&response).name(), error.name());

        let record = serde_json::to_string(&Record::from(&error)).unwrap();
        assert!(record.len() <= 1 << 20);
        assert_eq!(
            serde_json::from_str::<Record>(&record).unwrap().into_error().name(),
            error.name()
        );
    }
}
