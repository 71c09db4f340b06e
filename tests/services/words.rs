//! Whose words a client reads, under our wrappers and foreign ones.

use apperr::{prelude::*, *};
use serde_json::{Value, json};
use std::error::Error as StdError;
use std::sync::Arc;
use std::time::Duration;
use std::{fmt, io};

type BoxError = Box<dyn StdError + Send + Sync>;

fn seen(error: impl Into<Error>) -> (u16, Option<String>) {
    let problem = Problem::from(&error.into());
    (problem.status(), problem.detail().map(String::from))
}

#[derive(Debug, thiserror::Error)]
enum Theirs {
    #[error(transparent)]
    Transparent(BoxError),
    #[error("the row did not decode")]
    Cause(#[source] BoxError),
    #[error("{0}")]
    Quoting(#[source] BoxError),
}

/// Shows one error, and asks another for its source.
#[derive(Debug)]
struct Impostor(BoxError);

impl fmt::Display for Impostor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("disk full")
    }
}

impl StdError for Impostor {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        self.0.source()
    }
}

#[derive(Debug, NamedError)]
#[named(status = 400)]
enum Ours {
    #[error(transparent)]
    Boxed(BoxError),
    #[error(transparent)]
    Anyhow(anyhow::Error),
    #[error(transparent)]
    Error(Error),
}

#[derive(Debug, NamedError)]
#[named(extends = ConflictError)]
#[error("{0} is taken")]
struct Taken<T: fmt::Display>(#[named(public)] T);

#[derive(Debug, NamedError)]
#[named(status = 403, public = "not for you")]
#[error("MARKER")]
struct Reworded;

const LEAVES: [fn() -> BoxError; 9] = [
    || Taken("MARKER").into(),
    || ValidationError::new().with_field("MARKER", "MARKER").into(),
    || RateLimitError::new().with_message("MARKER").with_retry_after(Duration::from_secs(9)).into(),
    || Reworded.into(),
    || UnavailableError::new().with_message("MARKER").into(),
    || AggregateError::new([Taken("MARKER")]).into(),
    || AggregateError::new([err!(Taken("MARKER")), err!(TimeoutError::new())]).into(),
    || Problem::from(&Taken("MARKER")).into_error().into(),
    || Record::from(&err!(Taken("MARKER"))).into_error().into(),
];

fn anyhow(error: BoxError) -> anyhow::Error {
    anyhow::Error::from_boxed(error)
}

type Wrap = fn(BoxError) -> BoxError;

const TRANSPARENT: [Wrap; 12] = [
    |error| Box::new(Arc::<dyn StdError + Send + Sync>::from(error)),
    |error| io::Error::other(error).into(),
    |error| anyhow(error).into(),
    |error| eyre::eyre!(error).into(),
    |error| Theirs::Transparent(error).into(),
    |error| Error::from_boxed(error).context("SECRET").into(),
    |error| Error::from_boxed(error).shared().into(),
    |error| Ours::Boxed(error).into(),
    |error| Ours::Error(Error::from_boxed(error)).into(),
    |error| Ours::Anyhow(anyhow(error)).into(),
    |error| Ours::Anyhow(anyhow(error).context("it's \"SECRET\"").context(7)).into(),
    |error| Error::from_anyhow(anyhow(error).context("SECRET")).into(),
];

const OPAQUE: [Wrap; 4] = [
    |error| Theirs::Cause(error).into(),
    |error| Theirs::Quoting(error).into(),
    |error| Impostor(error).into(),
    |error| eyre::eyre!(error).wrap_err("SECRET").into(),
];

fn answers(error: &Error) -> Value {
    let classes = [error.is::<ConflictError>(), error.is::<Ours>(), error.is::<HttpError>()];
    let settings =
        (error.status(), error.is_operational(), error.is_retryable(), error.retry_after());
    json!([error.name(), error.code(), settings, classes, Problem::from(error)])
}

#[test]
fn a_value_its_error_its_share_and_its_record_agree_and_no_cause_speaks() {
    let (mut rng, mut causes) = (fastrand::Rng::with_seed(10), 0);
    for case in 0..3000 {
        let leaf = rng.choice(LEAVES).unwrap();
        let stack: Vec<usize> = (0..rng.usize(..7)).map(|_| rng.usize(..16)).collect();
        let wraps = [&TRANSPARENT[..], &OPAQUE].concat();
        let value = Ours::Boxed(stack.iter().fold(leaf(), |error, &index| wraps[index](error)));

        let classes = [value.is::<ConflictError>(), value.is::<Ours>(), value.is::<HttpError>()];
        let settings =
            (value.status(), value.is_operational(), value.is_retryable(), value.retry_after());
        let expected =
            json!([value.name(), value.code(), settings, classes, Problem::from(&value)]);
        let error = Error::from(value);
        assert_eq!(answers(&error), expected, "{case}: {stack:?}");
        assert_eq!(answers(&Record::from(&error).into_error()), expected, "{case}: {stack:?}");
        assert_eq!(answers(&error.shared().into()), expected, "{case}: {stack:?}");

        let (problem, alone) = (&expected[4], json!(Problem::from(&Error::from_boxed(leaf()))));
        if stack.iter().any(|&index| index >= TRANSPARENT.len()) {
            let text = problem.to_string();
            assert!(!text.contains("MARKER") && !text.contains("SECRET"), "{stack:?}: {text}");
            assert_eq!(problem["status"], alone["status"]);
            causes += 1;
        } else {
            assert_eq!(*problem, alone, "{case}: {stack:?}");
        }
    }
    assert!((1000..2000).contains(&causes), "the sample has too few of one kind: {causes}");
}

#[test]
fn no_number_of_wraps_changes_an_answer() {
    for (index, wrap) in TRANSPARENT.into_iter().enumerate() {
        for leaf in &LEAVES[..3] {
            let [once, often] = [1, 300]
                .map(|times| Error::from_boxed((0..times).fold(leaf(), |error, _| wrap(error))));
            assert_eq!(answers(&often), answers(&once), "wrapper {index}");
            assert_eq!(often.to_string(), once.to_string(), "wrapper {index}");
        }
    }
    let hidden = |error| Theirs::Transparent(Ours::Error(Error::from_boxed(error)).into()).into();
    let often = Error::from_boxed((0..2000).fold(LEAVES[0](), |error, _| hidden(error)));
    assert_eq!(seen(often), (409, Some("MARKER is taken".into())));
}

#[test]
fn a_cause_keeps_its_class_and_its_public_text_and_forward_lets_it_speak() {
    let cause = |leaf: BoxError| err!(Theirs::Cause(leaf));
    let problem = Problem::from(&cause(Taken("ada@example.com").into()));
    assert_eq!((problem.name(), problem.status(), problem.detail()), (Some("Taken"), 409, None));
    assert_eq!(seen(cause(Reworded.into())), (403, Some("not for you".into())));

    let spoken = Problem::from(&Taken(7));
    assert_eq!(Problem::from(&cause(Taken(7).into()).forward()), spoken);
    assert_eq!(Problem::from(&cause(spoken.clone().into_error().forward().into())), spoken);
    assert_eq!(seen(cause(DatabaseError::new().into()).forward()), (500, None));
}

#[test]
fn only_anyhows_own_context_is_context() {
    #[derive(Debug, thiserror::Error)]
    #[error("decoding {context}")]
    struct Error {
        context: String,
        source: Taken<u8>,
    }

    let lookalike = anyhow::Error::new(Error { context: "a row".into(), source: Taken(7) });
    assert_eq!(seen(apperr::Error::from_anyhow(lookalike.context("loading"))), (409, None));
}

#[test]
fn a_catch_all_with_no_class_inside_is_a_bug_unless_its_variant_says_otherwise() {
    type Shared = Arc<dyn StdError + Send + Sync>;

    #[derive(Debug, NamedError)]
    #[named(status = 400)]
    #[error(transparent)]
    enum Request {
        Eyre(eyre::Report),
        Shared(Shared),
        #[named(status = 422)]
        Blamed(BoxError),
        #[named(extends = ConflictError)]
        Classed(BoxError),
        Number(std::num::ParseIntError),
    }

    let url = || BoxError::from("db://app:pw@host refused");
    assert_eq!((Ours::Boxed(url()).status(), Ours::Boxed(url()).is_operational()), (500, false));
    for error in [
        err!(Ours::Boxed(url())),
        err!(Ours::Anyhow(anyhow(url()))),
        err!(Request::Eyre(eyre::eyre!(url()))),
        err!(Request::Shared(url().into())),
    ] {
        assert_eq!(Problem::from(&error), Problem::from(&err!("any bug")));
    }
    assert_eq!(seen(Request::Blamed("too long".into())), (422, Some("too long".into())));
    assert_eq!(seen(Request::Classed("stale".into())), (409, Some("stale".into())));
    assert_eq!(seen(Request::Number("".parse::<u8>().unwrap_err())).0, 400);
}

#[test]
fn a_type_that_may_be_unsized_has_its_class() {
    #[derive(Debug, NamedError)]
    #[named(extends = NotFoundError, private)]
    #[error("no key {key:?}")]
    struct NoKey<K: ?Sized> {
        #[source]
        cause: Taken<u8>,
        key: K,
    }

    let sized = || NoKey { cause: Taken(1), key: [7_u8] };
    let slice: Arc<NoKey<[u8]>> = Arc::new(sized());
    assert!(slice.is::<NotFoundError>());
    assert_eq!(sized().downcast_ref::<NoKey<[u8; 1]>>().map(|it| it.key), Some([7]));
    assert_eq!((slice.name(), Problem::from(&*slice).status()), ("NoKey", 404));
    assert_eq!([seen(sized()), seen(slice)], [(404, None), (404, None)]);
}

#[test]
fn an_error_keeps_its_own_source_and_the_one_it_replaced_behind_any_wrapper() {
    let raised = || err!("first").or_raise(|| TimeoutError::new().with_cause(Taken(7)));
    let expected = "timed out: 7 is taken: first";
    assert_eq!(format!("{:#}", anyhow::Error::from(raised())), expected);
    for wrap in &TRANSPARENT[..5] {
        let error = Error::from_boxed(wrap(raised().into()));
        assert_eq!(format!("{error:#}"), expected);
        assert!(error.find::<Taken<i32>>().is_some());
    }
}

#[test]
fn a_wrapper_does_the_same_to_a_record_as_to_its_original() {
    #[derive(Debug, NamedError)]
    #[error(transparent)]
    enum Wrapper {
        #[named(status = 503)]
        Outage(Error),
        #[named(status = 400)]
        Blamed(Error),
        #[named(retryable = true)]
        Again(Error),
    }

    let wraps: [fn(Error) -> Error; 4] = [
        |error| Wrapper::Outage(error).into(),
        |error| Wrapper::Blamed(error).into(),
        |error| Wrapper::Again(error).into(),
        |error| Theirs::Cause(error.into()).into(),
    ];
    let errors: [fn() -> Error; 3] = [|| Taken(7).into(), || Reworded.into(), || err!("a bug")];
    for (wrap, error) in wraps.into_iter().flat_map(|wrap| errors.map(|error| (wrap, error))) {
        let restored = Record::from(&error()).into_error();
        let [restored, original] = [restored, error()].map(|error| Problem::from(&wrap(error)));
        // A record doesn't say whether its class set `public` itself, which is what exposes a 5xx.
        let shows_less = (original.status(), original.name()) == (503, Some("Reworded"));
        assert!(
            restored == original || (shows_less && restored.detail().is_none()),
            "{restored:?}"
        );
    }
}

#[test]
fn a_private_wrapper_hides_the_class_inside_it_from_any_lineage() {
    #[derive(Debug, NamedError)]
    #[error(transparent)]
    enum Wrapper {
        #[named(private)]
        Hidden(Reworded),
        #[named(extends = ConflictError)]
        Outer(Box<Wrapper>),
    }

    let problem = Problem::from(&Wrapper::Outer(Wrapper::Hidden(Reworded).into()));
    assert!(problem.lineage().all(|id| id != "suite.Reworded"), "{problem:?}");
}
