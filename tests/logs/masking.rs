//! What masking does to one text.

use apperr::{Error, prelude::*};

fn masked(text: &str) -> String {
    format!("{:#}", Error::msg(text))
}

#[test]
fn a_url_loses_its_password_and_its_secret_parameters_and_nothing_else() {
    for template in [
        "postgres://ada:{}@db:5432/shop refused",
        "redis://:{}@cache",
        "ada:{}@db.internal",
        "dial (ada:{}@tcp(10.0.0.1:3306)/shop)",
        "//ada:{}@db/shop",
        "smtp://ada@example.com:{}@mail:587",
        "amqp://a:{}@one,amqp://b:{}@two",
        "https://ada:{}@registry/@scope/name?to=a@b",
        r#"{"url":"mysql://ada:{}@db","user":"a@b"}"#,
        "GET https://api/v1?page=2&api_key={}&sort=name: timed out",
        "(localhost:8080/v1?accessToken={}).",
        "/callback#id_token={}&state=1",
        "s3/x?X-Amz-Signature={}&X-Amz-Credential={}&sig={}&KEY={}&auth={}",
        "/login?user[password]={}&clientSecret={}",
        "jdbc:sqlserver://db;user=ada;Password={};encrypt=true",
        "Server=db;Pwd={};AccountKey={}",
        "host=db password={} user=ada",
        "host=db password='a {} b' user=ada",
    ] {
        let expected = template.replace("a {} b", "{}").replace("{}", "***");
        for secret in ["hunter2", "é%20ü", "a:b=c", "12345678"] {
            assert_eq!(masked(&template.replace("{}", secret)), expected);
        }
        assert_eq!(masked(&expected), expected);
    }
    for password in ["p@ss", "p/ss", "p#ss", "p?ss", "p@s/s", "it's(1)", "123"] {
        assert_eq!(masked(&format!("postgres://ada:{password}@db/x")), "postgres://ada:***@db/x");
    }
}

#[test]
fn ordinary_text_is_left_alone() {
    for text in [
        "https://example.com:8443/users/ada@example.com?page=2&author=ada&keyword=x&monkey=1#top",
        "ssh://git@example.com/shop.git and git@example.com:shop/shop.git",
        "http://[::1]:80/@ada",
        "mailto:ada@example.com, to:bob@example.com",
        r#"{"email":"ada@example.com","next":"/a?key=","b":1}"#,
        "debian:12@sha256:0123",
        "expected key=value, found token=7 at 12:30",
        "is the password right? key: 7",
        r#"invalid type: string "ten", expected u8"#,
        "unknown variant `blue`, expected `red` [{\"a\": 1}]",
    ] {
        assert_eq!(masked(text), text);
    }
}

#[test]
fn only_the_brief_report_shows_a_doubtful_password() {
    let error = err!("no login ada:hunter2@db").context("as bob:hunter2@db or x://a:hunter2@db");
    assert_eq!(
        error.report().brief().to_string(),
        "error: as bob:hunter2@db or x://a:***@db\n  caused by: no login ada:hunter2@db"
    );
    assert!(!format!("{error:#} {error:?}").contains("hunter2"));
}

#[test]
fn display_and_the_chain_stay_raw() {
    let error = err!("postgres://ada:hunter2@db");
    assert!(error.to_string().contains("hunter2"));
    assert!(error.chain().all(|link| link.to_string().contains("hunter2")));
}

#[test]
fn a_password_that_a_limit_cuts_in_two_is_still_masked() {
    let text = format!("{} postgres://ada:{}@db", "x".repeat(16_000), "Z".repeat(1000));
    assert!(masked(&text).ends_with("postgres://ada:***… (cut)"));
}

const PIECES: [&str; 26] = [
    "://",
    ":",
    "@",
    "/",
    "?",
    "&",
    ";",
    "=",
    "key",
    "password",
    "'",
    "\"",
    "`",
    " ",
    "é",
    "…",
    "a",
    "1",
    "(",
    ")",
    "for url (",
    "` to a `",
    ", expected ",
    "Validation error: ",
    " [{\"",
    "\n",
];

#[test]
fn no_text_makes_masking_panic() {
    let mut rng = fastrand::Rng::with_seed(21);
    for _ in 0..20_000 {
        let text: String = (0..rng.u8(1..14)).map(|_| rng.choice(PIECES).unwrap()).collect();
        assert!(masked(&format!("start {text}")).starts_with("start "), "{text}");
    }
}

/// A field is masked before it is cut, so it can be of any size. A step that took quadratic time would run
/// for hours on these.
#[test]
fn a_megabyte_of_near_misses_is_masked_to_its_end() {
    #[derive(Debug, NamedError)]
    #[error("large")]
    struct Large(#[named(log)] String);

    for piece in ["a:b@", "a://b:c… ", "?key=)&", "k=", "for url (a) ", "field `a` to a `"] {
        let text = format!("?key=hunter2 {}", piece.repeat((1 << 20) / piece.len()));
        let record = serde_json::json!(apperr::Record::from(&err!(Large(text))));
        assert!(record["log_fields"]["0"].as_str().unwrap().starts_with("?key=*** "));
    }
}
