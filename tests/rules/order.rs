//! When a rule is asked, and what becomes of its answer.

use apperr::{prelude::*, *};
use std::error::Error as StdError;
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

macro_rules! foreign {
    ($($name:ident),*) => {$(
        #[derive(Clone, Debug, thiserror::Error)]
        #[error("{}", stringify!($name))]
        struct $name;
    )*};
}

#[derive(Debug, thiserror::Error)]
#[error("outer")]
struct Outer<E: StdError>(#[source] E);

fn conflict<E>(_: &E) -> Option<Error> {
    Some(ConflictError::new().into())
}

#[test]
fn a_rule_is_asked_on_every_way_into_an_error() {
    foreign!(Busy);
    assert_is!(err!(Busy), InternalError);
    classify::<Busy>(conflict);

    for error in [
        (|| -> Result<()> { Err(Busy)? })().unwrap_err(),
        Err::<(), _>(Busy).context("saving").unwrap_err(),
        Error::new(Box::new(Busy)),
        Error::from(Arc::new(Busy)),
        Error::from(io::Error::other(Busy)),
        Error::from(Outer(Outer(Busy))),
        Error::from_boxed(Box::new(Busy)),
        Error::from_anyhow(anyhow::Error::new(Busy).context("saving")),
        Error::from_anyhow(anyhow::Error::from_boxed(Busy.into())),
        AggregateError::new([Busy]).into_iter().next().unwrap(),
    ] {
        assert!(error.is::<ConflictError>() && error.find::<Busy>().is_some(), "{error:?}");
        assert_eq!(Problem::from(&error), Problem::from(&ConflictError::new()));
    }
}

#[test]
fn the_answer_has_the_line_and_the_stack_of_the_question_mark() {
    #[derive(Debug, NamedError)]
    #[named(backtrace = always, new)]
    #[error("traced")]
    struct Traced(Backtrace);

    #[derive(Debug, NamedError)]
    #[named(backtrace = never)]
    #[error("quiet")]
    struct Quiet;

    foreign!(Loud, Soft);
    classify(|_: &Loud| Some(Traced::new().into()));
    classify(|_: &Soft| Some(Quiet.into()));

    fn fail() -> (Result<()>, u32) {
        (Err(Loud).context("failing"), line!())
    }
    let (Err(error), line) = fail() else { unreachable!() };
    assert_eq!(error.location().line(), line);
    assert!(error.backtrace().frames()[0].function().unwrap().ends_with("::fail"), "{error:?}");
    assert_eq!(format!("{error:#}"), "failing: traced: Loud");
    assert!(!err!(Soft).backtrace().has_stack());
}

#[test]
fn the_outermost_link_that_is_named_or_answered_for_decides() {
    foreign!(Inner, Passed);

    #[derive(Debug, NamedError)]
    #[named(status = 410)]
    #[error("named")]
    struct Named(#[source] Inner);

    classify::<Inner>(conflict);
    classify(|_: &Outer<Named>| Some(TimeoutError::new().into()));
    classify(|_: &Outer<Inner>| None);
    classify(|_: &Passed| None);
    assert_eq!(err!(Named(Inner)).status(), 410);
    assert_eq!(err!(Outer(Named(Inner))).status(), 504);
    assert_eq!(err!(Outer(Inner)).status(), 409);
    assert_eq!(err!(Passed).status(), 500);
}

#[test]
fn or_raise_and_a_calls_own_rule_come_first() {
    foreign!(Taken);
    classify::<Taken>(conflict);
    let fail = || Err::<(), _>(Taken);
    let gone = |_: &Taken| Some(NotFoundError::new().into());

    for result in [fail().or_raise(NotFoundError::new), fail().classify(gone)] {
        assert_eq!(format!("{:#}", result.unwrap_err()), "not found: Taken");
    }
    assert_is!(fail().classify(|_| None), ConflictError);
    assert_is!(fail().context("saving").classify(gone), NotFoundError);
    let (error, line) = (fail().classify(gone).unwrap_err(), line!());
    assert_eq!(error.location().line(), line);
}

#[test]
fn the_newest_rule_is_asked_first_and_a_repeat_is_asked_once() {
    static ASKED: AtomicUsize = AtomicUsize::new(0);
    foreign!(Twice, Pointed);

    fn counted(_: &Twice) -> Option<Error> {
        ASKED.fetch_add(1, Relaxed);
        None
    }
    classify::<Twice>(conflict);
    classify(|_: &Twice| Some(TimeoutError::new().into()));
    classify::<Twice>(conflict);
    (0..3).for_each(|_| classify(counted));
    assert_eq!((err!(Twice).status(), ASKED.load(Relaxed)), (409, 1));

    let pointers: [fn(&Pointed) -> Option<Error>; 2] =
        [conflict, |_| Some(NotFoundError::new().into())];
    [0, 1, 0].into_iter().for_each(|index| classify(pointers[index]));
    assert_eq!(err!(Pointed).status(), 409);
}

#[test]
fn a_rule_that_panics_or_raises_its_own_type_leaves_the_error_as_it_was() {
    foreign!(Panics, Itself, Ping, Pong, Delegates, Target);
    classify(|_: &Panics| panic!("a bug in a rule"));
    classify(|error: &Itself| Some(error.clone().into()));
    classify(|_: &Ping| Some(Pong.into()));
    classify(|_: &Pong| Some(Ping.into()));
    classify(|_: &Delegates| Some(Target.into()));
    classify::<Target>(conflict);

    let local = Err::<(), _>(Panics).classify(|_| panic!("a bug in a rule")).unwrap_err();
    for (error, text) in [
        (err!(Panics), "Panics"),
        (local, "Panics"),
        (err!(Itself), "Itself"),
        (err!(Ping), "Ping"),
    ] {
        assert_eq!((error.name(), format!("{error:#}").as_str()), ("InternalError", text));
    }
    assert_eq!(
        format!("{:#}", err!(Delegates)),
        "conflict with the current state: Target: Delegates"
    );
}

#[test]
fn classify_into_reuses_a_conversion_where_its_type_is_the_value_raised() {
    foreign!(Invalid, Cursed);

    #[derive(Debug, NamedError)]
    #[named(status = 422)]
    #[error("invalid form")]
    struct Api(#[from] Invalid, Backtrace);

    impl From<Cursed> for Api {
        fn from(_: Cursed) -> Self {
            panic!("a bug in a conversion")
        }
    }
    classify_into::<Invalid, Api>();
    classify_into::<Cursed, Api>();

    let (error, line) = (Error::from(Invalid), line!());
    assert_eq!((error.status(), error.location().line(), error.chain().count()), (422, line, 2));
    assert!(error.downcast::<Api>().is_ok());
    assert_eq!(Error::from_anyhow(Invalid.into()).status(), 422);
    assert_eq!(err!(Outer(Invalid)).status(), 500);
    assert_eq!(err!(Cursed).to_string(), "Cursed (converting it panicked)");
}

#[test]
fn a_rule_holds_on_every_thread_once_it_is_registered() {
    foreign!(Raced);
    std::thread::scope(|scope| {
        let racer = scope.spawn(|| (0..5000).filter(|_| err!(Raced).is::<InternalError>()).count());
        classify::<Raced>(conflict);
        assert!(racer.join().is_ok());
    });
    assert_is!(err!(Raced), ConflictError);
}

#[test]
fn a_rule_that_is_registered_again_becomes_the_newest() {
    #[derive(Debug, thiserror::Error)]
    #[error("contested")]
    struct Contested;

    fn a(_: &Contested) -> Option<Error> {
        Some(NotFoundError::new().into())
    }

    fn b(_: &Contested) -> Option<Error> {
        Some(UnavailableError::new().into())
    }

    let after = |register: fn()| {
        register();
        Error::from(Contested).status()
    };
    assert_eq!(after(|| classify(a)), 404);
    assert_eq!(after(|| classify(b)), 503);
    assert_eq!(after(|| classify(a)), 404);
}

#[test]
fn catch_applies_rules_and_checks_that_only_borrow_do_not() {
    #[derive(Debug, thiserror::Error)]
    #[error("absent")]
    struct Absent;

    classify(|_: &Absent| Some(NotFoundError::new().into()));
    assert!(Err(Absent).catch::<NotFoundError>(|_| Ok(true)).unwrap());
    assert!(!Absent.is_a::<NotFoundError>());
    assert!(catch!(Absent, { NotFoundError => false, _ => true }));
    assert_is!(Absent, InternalError);
}
