use apperr::{Error, Problem};
use validator::Validate;

#[derive(Validate)]
struct Line {
    #[validate(range(min = 1, max = 9))]
    count: u32,
}

#[derive(Validate)]
#[validate(schema(function = never, skip_on_field_errors = false))]
struct Order {
    #[validate(length(min = 12), must_match(other = again))]
    password: String,
    again: String,
    #[validate(email(message = "needs an @"))]
    email: String,
    #[validate(nested)]
    lines: Vec<Line>,
}

fn never(_: &Order) -> Result<(), validator::ValidationError> {
    Err(validator::ValidationError::new("closed"))
}

#[test]
fn paths_are_sorted_and_no_rejected_value_is_echoed() {
    apperr::classify::<validator::ValidationErrors>(apperr::validator::rule);
    let lines = (0..11).map(|index| Line { count: if index % 8 == 2 { 0 } else { 1 } }).collect();
    let order =
        Order { password: "SECRET".into(), again: "SECRET2".into(), email: "SECRET".into(), lines };
    let error = Error::from(order.validate().unwrap_err());

    let problem = Problem::from(&error);
    let errors: Vec<_> = problem
        .field_errors()
        .iter()
        .map(|it| format!("{}: {}", it.field(), it.message()))
        .collect();
    assert_eq!(
        errors,
        [
            ": fails the check `closed`",
            "email: needs an @",
            "lines[2].count: must be at least 1 and at most 9",
            "lines[10].count: must be at least 1 and at most 9",
            "password: does not match",
            "password: must have a length of at least 12",
        ]
    );
    assert_eq!((problem.status(), error.field_errors()), (400, problem.field_errors()));
    assert!(!crate::logged(&error).contains("SECRET"), "{error:?}");
}
