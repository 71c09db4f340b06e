//! `from(..)` under lower layers that use anyhow, eyre or miette.

use apperr::{Error, NamedError, NotFoundError};
use std::io;

fn missing(error: &io::Error) -> Option<Error> {
    (error.kind() == io::ErrorKind::NotFound).then(|| NotFoundError::new().into())
}

#[derive(Debug, NamedError)]
enum ApiError {
    #[error(transparent)]
    #[named(from(io::Error = missing))]
    Disk(Error),
    #[error(transparent)]
    #[named(from(anyhow::Error, eyre::Report, miette::Report))]
    Other(Error),
}

fn convert<E>(error: E) -> (ApiError, u32)
where
    ApiError: From<E>,
{
    let (failed, line) = ((|| -> Result<(), ApiError> { Err(error)? })(), line!());
    (failed.unwrap_err(), line)
}

fn through_each(kind: io::ErrorKind) -> [(ApiError, u32); 3] {
    let cause = || io::Error::new(kind, "it failed");
    [
        convert(anyhow::Error::new(cause()).context("loading")),
        convert(eyre::Report::new(cause()).wrap_err("loading")),
        convert(miette::Report::from(Error::from(cause()).context("loading"))),
    ]
}

#[test]
fn a_listed_type_gets_its_rule_behind_each_crates_context() {
    for (error, _) in through_each(io::ErrorKind::NotFound) {
        let ApiError::Disk(error) = error else { panic!("{error:?}") };
        let text = format!("{error:#}");
        assert!(
            error.status() == 404 && text.contains("loading") && text.ends_with("it failed"),
            "{text}"
        );
    }
}

#[test]
fn any_other_error_starts_at_the_question_mark() {
    let [_, (ApiError::Other(error), line), _] = through_each(io::ErrorKind::Other) else {
        panic!()
    };
    assert_eq!((error.status(), error.location().line()), (500, line));
    assert_eq!(error.backtrace().frames()[0].line(), Some(line));
    assert_eq!(format!("{error:#}"), "loading: it failed");
}

#[test]
fn a_variant_that_keeps_anyhows_own_type_still_yields_to_a_rule() {
    #[derive(Debug, NamedError)]
    enum Kept {
        #[error(transparent)]
        #[named(from(io::Error = missing))]
        Disk(Error),
        #[error(transparent)]
        #[named(from(std::fmt::Error))]
        Other(#[from] anyhow::Error),
    }

    let noted = |kind: io::ErrorKind| anyhow::Error::new(io::Error::from(kind)).context("loading");
    assert!(matches!(noted(io::ErrorKind::NotFound).into(), Kept::Disk(_)));
    assert!(matches!(noted(io::ErrorKind::Other).into(), Kept::Other(_)));
    assert!(matches!(std::fmt::Error.into(), Kept::Other(_)));
}
