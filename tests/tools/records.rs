use crate::{RECIPE, bad_unit, brief};
use apperr::tools::{Annotate, hints, labels};
use apperr::{AggregateError, ConflictError, Error, Problem, Record, prelude::*};
use serde_json::{Value, json};

fn annotated() -> Error {
    let cause = Error::from(std::fmt::Error).label(0..5, "in a cause").hint("of a cause");
    let members = [bad_unit().into(), cause.or_raise(ConflictError::new)];
    err!(AggregateError::new(members)).in_source("recipe.txt", RECIPE).hint("of the whole")
}

#[test]
fn a_restored_error_has_its_hints_and_labels() {
    let (error, record) = (annotated(), Record::from(&annotated()));
    let read: Record = serde_json::from_value(json!(record)).unwrap();
    assert_eq!(read, record);
    let restored =
        serde_json::from_value::<Record>(json!(Record::from(&error))).unwrap().into_error();
    assert_eq!(format!("{restored:?}"), format!("{error:?}"));
    let text = brief(&restored);
    assert!(
        text.contains("--> recipe.txt:2:8: not a unit\n    help: did you mean `ml`?"),
        "{text}"
    );
    assert!(text.contains("--> recipe.txt:1:1: in a cause\n    help: of a cause"), "{text}");
}

#[test]
fn source_text_reaches_no_record_and_no_report_but_the_brief_one() {
    let (error, record) = (annotated(), Record::from(&annotated()));
    assert!(brief(&error).contains("milk"));
    for text in [json!(record).to_string(), format!("{record:?} {error} {error:#} {error:?}")] {
        assert!(text.contains("recipe.txt:2:8") && !text.contains("milk"), "{text}");
    }
}

#[test]
fn a_client_sees_the_same_with_them_as_without() {
    #[derive(Debug, NamedError)]
    #[named(status = 400, hint = "SECRET {0}")]
    #[error("bad")]
    struct Both(#[named(public)] u8, #[named(label = "SECRET")] usize);

    let error = Error::from(Both(7, 0)).hint("SECRET").in_source("SECRET", "SECRET");
    let problem = json!(Problem::from(&error));
    assert_eq!((&problem["detail"], Problem::from(&error).field("0")), (&json!("bad"), Some(7_u8)));
    assert!(!problem.to_string().contains("SECRET"));
    let of_members = json!(Problem::from(&annotated())).to_string();
    assert!(!["recipe", "`ml`", "of the whole"].iter().any(|text| of_members.contains(text)));
}

#[test]
fn a_record_without_any_has_no_members_for_them() {
    let record = json!(Record::from(&err!("bad")));
    assert!(record.get("hints").is_none() && record.get("labels").is_none());
}

#[test]
fn huge_ones_are_cut_to_fit() {
    let huge = "é".repeat(100_000);
    let error = (0..40)
        .fold(err!("bad"), |error, at| error.hint(format_args!("{at}{huge}")).label(at, &huge));
    assert!(json!(Record::from(&error)).to_string().len() <= 1 << 20);
}

#[test]
fn the_frozen_sample_opens_whole() {
    let frozen: Value = include_str!("../samples/record-v1-labels.json").parse().unwrap();
    let record: Record = serde_json::from_value(frozen.clone()).unwrap();
    assert_eq!(json!(record), frozen);
    let error = record.into_error();
    assert_eq!(labels(&error), ["recipe.txt:2:8: not a unit", "byte 4: in a cause"]);
    assert_eq!(hints(&error), ["did you mean `ml`?", "of a cause"]);
    assert!(brief(&error).contains("(cut: 2 more labels)"));
}

#[test]
fn a_type_with_a_hint_keeps_its_fields_too() {
    #[derive(Debug, apperr::NamedError)]
    #[named(hint = "try {0}")]
    #[error("no such unit")]
    struct Both(#[named(public)] u8, #[named(log)] u8);

    let record = json!(Record::from(&Error::from(Both(1, 2))));
    assert_eq!(record["hints"], serde_json::json!(["try 1"]));
    assert_eq!((&record["fields"]["0"], &record["log_fields"]["1"]), (&1.into(), &2.into()));
}
