use apperr::{prelude::*, *};
use std::time::Duration;

#[test]
fn collecting_keeps_the_values_or_every_failure() {
    let parse = |texts: &[&str]| {
        AggregateError::collect::<u8, Vec<_>>(texts.iter().map(|it| it.parse::<u8>()))
    };
    assert_eq!(parse(&["1", "2"]).unwrap(), [1, 2]);
    let errors = parse(&["x", "2", "300"]).unwrap_err();
    let messages: Vec<String> = errors.into_iter().map(|error| error.to_string()).collect();
    assert_eq!(
        messages,
        ["invalid digit found in string", "number too large to fit in target type"]
    );
}

#[test]
fn a_collection_that_stops_early_still_sees_every_failure() {
    let results = [Ok(None), Err(DummyError::new()), Ok(Some(1))];
    assert!(AggregateError::collect::<_, Option<Vec<u8>>>(results).is_err());
}

#[test]
fn members_keep_their_classes_and_are_not_ancestors() {
    let errors =
        AggregateError::new([err!(ItemNotFoundError::new(1, "user")), err!(ConflictError::new())]);
    assert!(errors.any::<NotFoundError>() && !errors.all::<NotFoundError>());
    assert!(errors.all::<AppError>() && !errors.any::<AuthError>());
    assert!(!errors.is::<NotFoundError>());
}

#[test]
fn status_and_flags_follow_from_the_members() {
    let limited =
        |seconds| err!(RateLimitError::new().with_retry_after(Duration::from_secs(seconds)));
    let summary = |members: Vec<Error>| {
        let error = Error::from(AggregateError::new(members));
        (
            error.status(),
            error.is_operational(),
            error.is_retryable(),
            error.retry_after().map(|it| it.as_secs()),
        )
    };
    assert_eq!(summary(vec![limited(1), limited(5)]), (429, true, true, Some(5)));
    assert_eq!(summary(vec![limited(1), err!(NotFoundError::new())]), (400, true, false, Some(1)));
    assert_eq!(
        summary(vec![err!(TimeoutError::new()), err!(NotFoundError::new())]),
        (500, true, false, None)
    );
    assert_eq!(summary(vec![err!("a bug"), err!(NotFoundError::new())]), (500, false, false, None));
    assert_eq!(summary(vec![]), (500, true, false, None));
}

#[test]
fn validation_collects_field_errors_the_same_way() {
    let parse = |form: [(&'static str, &str); 2]| {
        ValidationError::collect::<u8, Vec<_>>(
            form.map(|(name, text)| text.parse().map_err(|_| (name, "is no number"))),
        )
    };
    assert_eq!(parse([("a", "1"), ("b", "2")]).unwrap(), [1, 2]);
    let error = parse([("a", "x"), ("b", "")]).unwrap_err();
    let pairs: Vec<_> = error.errors().iter().map(|it| (it.field(), it.message())).collect();
    assert_eq!(pairs, [("a", "is no number"), ("b", "is no number")]);
    assert!(ValidationError::new().into_result().is_ok());
}

#[test]
fn contains_looks_at_members_and_their_causes_at_any_depth() {
    use apperr::{ConflictError, TimeoutError};

    let under_a_member = Error::from(TimeoutError::new()).or_raise(ConflictError::new);
    let deep = (0..20_000).fold(under_a_member, |error, level| {
        let aggregate = Error::from(AggregateError::new([error]));
        if level % 2 == 0 { aggregate } else { aggregate.or_raise(ConflictError::new) }
    });
    assert!(deep.contains::<TimeoutError>() && !deep.caused_by::<TimeoutError>());
    assert!(!deep.contains::<AuthError>());
}

#[test]
fn contains_searches_a_shared_member_once() {
    let doubled = (0..100).fold(Error::from(std::fmt::Error), |error, _| {
        AggregateError::new(vec![error.shared(); 2]).into()
    });
    assert!(doubled.contains::<InternalError>() && !doubled.contains::<AuthError>());
}
