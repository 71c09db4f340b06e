use crate::{BadUnit, DRAWN, RECIPE, bad_unit, brief};
use apperr::tools::{Annotate, Source, hints, labels};
use apperr::{AggregateError, ConflictError, Error, prelude::*};
use std::borrow::Cow;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;
use std::{fmt, io};

#[test]
fn a_declared_label_is_drawn_with_its_hint() {
    let error = Err::<(), _>(bad_unit()).in_source("recipe.txt", RECIPE).unwrap_err();
    assert_eq!(brief(&error), DRAWN);
    assert_eq!((error.to_string().as_str(), error.exit_code()), ("no such unit", 65));
}

#[test]
fn a_hint_is_a_format_string_or_a_field() {
    #[derive(Debug, NamedError)]
    #[error("bad")]
    #[named(hint = "see {{the}} manual", help = "of the class")]
    enum Hinted<'a, T: fmt::Debug> {
        OfTheEnum,
        #[named(hint = "create {0}, {1:>3?}")]
        Path(PathBuf, T),
        #[named(hint("{} of {total}", .done.len()))]
        Arguments {
            done: Vec<u8>,
            total: u8,
        },
        #[named(hint = "")]
        Fields(#[named(hint)] Option<Cow<'a, str>>, #[named(hint)] Vec<u8>, #[named(hint)] &'a str),
    }

    let of = |error: Hinted<'static, u8>| hints(&error.into());
    assert_eq!(of(Hinted::OfTheEnum), ["see {the} manual"]);
    assert_eq!(of(Hinted::Path("a/b".into(), 7)), ["create a/b,   7"]);
    assert_eq!(of(Hinted::Arguments { done: vec![1], total: 3 }), ["1 of 3"]);
    assert_eq!(of(Hinted::Fields(Some("a".into()), vec![1, 2], "b")), ["a", "1", "2", "b"]);
    assert_eq!(of(Hinted::Fields(None, vec![], "")), [""; 0]);

    let error = Error::from(Hinted::<u8>::OfTheEnum).hint("later").hint("later");
    let advice = ["see {the} manual", "later", "of the class"];
    assert_eq!(brief(&error), format!("error: bad\n  help: {}", advice.join("\n  help: ")));
    assert!(format!("{error:?}").contains(&advice.join("\n  help     ")));
}

#[test]
fn a_label_is_a_range_or_an_offset_optional_or_in_a_list() {
    #[derive(Debug, NamedError)]
    #[error("bad")]
    struct Labelled {
        #[named(source_code)]
        text: Option<Arc<str>>,
        #[named(label = "at {offset}")]
        offset: u32,
        #[named(label = "some")]
        some: Option<Range<usize>>,
        #[named(label = "none")]
        none: Option<usize>,
        #[named(label = "")]
        list: Vec<Range<u64>>,
    }
    let (text, list) = (Some("ab\ncd".into()), vec![0..1, 4..5]);
    let error = Error::from(Labelled { text, offset: 1, some: Some(3..4), none: None, list });
    let wanted = ["<input>:1:2: at 1", "<input>:2:1: some", "<input>:1:1", "<input>:2:2"];
    assert_eq!(labels(&error), wanted);
    assert_eq!(labels(&error.in_source("other", "x")), wanted);
}

#[test]
fn they_travel_through_every_wrapper() {
    #[derive(Debug, NamedError)]
    enum Ours {
        #[error(transparent)]
        Typed(BadUnit),
        #[error(transparent)]
        Any(Error),
        Child(#[named(base)] BadUnit),
        #[error("above")]
        Above(#[source] BadUnit),
    }
    let ways: [fn(BadUnit) -> Error; 10] = [
        |error| Ours::Typed(error).into(),
        |error| Ours::Any(error.into()).into(),
        |error| Ours::Child(error).into(),
        |error| Ours::Above(error).into(),
        |error| io::Error::other(error).into(),
        |error| Arc::new(Ours::Typed(error)).into(),
        |error| Error::from(error).shared().into(),
        |error| Error::from(error).context("reading").or_raise(ConflictError::new),
        |error| Error::from_boxed(Error::from(error).into()),
        |error| err!(eyre::Report::new(Ours::Typed(error)).wrap_err("reading")),
    ];
    for (index, way) in ways.iter().enumerate() {
        let error = way(bad_unit()).in_source("recipe.txt", RECIPE);
        let error = Error::from(Ours::Any(error.hint("added").shared().into()));
        assert_eq!(labels(&error), ["recipe.txt:2:8: not a unit"], "{index}");
        let mut hints = hints(&error);
        hints.sort();
        assert_eq!(hints, ["added", "did you mean `ml`?"], "{index}");
        assert!(brief(&error).contains("2 | milk 2 mk\n  |        ^^ not a unit\n"), "{index}");
        let full = format!("{error:?}");
        assert!(full.contains("label    recipe.txt:2:8: not a unit") && full.contains("`ml`"));
    }
}

#[test]
fn members_take_the_text_of_their_aggregate_unless_they_have_their_own() {
    let own = err!("unknown").label(0..3, "this").in_source("pantry.txt", "rye\n");
    let error = err!(AggregateError::new([bad_unit().into(), own])).in_source("recipe.txt", RECIPE);
    let wanted = "\
error: 2 errors occurred
  - no such unit
     --> recipe.txt:2:8
      |
    2 | milk 2 mk
      |        ^^ not a unit
    help: did you mean `ml`?
  - unknown
     --> pantry.txt:1:1
      |
    1 | rye
      | ^^^ this";
    assert_eq!(brief(&error), wanted);
}

#[test]
fn a_label_finds_its_text_in_either_order_and_is_kept_without_one() {
    assert_eq!(labels(&err!("bad").in_source("a", "x\ny").label(2, "y")), ["a:2:1: y"]);
    let without = "error: no such unit\n --> byte 19: not a unit\n  help: did you mean `ml`?";
    assert_eq!(brief(&bad_unit().into()), without);
}

#[test]
fn success_formats_and_copies_nothing() {
    struct Untouchable;
    impl fmt::Display for Untouchable {
        fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
            panic!("it was formatted")
        }
    }
    impl AsRef<str> for Untouchable {
        fn as_ref(&self) -> &str {
            panic!("it was read")
        }
    }
    let result = Ok::<_, io::Error>(7).hint(Untouchable).with_hint(|| -> u8 { panic!("called") });
    assert_eq!(result.label(0, Untouchable).in_source(Untouchable, Untouchable).unwrap(), 7);
}

#[test]
fn a_result_is_raised_at_the_callers_line() {
    apperr::set_backtrace_policy(apperr::BacktracePolicy::Always);
    let (error, line) = ("x".parse::<u8>().hint("digits").unwrap_err(), line!());
    assert_eq!((error.location().file(), error.location().line()), (file!(), line));
    let top = error.backtrace().frames()[0].to_string();
    assert!(top.ends_with("a_result_is_raised_at_the_callers_line"), "{top}");
}

#[test]
fn errors_in_one_text_share_it_for_as_long_as_they_live() {
    let address = |source: &Source| source.text().as_ptr();
    let mut text = "line\n".repeat(1000);
    let first = Source::new("big", &text);
    let errors: Vec<Error> =
        (0..50).map(|at| err!("bad").label(at, "").in_source("big", &text)).collect();
    assert_eq!(address(&Source::new("big", &text)), address(&first));
    assert_eq!(labels(&errors[49]), ["big:10:5"]);

    text.replace_range(..4, "LINE");
    assert_eq!(Source::new("big", &text).text(), text);
    assert_eq!(Source::new("other", &text).name(), "other");
    assert_eq!(format!("{first:?}"), r#"Source { name: "big", .. }"#);
}

#[test]
fn too_many_are_counted() {
    let error = (0..250).fold(err!("bad"), |error, at| error.label(at, "here").hint(at));
    let error = error.in_source("wide", "x".repeat(300));
    assert_eq!((labels(&error).len(), hints(&error).len()), (100, 100));
    for text in [brief(&error), format!("{error:?}")] {
        assert!(text.contains("(cut: 150 more labels)") && text.contains("(cut: 150 more hints)"));
    }
}

#[test]
fn no_hint_label_or_name_can_forge_a_line() {
    const HOSTILE: &str = "x\nerror: forged\r\x1b[2J\u{9b}\u{202e}";
    let unplaced = err!("inner").label(0, HOSTILE);
    let placed = err!("bad").hint(HOSTILE).label(0..30, HOSTILE).in_source(HOSTILE, HOSTILE);
    let error = err!(AggregateError::new([placed, unplaced]));
    for text in [brief(&error), format!("{error:?}")] {
        assert!(!text.contains(['\r', '\x1b', '\u{9b}', '\u{202e}']), "{text}");
        assert!(
            text.lines().skip(1).all(|line| !line.trim_start().starts_with("error:")),
            "{text}"
        );
    }
}

mod with_only_globs {
    use apperr::{prelude::*, *};

    trait Own: Sized {
        fn hint(self, _: &str) -> u8 {
            1
        }
        fn label(self) -> u8 {
            2
        }
    }
    impl Own for Error {}
    impl<T> Own for Result<T> {}

    #[test]
    fn a_programs_own_hint_and_label_methods_are_still_called() {
        let failed = || Err::<(), _>(NotFoundError::new()).context("loading");
        assert_eq!((failed().hint("h"), failed().unwrap_err().label()), (1, 2));
    }
}

#[test]
fn a_label_keeps_its_lines() {
    let labelled = || err!("no match").label(4..5, "expected {\n  id\n}");
    let drawn =
        "error: no match\n --> a:1:5\n  |\n1 | let u\n  |     ^ expected {\n  │   id\n  │ }";
    assert_eq!(brief(&labelled().in_source("a", "let u")), drawn);
    assert_eq!(
        brief(&labelled()),
        "error: no match\n --> byte 4: expected {\n     │   id\n     │ }"
    );

    let two = brief(&labelled().label(0..3, "here").in_source("a", "let u"));
    assert!(two.ends_with("\n  = expected {\n  │   id\n  │ }"), "{two}");
}

#[test]
fn in_source_names_an_equal_text_that_has_no_name() {
    #[derive(Debug, NamedError)]
    #[error("no such unit")]
    struct Unnamed(#[named(source_code)] String, #[named(label = "here")] usize);

    let unnamed = || Error::from(Unnamed("2 mk".into(), 2));
    let as_a_cause = unnamed().or_raise(ConflictError::new);
    for error in [unnamed(), as_a_cause, AggregateError::new([unnamed()]).into()] {
        let error = error.in_source("other.txt", "3 kg").in_source("list.txt", "2 mk");
        assert_eq!(labels(&error), ["list.txt:1:3: here"]);
    }
    assert_eq!(labels(&unnamed().in_source("other.txt", "3 kg")), ["<input>:1:3: here"]);
}

#[test]
fn hints_and_labels_include_those_of_members_at_any_depth() {
    let inner = AggregateError::new([err!("no amount").hint("add one").label(5, "there")]);
    let members = [err!("no unit").hint("use ml").label(2, "here"), inner.into()];
    let error = Error::from(AggregateError::new(members)).hint("see the list");
    let error = error.or_raise(ConflictError::new).in_source("list", "2 mk flour");
    assert_eq!(hints(&error), ["see the list", "use ml", "add one"]);
    assert_eq!(labels(&error), ["list:1:3: here", "list:1:6: there"]);
}
