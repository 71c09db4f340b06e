//! `rules::garde!`.

use apperr::{Error, Problem, prelude::*, rules};
use garde::{Report, Validate};
use serde_json::{Value, json};

#[derive(Validate)]
struct Line {
    #[garde(range(min = 1))]
    unit_count: u32,
}

#[derive(Validate)]
struct Order {
    #[garde(dive)]
    order_lines: Vec<Line>,
    #[garde(length(min = 12))]
    r#type: String,
}

fn order() -> Result<(), Report> {
    let order_lines = vec![Line { unit_count: 1 }, Line { unit_count: 0 }];
    Order { order_lines, r#type: "SECRET".into() }.validate()
}

fn errors(error: &Error) -> Value {
    assert!(error.status() == 400 && !format!("{error:?}").contains("SECRET"), "{error:?}");
    json!(Problem::from(error))["errors"].take()
}

#[test]
fn a_registered_rule_gives_each_path_and_message() {
    apperr::classify(rules::garde!());
    assert_eq!(
        errors(&order().unwrap_err().into()),
        json!([
            { "field": "order_lines[1].unit_count", "message": "lower than 1" },
            { "field": "type", "message": "length is lower than 12" },
        ])
    );
}

#[test]
fn paths_are_respelt_as_asked() {
    let error = order().classify(rules::garde!(garde, rename_all = "camelCase")).unwrap_err();
    assert_eq!(errors(&error)[0]["field"], "orderLines[1].unitCount");

    let list = vec![Line { unit_count: 0 }].validate();
    let error = list.classify(rules::garde!(rename = |name| format!("_{name}"))).unwrap_err();
    assert_eq!(errors(&error)[0]["field"], "[0]._unit_count");
}
