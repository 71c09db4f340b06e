//! The paths and the codes of field errors.

use apperr::{Error, FieldError, Problem, Record, ValidationError, rules};
use serde_json::{Value, json};

fn codes(errors: &[FieldError]) -> Vec<Option<&str>> {
    errors.iter().map(FieldError::code).collect()
}

#[test]
fn a_code_crosses_a_response_and_a_record_and_is_left_out_where_there_is_none() {
    let mut invalid = ValidationError::new().with_field("age", "is required");
    invalid.push_with_code("email", "is taken", "unique");
    let error = Error::from(invalid);
    assert_eq!(
        json!(Problem::from(&error))["errors"][0],
        json!({ "field": "age", "message": "is required" })
    );

    let record: Record = serde_json::from_value(json!(Record::from(&error))).unwrap();
    for error in
        [apperr::http::from_response(&apperr::http::to_response(&error)), record.into_error()]
    {
        assert_eq!(codes(&error.field_errors()), [None, Some("unique")]);
    }
}

#[test]
fn another_partys_code_that_is_not_text_costs_only_itself() {
    for code in [json!(7), json!(null), json!({ "id": [] })] {
        let errors = json!([{ "field": "age", "message": "is required", "code": code }]);
        let problem: Problem =
            serde_json::from_value(json!({ "status": 400, "errors": errors })).unwrap();
        assert_eq!(codes(&problem.member::<Vec<FieldError>>("errors").unwrap()), [None]);

        let forwarded = json!(Problem::from(&problem.into_error().forward()));
        assert_eq!(forwarded["errors"], json!([{ "field": "age", "message": "is required" }]));
    }
}

#[test]
fn rename_all_spells_each_field_as_serde_does() {
    macro_rules! check {
        ($($case:literal)*) => {$({
            #[derive(Default, serde::Serialize, validator::Validate)]
            #[serde(rename_all = $case)]
            struct Form {
                #[validate(required)]
                r#type: Option<u8>,
                #[validate(required)]
                address_line_2: Option<u8>,
                #[validate(required)]
                _große_id_: Option<u8>,
            }

            let errors = validator::Validate::validate(&Form::default()).unwrap_err();
            let errors = rules::validator!(rename_all = $case)(&errors).unwrap().field_errors();
            assert_eq!(errors.iter().map(|it| (it.field(), ())).collect::<Value>(), json!(Form::default()));
        })*};
    }
    check!("lowercase" "UPPERCASE" "PascalCase" "camelCase");
    check!("snake_case" "SCREAMING_SNAKE_CASE" "kebab-case" "SCREAMING-KEBAB-CASE");
}
