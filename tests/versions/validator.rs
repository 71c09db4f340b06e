//! `rules::validator!`.

use apperr::{Error, FieldError, Problem, Record, prelude::*, rules};
use serde_json::json;
use validator::{Validate, ValidationErrors};

#[derive(Validate)]
struct Line {
    #[validate(range(min = 1, max = 9))]
    unit_count: u32,
}

#[derive(Validate)]
struct Order {
    #[validate(length(min = 12))]
    r#type: String,
    #[validate(email(code = "address", message = "needs an @"))]
    reply_to: String,
    #[validate(nested)]
    order_lines: Vec<Line>,
}

fn fail(rule: impl Fn(&ValidationErrors) -> Option<Error>) -> Error {
    let order_lines = vec![Line { unit_count: 1 }, Line { unit_count: 0 }];
    let order = Order { r#type: "SECRET".into(), reply_to: "SECRET".into(), order_lines };
    order.validate().classify(rule).unwrap_err()
}

fn paths(rule: impl Fn(&ValidationErrors) -> Option<Error>) -> String {
    fail(rule).field_errors().iter().map(FieldError::field).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_client_gets_each_path_message_and_code_and_no_one_gets_a_value() {
    let error = fail(rules::validator!());
    let problem = json!(Problem::from(&error));
    assert_eq!(
        problem["errors"],
        json!([
            { "field": "order_lines[1].unit_count", "message": "must be at least 1 and at most 9", "code": "range" },
            { "field": "reply_to", "message": "needs an @", "code": "address" },
            { "field": "type", "message": "must have a length of at least 12", "code": "length" },
        ])
    );
    assert_eq!(problem["status"], 400);
    assert!(!format!("{error:?} {error:#} {}", json!(Record::from(&error))).contains("SECRET"));
}

#[test]
fn paths_are_respelt_as_asked() {
    use validator as renamed;

    let camel = "orderLines[1].unitCount replyTo type";
    assert_eq!(paths(rules::validator!(rename_all = "camelCase")), camel);
    assert_eq!(paths(rules::validator!(renamed, rename_all = "camelCase",)), camel);
    assert_eq!(paths(rules::validator!(renamed)), "order_lines[1].unit_count reply_to type");

    let short = rules::validator!(rename = |name| name.replace("order_", ""));
    assert_eq!(paths(short), "lines[1].unit_count reply_to type");
    let loud = rules::validator!(::validator, rename = str::to_uppercase);
    assert_eq!(paths(loud), "ORDER_LINES[1].UNIT_COUNT REPLY_TO TYPE");
}

#[test]
fn the_rule_registers() {
    apperr::classify(rules::validator!());
    assert_eq!(Error::from(Line { unit_count: 0 }.validate().unwrap_err()).status(), 400);
}
