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

/// Checks that just the parts between `«` and `»` are masked, in the brief report too, and only once.
#[track_caller]
fn assert_masks(marked: &str) {
    let parts = || marked.split(['«', '»']);
    let text: String = parts().collect();
    let expected: String = parts()
        .zip([false, true].iter().cycle())
        .map(|(part, &is_secret)| if is_secret { "***" } else { part })
        .collect();
    let shown = Error::msg(expected.clone()).report().brief().to_string();
    assert_eq!(Error::msg(text.clone()).report().brief().to_string(), shown);
    assert_eq!(masked(&text), masked(&expected));
    assert_eq!(masked(&expected), expected.replace('\n', "\\n"));
}

#[test]
fn a_url_with_a_scheme_loses_any_password_and_the_sentence_keeps_its_words() {
    [
        "postgres://ada:«a <b> `c` \"d\"»@db/shop is down",
        "postgres://ada:«a@b c»@db:5432 is down",
        "postgres://ada:« a»@db/shop",
        "postgres://ada:«a://b»@db",
        "postgres://ada:«from a file\n»@db",
        "postgres://ada:«a»@db refused bob@example.com",
        "postgres://ada:«a»@db?user=bob@example.com",
        "http://host:port or mysql://ada:«a»@db",
        r"mssql://SHOP\ada:«@a»@db",
        "https://proxy/?to=redis://:«a»@cache",
        r#"{"url":"mysql:\/\/ada:«a»@db\/shop"}"#,
    ]
    .into_iter()
    .for_each(assert_masks);
}

#[test]
fn digits_are_a_port_unless_a_database_or_a_broker_has_an_at_sign_after_them() {
    [
        "postgres://ada:«2024#a»@db/shop",
        "mongodb+srv://ada:«7/a+b==»@db",
        "amqp://ada:«1,a»@queue",
        "https://ada:«2024»@example.com",
        "postgres://db:5432/shop?user=ada@example.com",
        "postgres://db:5432/shop refused ada@example.com",
        r#"{"url":"redis://cache:6379/0","owner":"ada@example.com"}"#,
        "https://example.com:8443/@ada",
    ]
    .into_iter()
    .for_each(assert_masks);
}

#[test]
fn a_long_user_name_with_no_password_is_a_token_on_the_web() {
    [
        "https://«0123456789abcdefghij»@example.com/shop.git",
        "git+https://«0123456789abcdefghij»:@example.com",
        "https://0123456789abcdefghi@example.com",
        "ssh://0123456789abcdefghij@example.com",
        "https://registry.packages.example.com/@scope/name",
    ]
    .into_iter()
    .for_each(assert_masks);
}

#[test]
fn a_parameter_is_found_after_an_escaped_ampersand() {
    assert_masks(r#"{"url":"https://files/a?date=1\u0026sig=«a»\u0026page=2"}"#);
    assert_masks(r#"<a href="/a?date=1&amp;sig=«a»&amp;page=2">"#);
}

#[test]
fn a_connection_string_loses_its_secret_values_and_keeps_its_other_pairs() {
    [
        "Pwd=«a b»;Server=db",
        "token=«a»;server=db",
        "password=«a»;server=db",
        "Server=db; Client Secret = «a b»; Uid=ada",
        "Server=db;\n  Pwd=«a»;\n  Uid=ada",
        r#"Server=db;Password="«a"";b»";Uid=ada"#,
        r"AccountKey='«a\»';Uid='ada'",
        "Driver={SQL Server};PWD={«a}};b»};UID=ada",
        r#"bad setting "Server=db;Password=\"«a;b»\";Uid=ada": refused"#,
        r#"{"dsn":"Server=db;Pwd=«a b»","pool":4}"#,
        r"host=db password = '«it\'s a»' user=ada",
        r"sslpassword=«a\ b;c=d» host=db",
        "host=db password='«never closed»",
        "`mysql --password=«a» -h db` failed",
        "`mysql --password=«a»` failed",
        "PGPASSWORD=«a» psql",
    ]
    .into_iter()
    .for_each(assert_masks);
}

#[test]
fn a_quoted_value_that_a_limit_cuts_in_two_is_still_masked() {
    let text = format!("{} password='a\\' {}'", "x".repeat(16_000), "Z".repeat(1000));
    assert!(masked(&text).ends_with("password='***… (cut)"));
}

#[test]
fn paths_packages_and_placeholders_are_masked_nowhere() {
    [
        r"no file C:\site\icons\cart@3x.png, E:/pkg/@scope/a.js or file://C:/a b/c@2x.png",
        "npm:react@18.2.0 npm:react@^18 jsr:@std/fs@1 pkg:pypi/flask@3.0 tool:node@v20 a:b@1.0.0-rc.1",
        "git@example.com:shop/api.git@main and ssh://git@example.com:shop/api.git@main",
        "docker://debian:12@sha256:0123",
        "arn:aws:iam::1:user/ada@example.com",
        "row 4,09:15,ada@example.com",
        "shop::Cart::total()@SHOP_1.2",
        "https://registry.example.com: no package @types/node for ada@example.com",
        "UPDATE users SET password=$2,name=$3 WHERE id=$1;",
        "SELECT 1 FROM users WHERE (password = ?) OR password=:password OR password = $1 LIMIT 1;",
        "Server=db;Password=${DB_PASSWORD};Pwd=?;Uid=ada and /a?token={token}",
        "usage: login --password=<password>; `--password=` needs a value",
        "let key = 1; let token = next(); if password == other { password => 1 }",
        "expected key=value;other=value in PWD=/home/ada",
        "found token=Comma; wanted=Dot",
    ]
    .into_iter()
    .for_each(assert_masks);
}

#[test]
fn a_login_with_no_scheme_is_masked_before_an_address_or_a_name_that_starts_with_digits() {
    for host in ["10.0.0.1", "10.0.0.1:5432", "163.com", "1-db", "vault"] {
        assert_eq!(masked(&format!("dsn=ada:hunter2@{host}")), format!("dsn=ada:***@{host}"));
    }
}

#[test]
fn a_fragment_of_another_crates_wording_changes_neither_a_message_nor_its_cause() {
    for text in [
        "can't turn `Vec<u8>` to a `String`",
        "the flag `jobs` with value `0` is not allowed",
        r#"can not parse "25:00" as a time"#,
        "Cannot parse `main.toy`: no `end`",
        r#"Failed to deserialize format "v2""#,
        r#"Validation error: see [{"line":3}] for more"#,
        "ValidationError { code: 3, params: {1} }",
        "no page for url (https://example.com/a?page=2)",
    ] {
        let cause = "in 'a.toy', from https://example.com/b?page=3";
        let error = Error::msg(cause).or_raise(|| apperr::ConflictError::new().with_message(text));
        assert_eq!(format!("{error:#}"), format!("{text}: {cause}"));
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

const PIECES: [&str; 36] = [
    "\\",
    "{",
    "}",
    "%",
    "\\u0026",
    "Pwd=",
    "builder error for url (",
    "Json deserialize error: ",
    "ValidationError { code: \"a\", params: {",
    "invalid percent-encoded token: \"",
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
