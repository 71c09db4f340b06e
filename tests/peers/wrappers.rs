use apperr::{Error, InternalError, NotFoundError, prelude::*};
use child::{CardDeclined, CardExpired, CheckoutError, OverLimit};
use parent::PaymentError;
use std::error::Error as StdError;
use std::io;
use std::sync::Arc;

type BoxError = Box<dyn StdError + Send + Sync>;

#[derive(Debug, thiserror::Error)]
enum Theirs {
    #[error(transparent)]
    Transparent(BoxError),
    #[error("their source")]
    Source(#[source] BoxError),
    #[error(transparent)]
    Ours(Error),
}

#[derive(Debug, snafu::Snafu)]
enum Snafu {
    #[snafu(display("snafu"))]
    Sourced { source: BoxError },
    #[snafu(transparent)]
    Through { source: io::Error },
}

#[derive(Debug, NamedError)]
enum Ours {
    #[error(transparent)]
    Anyhow(anyhow::Error),
}

fn anyhow(error: BoxError) -> anyhow::Error {
    anyhow::Error::from_boxed(error)
}

type Wrap = fn(BoxError) -> BoxError;

const WRAPPERS: [(&str, Wrap); 18] = [
    ("Arc<dyn>", |error| Box::new(Arc::<dyn StdError + Send + Sync>::from(error))),
    ("Box<E>", |error| Box::new(Box::new(io::Error::other(error)))),
    ("Arc<E>", |error| Box::new(Arc::new(io::Error::other(error)))),
    ("io", |error| Box::new(io::Error::other(error))),
    ("anyhow", |error| anyhow(error).into()),
    ("anyhow context", |error| anyhow(error).context("context").into()),
    ("eyre", |error| eyre::eyre!(error).into()),
    ("eyre context", |error| eyre::eyre!(error).wrap_err("context").into()),
    ("thiserror transparent", |error| Box::new(Theirs::Transparent(error))),
    ("thiserror source", |error| Box::new(Theirs::Source(error))),
    ("thiserror of Error", |error| Box::new(Theirs::Ours(Error::from_boxed(error)))),
    ("snafu source", |source| Box::new(Snafu::Sourced { source })),
    ("snafu transparent", |error| Box::new(Snafu::from(io::Error::other(error)))),
    ("Error", |error| Error::from_boxed(error).context("context").into()),
    ("SharedError", |error| Box::new(Error::from_boxed(error).shared())),
    ("ours of anyhow", |error| Box::new(Ours::Anyhow(anyhow(error).context("context")))),
    ("thread", |error| std::thread::spawn(|| error).join().unwrap()),
    ("task", |error| {
        let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
        runtime.block_on(runtime.spawn(async { error })).unwrap()
    }),
];

fn subject(index: usize) -> (BoxError, &'static str, u16) {
    match index {
        0 => (Box::new(CardDeclined), "CARD_DECLINED", 402),
        1 => (Box::new(Arc::new(OverLimit("ten"))), "OVER_LIMIT", 402),
        2 => (
            Box::new(CheckoutError::Card(CardExpired { payment: PaymentError { id: 1 } })),
            "CARD_EXPIRED",
            402,
        ),
        _ => (Box::new(CheckoutError::EmptyCart), "CHECKOUT_ERROR_EMPTY_CART", 400),
    }
}

fn check(index: usize, wrappers: &[(&str, Wrap)]) {
    let (error, code, status) = subject(index);
    let error = wrappers.iter().fold(error, |error, (_, wrap)| wrap(error));
    let names: Vec<&str> = wrappers.iter().map(|wrapper| wrapper.0).collect();
    let expected = [index < 3, index >= 2, false];
    let is_a = [
        error.is_a::<PaymentError>(),
        error.is_a::<CheckoutError>(),
        error.is_a::<InternalError>(),
    ];
    assert_eq!(is_a, expected, "{code} in {names:?}");

    let error = Error::from_boxed(error);
    let is = [error.is::<PaymentError>(), error.is::<CheckoutError>(), error.is::<InternalError>()];
    assert_eq!((is, error.code(), error.status()), (expected, code, status), "in {names:?}");
}

#[test]
fn class_code_and_status_survive_each_wrapper() {
    for wrapper in WRAPPERS {
        (0..4).for_each(|index| check(index, &[wrapper]));
    }
}

#[test]
fn they_survive_wrappers_stacked_at_random() {
    let mut random = fastrand::Rng::with_seed(4);
    for _ in 0..1000 {
        let stack: Vec<_> =
            (0..random.usize(2..9)).map(|_| random.choice(WRAPPERS).unwrap()).collect();
        check(random.usize(..4), &stack);
    }
}

#[test]
fn anyhow_and_eyre_answer_is_a_directly() {
    assert!(anyhow::Error::new(OverLimit(1)).context("context").is_a::<PaymentError>());
    assert!(
        eyre::Report::new(CheckoutError::EmptyCart).wrap_err("context").is_a::<CheckoutError>()
    );
    assert!(anyhow::anyhow!("text").is_a::<InternalError>());
    assert_eq!(
        catch!(anyhow::Error::new(OverLimit(1_u8)), { e @ OverLimit<u8> => e.0, _ => 0 }),
        1
    );
}

#[test]
fn a_round_trip_keeps_context_location_and_stack() {
    #[derive(Debug, NamedError)]
    #[named(backtrace = always)]
    #[error("traced")]
    struct Traced;

    let trips: [fn(Error) -> Error; 4] = [
        |error| Error::from_boxed(error.into()),
        |error| Error::from_anyhow(error.into()),
        |error| Error::from_boxed(anyhow::Error::from(error).into()),
        |error| Error::from_boxed(eyre::Report::new(error.shared()).into()),
    ];
    for trip in trips {
        let error = err!(Traced).context("first");
        let before = format!("{error:?}");
        assert_eq!(format!("{:?}", trip(error)), before);
    }

    let error = err!(Traced).context("first");
    let before = (error.location().line(), error.backtrace().timestamp());
    let error = Error::from_anyhow(anyhow::Error::from(error).context("second"));
    assert_eq!(format!("{error:#}"), "second: first: traced");
    assert_eq!((error.location().line(), error.backtrace().timestamp()), before);
    assert!(error.downcast_ref::<Traced>().is_some());
}

#[test]
fn an_error_from_anyhow_keeps_its_value() {
    let error = Error::from_anyhow(io::Error::from(io::ErrorKind::BrokenPipe).into());
    assert_eq!(error.downcast::<io::Error>().unwrap().kind(), io::ErrorKind::BrokenPipe);
}

mod beside_anyhows_context {
    use anyhow::Context;
    use apperr::prelude::*;

    #[test]
    fn no_call_is_ambiguous() {
        let theirs: anyhow::Result<u8> = "x".parse::<u8>().context("theirs");
        let absent: anyhow::Result<u8> = None.with_context(|| "theirs");
        let ours: apperr::Result<u8> =
            "x".parse::<u8>().or_raise(super::NotFoundError::new).context("ours");
        assert_eq!(theirs.context("again").unwrap_err().chain().count(), 3);
        assert!(
            absent.is_err() && format!("{:#}", ours.unwrap_err()).starts_with("ours: not found")
        );
    }
}

#[cfg(feature = "services")]
#[test]
fn a_problems_lineage_starts_with_its_own_class_even_if_that_is_wrapped_too() {
    #[derive(Debug, NamedError)]
    #[named(status = 400)]
    enum Wrap {
        #[error(transparent)]
        #[named(name = "Renamed")]
        Renamed(Error),
        #[error(transparent)]
        Plain(Error),
    }

    let inner = Wrap::Renamed(NotFoundError::new().into());
    let problem = apperr::Problem::from(&Wrap::Renamed(Wrap::Plain(inner.into()).into()));
    assert_eq!(problem.lineage().next(), Some("suite.Renamed"));
}
