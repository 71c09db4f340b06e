use apperr::{Error, InternalError, NotFoundError, PanicError, TimeoutError, prelude::*};
use child::{CardDeclined, CardExpired, OverLimit};
use parent::PaymentError;
use std::io;
use std::sync::Arc;

fn describe(error: &Error) -> String {
    catch!(error, {
        e @ OverLimit<u8> => format!("over {}", e.0),
        OverLimit<u8> => { "over some other type".into() }
        CardDeclined => "declined".into(),
        e @ PaymentError => {
            format!("payment {}", e.id)
        },
        _ => "other".into()
    })
}

#[test]
fn the_first_arm_that_fits_wins() {
    assert_eq!(describe(&OverLimit(3_u8).into()), "over 3");
    assert_eq!(describe(&OverLimit("x").into()), "over some other type");
    assert_eq!(describe(&CardDeclined.into()), "declined");
    assert_eq!(describe(&CardExpired { payment: PaymentError { id: 7 } }.into()), "payment 7");
    assert_eq!(describe(&err!(PaymentError { id: 1 }).or_raise(TimeoutError::new)), "other");
}

#[test]
fn catch_takes_any_kind_of_error_and_tells_namesakes_apart() {
    let boxed: Box<dyn std::error::Error> = Box::new(io::Error::other(OverLimit(4_u8)));
    assert_eq!(catch!(boxed, { e @ OverLimit<u8> => e.0, _ => 0 }), 4);
    assert_eq!(catch!(child::Error, { parent::Error => 1, child::Error => 2, _ => 3 }), 2);
    assert_eq!(catch!(std::fmt::Error, { InternalError => 1, _ => 2 }), 1);
}

#[test]
fn a_result_recovers_from_one_class_and_passes_the_rest_on() {
    assert_eq!(Err::<u8, _>(CardDeclined).catch::<PaymentError>(|_| Ok(1)).unwrap(), 1);
    assert_is!(Err::<u8, _>(CardDeclined).catch::<NotFoundError>(|_| Ok(1)), CardDeclined);
    assert_eq!(Ok::<u8, Error>(2).catch::<PaymentError>(|_| Ok(1)).unwrap(), 2);
}

#[test]
fn a_cause_is_not_an_ancestor() {
    let error =
        Err::<(), _>(OverLimit(9_u8)).context("paying").or_raise(TimeoutError::new).unwrap_err();
    assert!(error.is::<TimeoutError>() && !error.is::<PaymentError>());
    assert!(error.caused_by::<PaymentError>() && error.caused_by::<TimeoutError>());
    assert!(!error.caused_by::<NotFoundError>());
    assert!(error.downcast_ref::<OverLimit<u8>>().is_none());
    assert_eq!(error.find::<OverLimit<u8>>().unwrap().0, 9);
}

#[test]
fn a_raised_error_keeps_both_its_own_source_and_the_one_it_replaced() {
    let error = err!("first").or_raise(|| TimeoutError::new().with_cause("its own"));
    let chain: Vec<String> = error.chain().map(ToString::to_string).collect();
    assert_eq!(chain, ["timed out", "its own", "first"]);

    #[derive(Debug, NamedError)]
    #[error(transparent)]
    struct Through(Error);

    let wrapped = err!(io::Error::other(Through(error)));
    assert_eq!(wrapped.chain().map(ToString::to_string).collect::<Vec<_>>(), chain);
}

#[test]
fn find_sees_a_source_behind_a_box_or_an_arc() {
    #[derive(Debug, NamedError)]
    enum Held {
        #[error("boxed")]
        Boxed(
            #[from]
            #[named(boxed)]
            Box<io::Error>,
        ),
        #[error("shared")]
        Shared(#[source] Arc<io::Error>),
    }

    let io = || io::Error::from(io::ErrorKind::BrokenPipe);
    for held in [Held::from(io()), Held::from(Box::new(io())), Held::Shared(Arc::new(io()))] {
        assert_eq!(held.find::<io::Error>().unwrap().kind(), io::ErrorKind::BrokenPipe);
        assert!(Error::from(held).find::<io::Error>().is_some());
    }
}

#[test]
fn an_error_serves_as_the_source_of_a_derived_one() {
    #[derive(Debug, NamedError)]
    #[error("the job failed")]
    struct Job(#[from] Error);

    let error = Error::from(Job::from(err!(CardDeclined).context("charging")));
    assert!(error.is::<Job>() && error.caused_by::<PaymentError>());
    assert_eq!(format!("{error:#}"), "the job failed: charging: the card was declined");
}

#[test]
fn downcast_gives_the_value_or_the_error_back() {
    let error = err!(OverLimit(9_u8)).context("paying").downcast::<CardDeclined>().unwrap_err();
    assert_eq!(format!("{error:#}"), "paying: the limit is 9");
    assert_eq!(error.downcast::<OverLimit<u8>>().unwrap().0, 9);
    assert!(Error::from_boxed(Box::new(std::fmt::Error)).downcast::<std::fmt::Error>().is_ok());
}

#[test]
fn a_shared_error_keeps_its_class_value_and_context() {
    let shared = err!(OverLimit(9_u8)).context("paying").shared();
    let again = Error::from(shared.clone()).context("retrying");
    assert!(
        shared.is::<PaymentError>() && shared.is_a::<PaymentError>() && again.is::<PaymentError>()
    );
    assert_eq!(again.downcast_ref::<OverLimit<u8>>().unwrap().0, 9);
    assert_eq!(format!("{again:#}"), "retrying: paying: the limit is 9");
    assert_eq!(again.location(), shared.location());
}

#[test]
fn bail_and_ensure_convert_to_the_functions_own_error() {
    fn check(limit: u8) -> Result<(), child::CheckoutError> {
        ensure!(limit > 0, CardExpired { payment: PaymentError { id: 1 } });
        bail!(child::CheckoutError::EmptyCart)
    }
    assert_is!(check(0), PaymentError);
    assert_is!(&check(1), apperr::ValidationError);
}

#[test]
fn assert_is_prints_the_report_when_it_fails() {
    let wrong =
        apperr::catch_panic(|| assert_is!(err!(CardDeclined).context("paying"), NotFoundError));
    let message = wrong.unwrap_err().to_string();
    assert!(
        message.starts_with("expected an error of class `NotFoundError`, but got:\nCardDeclined: ")
    );
    assert!(message.contains("paying"));
    let ok = apperr::catch_panic(|| assert_is!(Ok::<(), Error>(()), NotFoundError));
    assert!(ok.unwrap_err().to_string().ends_with("but got `Ok`"));
}

#[test]
fn a_caught_panic_has_its_message_and_line() {
    let (error, line) =
        (apperr::catch_panic(|| panic!("item {}", std::hint::black_box(0))).unwrap_err(), line!());
    assert!(error.is::<PanicError>() && !error.is_operational());
    assert_eq!((error.to_string().as_str(), error.location().line()), ("item 0", line));
    assert_eq!(apperr::catch_panic(|| 3).unwrap(), 3);
}

#[test]
fn any_payload_of_a_panic_is_caught() {
    struct Bomb;
    impl Drop for Bomb {
        fn drop(&mut self) {
            std::panic::panic_any(Bomb);
        }
    }
    assert_is!(apperr::catch_panic(|| std::panic::panic_any(Bomb)), PanicError);
    let thrown = apperr::catch_panic(|| std::panic::panic_any(err!(CardDeclined))).unwrap_err();
    assert!(thrown.caused_by::<CardDeclined>());
}

#[test]
fn err_takes_an_error_a_box_or_anything_that_displays() {
    let boxed: Box<dyn std::error::Error + Send + Sync> = Box::new(CardDeclined);
    assert!(err!(boxed).is::<CardDeclined>() && Error::new(CardDeclined).is::<CardDeclined>());

    let text = String::from("{text}");
    let (errors, line) =
        ([err!(text.as_str()), err!(&text), Error::msg(&text), err!(text)], line!());
    for error in errors {
        assert!(error.is::<InternalError>() && error.to_string() == "{text}");
        assert_eq!(error.location().line(), line);
    }
    assert_eq!(err!(std::rc::Rc::new(7)).to_string(), "7");
}

#[test]
fn the_root_cause_is_the_last_of_the_chain() {
    assert!(err!(std::fmt::Error).or_raise(TimeoutError::new).root_cause().is::<std::fmt::Error>());
    assert!(err!(CardDeclined).root_cause().is::<CardDeclined>());
}
