use apperr::{Backtrace, Error, Result, prelude::*};

#[derive(Debug, NamedError)]
#[named(backtrace = always, new)]
#[error("inner")]
struct Inner(Backtrace);

#[derive(Debug, NamedError)]
#[named(backtrace = always)]
#[error("plain")]
struct Plain;

#[derive(Debug, NamedError)]
#[named(backtrace = always)]
#[error("outer")]
struct Outer(#[from] Inner, Backtrace);

#[derive(Debug, NamedError)]
#[named(backtrace = always)]
#[error("std")]
struct WithStd(#[from] std::fmt::Error, std::backtrace::Backtrace);

fn first_frame(error: &Error) -> &str {
    error.backtrace().frames()[0].function().unwrap()
}

#[test]
fn the_first_frame_is_the_users_function() {
    fn question_mark() -> Result<()> {
        Err(Plain)?
    }
    fn constructor() -> Result<()> {
        Err(Inner::new())?
    }
    fn context() -> Result<()> {
        Err(Plain).context("c")
    }
    fn or_raise() -> Result<()> {
        None.or_raise(Inner::new)
    }
    fn bail() -> Result<()> {
        bail!(Plain)
    }
    macro_rules! check {
        ($($raise:ident),*) => {$(
            let error = $raise().unwrap_err();
            assert!(first_frame(&error).ends_with(concat!("users_function::", stringify!($raise))), "{error:?}");
        )*};
    }
    check!(question_mark, constructor, context, or_raise, bail);
}

#[test]
fn no_frame_is_ours_or_the_runtimes() {
    let error = Error::from(Plain);
    let frames = error.backtrace().frames();
    assert!(
        !frames.is_empty() && frames.iter().all(|frame| frame.file().unwrap().ends_with(file!())),
        "{error:?}"
    );
}

#[test]
fn three_wraps_keep_the_innermost_stack() {
    fn innermost() -> Inner {
        Inner::new()
    }
    let inner = innermost();
    let captured_at = inner.0.timestamp().unwrap();
    let outer = Outer::from(inner);
    assert_eq!(outer.1.timestamp(), Some(captured_at));

    let error = err!(apperr::DatabaseError::new().with_cause(outer)).or_raise(Inner::new);
    assert_eq!(error.backtrace().timestamp(), Some(captured_at));
    assert!(first_frame(&error).ends_with("innermost"));
    assert_eq!(error.report().to_string().matches("\n  stack").count(), 1);
}

#[test]
fn a_class_that_always_captures_does_so_as_a_cause_too() {
    #[derive(Debug, NamedError)]
    #[named(backtrace = never)]
    #[error("quiet")]
    struct Quiet;

    assert!(Err::<(), _>(Plain).or_raise(|| Quiet).unwrap_err().backtrace().has_stack());
    assert!(!Err::<(), _>(std::fmt::Error).or_raise(|| Quiet).unwrap_err().backtrace().has_stack());
}

#[test]
fn a_std_backtrace_is_filled_and_is_the_one_reported() {
    fn convert() -> Result<(), WithStd> {
        Err(std::fmt::Error)?
    }
    let error = Error::from(convert().unwrap_err());
    assert!(!error.backtrace().has_stack());
    assert!(error.report().to_string().contains("reported::convert\n"), "{error:?}");
}

#[test]
fn a_stack_past_the_cap_says_that_it_was_cut() {
    fn descend(depth: u32) -> Error {
        if depth == 0 { Plain.into() } else { std::hint::black_box(descend(depth - 1)) }
    }
    let error = descend(300);
    assert!((120..=128).contains(&error.backtrace().frames().len()));
    assert!(error.report().to_string().ends_with("… (cut: the stack goes deeper)"));
    assert!(!descend(3).report().to_string().contains("(cut"));
}

#[test]
fn other_errors_built_for_or_raise_keep_their_stacks() {
    #[derive(Debug, NamedError)]
    #[named(backtrace = never)]
    #[error("quiet")]
    struct Quiet(#[source] Inner);

    assert!(None::<()>.or_raise(|| Quiet(Inner::new())).unwrap_err().backtrace().has_stack());
    let mut aside = None;
    let _ = err!(Plain).or_raise(|| {
        aside = Some(Inner::new());
        Inner::new()
    });
    assert!(aside.unwrap().0.has_stack());
}

#[test]
fn a_stack_from_the_cache_reads_as_a_fresh_one() {
    #[derive(Debug, NamedError)]
    #[named(backtrace = always)]
    #[error("again")]
    struct Again;

    apperr::preload_symbols();
    let errors: Vec<_> = (0..3).map(|_| Error::from(Again)).collect();
    let frames = |index: usize| errors[index].backtrace().frames();
    assert!(!frames(0).is_empty() && std::ptr::eq(frames(0), frames(2)));
    assert!(errors.iter().all(|error| format!("{error:?}") == format!("{:?}", errors[0])));
}
