use apperr::{AggregateError, Class, Error, NotFoundError, prelude::*};

#[derive(Debug, NamedError)]
#[named(exit_code = 64)]
#[error("usage")]
struct Usage;

#[derive(Debug, NamedError)]
#[error("tool")]
#[named(exit_code = 3)]
enum ToolError {
    OfTheEnum,
    #[named(extends = Usage)]
    OfTheParent,
    #[named(extends = Usage, exit_code = 255)]
    Own,
    Child(#[named(exit_code)] Option<i32>),
    #[error(transparent)]
    Any(Error),
    #[error(transparent)]
    #[named(exit_code = 9)]
    Overriding(Usage),
}

#[test]
fn an_exit_code_follows_the_table_of_precedence() {
    let table = [
        (ToolError::OfTheEnum, 3),
        (ToolError::OfTheParent, 64),
        (ToolError::Own, 255),
        (ToolError::Child(Some(7)), 7),
        (ToolError::Child(Some(0)), 3),
        (ToolError::Child(Some(256)), 3),
        (ToolError::Child(Some(-1)), 3),
        (ToolError::Child(None), 3),
        (ToolError::Any(Usage.into()), 64),
        (ToolError::Any(NotFoundError::new().into()), 1),
        (ToolError::Overriding(Usage), 9),
    ];
    for (error, code) in table {
        assert_eq!(error.exit_code(), code, "{error:?}");
        let shared = Error::from(error).context("running").shared();
        assert_eq!(Error::from(std::io::Error::other(shared)).exit_code(), code);
    }
    assert_eq!((Class::of::<Usage>().exit_code(), err!("text").exit_code()), (64, 1));
}

#[test]
fn a_rule_gives_its_class_s_exit_code() {
    let parsed = "x".parse::<u8>().classify(|_: &std::num::ParseIntError| Some(Usage.into()));
    assert_eq!(parsed.unwrap_err().exit_code(), 64);
}

#[test]
fn an_aggregate_has_its_members_code_if_they_agree() {
    let of = |members: Vec<ToolError>| AggregateError::new(members).exit_code();
    assert_eq!(of(vec![ToolError::OfTheParent, ToolError::Any(Usage.into())]), 64);
    assert_eq!(of(vec![ToolError::OfTheParent, ToolError::Own, ToolError::OfTheParent]), 1);
    assert_eq!(of(vec![]), 1);
}
