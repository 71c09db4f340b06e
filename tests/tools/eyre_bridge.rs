use crate::{DRAWN, RECIPE, bad_unit, brief};
use apperr::tools::Annotate;
use apperr::{ConflictError, Error, NotFoundError, prelude::*};
use std::io;

#[test]
fn eyre_prints_our_contexts_and_can_be_asked_for_the_class() {
    let outward = || -> eyre::Result<()> {
        Ok(Err::<(), _>(NotFoundError::new()).context("reading").context("starting")?)
    };
    let report = outward().unwrap_err();
    assert_eq!(format!("{report:#}"), "starting: reading: not found");
    assert!(report.is_a::<NotFoundError>());
}

#[test]
fn a_round_trip_loses_nothing_and_repeats_nothing() {
    let error = Error::from(bad_unit()).in_source("recipe.txt", RECIPE);
    assert_eq!(brief(&Error::from_eyre(error.into())), DRAWN);

    let error = Error::from(NotFoundError::new()).context("reading").context("starting");
    let full = format!("{error:?}");
    let error = Error::from_eyre(error.into());
    assert_eq!(format!("{error:?}"), full);
    let error = err!(eyre::Report::from(error).wrap_err("a").wrap_err("b"));
    assert_eq!(format!("{error:#}"), "b: a: starting: reading: not found");
    assert!(error.downcast::<NotFoundError>().is_ok());
}

#[test]
fn a_report_keeps_its_chain_and_is_raised_at_the_callers_line() {
    apperr::set_backtrace_policy(apperr::BacktracePolicy::Always);
    let (error, line) =
        (Error::from_eyre(eyre::eyre!("the oven is cold").wrap_err("baking")), line!());
    assert_eq!(brief(&error), "error: baking\n  caused by: the oven is cold");
    assert_eq!((error.location().file(), error.location().line()), (file!(), line));
    let top = error.backtrace().frames()[0].to_string();
    assert!(top.ends_with("is_raised_at_the_callers_line"), "{top}");
}

#[test]
fn rules_and_find_see_the_value_in_a_report() {
    apperr::classify(|_: &std::char::ParseCharError| Some(ConflictError::new().into()));
    assert_is!(Error::from_eyre("ab".parse::<char>().unwrap_err().into()), ConflictError);

    let error = Error::from_eyre(io::Error::other("full").into()).context("saving");
    assert!(error.find::<io::Error>().is_some() && error.downcast_ref::<io::Error>().is_some());
    assert_eq!(format!("{:#}", error.downcast::<io::Error>().unwrap_err()), "saving: full");
}
