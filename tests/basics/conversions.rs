//! `#[named(from(..))]`.

use apperr::{Backtrace, ConflictError, DatabaseError, Error, InternalError, prelude::*};
use std::num::{ParseFloatError, ParseIntError};
use std::{fmt, io};

fn taken(error: &io::Error) -> Option<Error> {
    (error.kind() == io::ErrorKind::AlreadyExists).then(|| ConflictError::new().into())
}

#[derive(Debug, NamedError)]
#[named(backtrace = always)]
struct Traced(#[named(base)] DatabaseError);

#[derive(Debug)]
struct Pair<A, B>(A, B);

impl<A, B> fmt::Display for Pair<A, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a pair")
    }
}

impl<A: fmt::Debug, B: fmt::Debug> std::error::Error for Pair<A, B> {}

#[derive(Debug, NamedError)]
enum Middle {
    #[error("not a number")]
    #[named(status = 400)]
    Number(#[from] ParseIntError),
    #[error(transparent)]
    #[named(from(
        io::Error = taken,
        Pair<u8, u8> = |pair| (pair.0 < pair.1).then(|| Traced(DatabaseError::new()).into()),
        fmt::Error,
    ))]
    Other(#[from] Error),
}

#[derive(Debug, NamedError)]
#[error(transparent)]
#[named(from(ParseIntError, io::Error, Pair<u8, u8>))]
struct Outer(Middle);

fn fail<E, T: From<E>>(error: E) -> (T, u32) {
    let (failed, line) = ((|| -> Result<(), T> { Err(error)? })(), line!());
    (failed.err().unwrap(), line)
}

#[test]
fn a_listed_rule_classes_the_error_and_registers_nothing() {
    let (error, _) = fail::<_, Middle>(io::Error::from(io::ErrorKind::AlreadyExists));
    assert!(error.is::<ConflictError>() && error.find::<io::Error>().is_some());
    assert_eq!(Error::from(io::Error::from(io::ErrorKind::AlreadyExists)).status(), 500);
}

#[test]
fn without_an_answer_or_a_rule_it_is_a_bug_at_the_line_of_the_question_mark() {
    for (error, line) in [fail::<_, Middle>(io::Error::other("full")), fail(fmt::Error)] {
        assert!(error.is::<InternalError>());
        assert_eq!(Error::from(error).location().line(), line);
    }
}

#[test]
fn it_reaches_through_a_middle_enum_with_the_line_and_the_stack() {
    let (error, _) = fail::<_, Outer>("x".parse::<u8>().unwrap_err());
    assert!(matches!(error.0, Middle::Number(_)));

    let (error, line) = fail::<_, Outer>(Pair(1, 2));
    let error = Error::from(error);
    assert!(error.is::<Traced>());
    assert_eq!((error.location().file(), error.location().line()), (file!(), line));
    assert_eq!(error.backtrace().frames()[0].line(), Some(line));
}

#[test]
fn the_field_may_be_optional_boxed_or_beside_a_backtrace() {
    #[derive(Debug, NamedError)]
    enum Shapes {
        #[error("optional")]
        #[named(from(io::Error = taken))]
        Optional { source: Option<Error> },
        #[error("boxed")]
        #[named(from(ParseIntError))]
        Boxed(
            #[from]
            #[named(boxed)]
            Box<Middle>,
        ),
        #[error("traced")]
        #[named(from(ParseFloatError))]
        Traced(#[source] Box<dyn std::error::Error + Send + Sync>, Backtrace),
    }

    let (error, _) = fail::<_, Shapes>(io::Error::from(io::ErrorKind::AlreadyExists));
    assert!(error.caused_by::<ConflictError>());
    assert!(fail::<_, Shapes>("x".parse::<u8>().unwrap_err()).0.caused_by::<Middle>());
    let (error, line) = fail::<_, Shapes>("x".parse::<f32>().unwrap_err());
    assert_eq!(error.backtrace().unwrap().location().line(), line);
}

#[derive(Debug, NamedError)]
enum Routed {
    #[error(transparent)]
    #[named(from(io::Error = taken))]
    Disk(Error),
    #[error("a pair failed")]
    #[named(from(Pair<u8, u8> = |_| Some(Traced(DatabaseError::new()).into())))]
    Pair(Error, Backtrace),
    #[error(transparent)]
    #[named(from(Box<dyn std::error::Error + Send + Sync>))]
    Other(#[from] Error),
}

fn exists() -> io::Error {
    io::ErrorKind::AlreadyExists.into()
}

#[test]
fn context_changes_neither_the_class_nor_the_variant_nor_the_line() {
    use apperr::tools::{Annotate, hints, labels};

    let (noted, line) = (Err::<(), _>(exists()).context("saving"), line!());
    let noted = noted.hint("pick another name").label(2, "here").context("importing");
    let (Routed::Disk(error), _) = fail(noted.unwrap_err()) else { panic!("wrong variant") };

    let as_if_classified_first = Err::<(), _>(exists()).classify(taken).context("saving");
    let expected = as_if_classified_first.context("importing").unwrap_err();
    assert_eq!((error.status(), format!("{error:#}")), (409, format!("{expected:#}")));
    assert_eq!(error.backtrace().has_stack(), expected.backtrace().has_stack());
    assert_eq!(
        (hints(&error), labels(&error)),
        (vec!["pick another name".into()], vec!["byte 2: here".into()])
    );
    assert_eq!(error.location().line(), line);
}

#[test]
fn an_error_that_has_a_class_or_gets_no_answer_is_left_alone() {
    let classed = Error::from(exists()).or_raise(InternalError::new);
    for error in [classed, Error::from(io::Error::other("full")).context("saving")] {
        let (error, _) = fail::<_, Routed>(error);
        assert!(matches!(error, Routed::Other(_)) && error.status() == 500, "{error:?}");
    }
}

#[test]
fn the_outermost_link_that_gets_an_answer_decides() {
    let around_a_pair = |kind| Error::from(io::Error::new(kind, Pair(1_u8, 2_u8)));
    let route = |kind| fail::<_, Routed>(around_a_pair(kind)).0;
    assert!(matches!(route(io::ErrorKind::AlreadyExists), Routed::Disk(_)));
    assert!(matches!(route(io::ErrorKind::Other), Routed::Pair(..)));
}

#[test]
fn a_box_converts_at_the_line_of_the_question_mark() {
    type Boxed = Box<dyn std::error::Error + Send + Sync>;

    let (Routed::Pair(error, backtrace), line) = fail(Boxed::from(Pair(1_u8, 2_u8))) else {
        panic!("wrong variant")
    };
    assert_eq!((error.location().line(), backtrace.location().line()), (line, line));
    assert_eq!(error.backtrace().frames()[0].line(), Some(line));

    let (Routed::Other(error), line) = fail(Boxed::from("no rule")) else {
        panic!("wrong variant")
    };
    assert_eq!(error.location().line(), line);
    assert_eq!(error.backtrace().frames()[0].line(), Some(line));
}
