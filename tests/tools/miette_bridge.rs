use crate::{DRAWN, RECIPE, bad_unit, brief};
use apperr::tools::{Annotate, hints, labels};
use apperr::{AggregateError, Error, NotFoundError, Problem, Record, prelude::*};
use miette::{Diagnostic, GraphicalReportHandler, GraphicalTheme, LabeledSpan, NamedSource};
use miette::{MietteDiagnostic, Report, SourceSpan};
use std::fmt;

#[derive(Debug, Diagnostic, NamedError)]
#[named(exit_code = 65)]
#[error("no such unit")]
#[diagnostic(help("did you mean `ml`?"))]
struct Both {
    #[source_code]
    text: NamedSource<String>,
    #[label("not a unit")]
    at: SourceSpan,
}

fn both() -> Both {
    Both { text: NamedSource::new("recipe.txt", RECIPE.into()), at: (19, 2).into() }
}

#[derive(Debug, Diagnostic)]
#[diagnostic(url("https://example.com/units"))]
struct Foreign {
    #[source_code]
    text: &'static str,
    #[related]
    related: Vec<MietteDiagnostic>,
    source: Option<NotFoundError>,
}

impl fmt::Display for Foreign {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the recipe is wrong")
    }
}

impl std::error::Error for Foreign {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(self.source.as_ref()?)
    }
}

fn foreign(source: Option<NotFoundError>) -> Foreign {
    let unit = MietteDiagnostic::new("no such unit").with_help("use ml");
    Foreign {
        text: RECIPE,
        related: vec![unit.with_label(LabeledSpan::at(19..21, "this"))],
        source,
    }
}

const FOREIGN: &str = "\
error: the recipe is wrong
  - no such unit
     --> <input>:2:8
      |
    2 | milk 2 mk
      |        ^^ this
    help: use ml
  help: see https://example.com/units";

fn by_miette(report: &Report) -> String {
    let mut text = String::new();
    let handler = GraphicalReportHandler::new_themed(GraphicalTheme::none());
    handler.render_report(&mut text, report.as_ref()).unwrap();
    text
}

/// miette's `transparent` calls `.code()` and `.help()`, so our trait can't be in scope.
mod forwarding {
    #[derive(Debug, miette::Diagnostic, apperr::NamedError)]
    #[error(transparent)]
    #[diagnostic(transparent)]
    pub(super) struct Wrapper(pub(super) super::Both);
}

#[test]
fn a_named_diagnostic_keeps_its_labels_once_however_it_arrives() {
    use forwarding::Wrapper;

    let by_rule = Err::<(), _>(both()).classify(apperr::miette::rule).unwrap_err();
    for error in [both().into(), Wrapper(both()).into(), Error::from_miette(both().into()), by_rule]
    {
        assert_eq!((brief(&error).as_str(), error.exit_code()), (DRAWN, 65));
        assert!(error.find::<Both>().is_some());
    }
    let wrapped = err!(Report::new(both()).wrap_err("baking"));
    assert_eq!(brief(&wrapped), DRAWN.replace("error: ", "error: baking\n  caused by: "));
}

#[test]
fn related_errors_point_into_the_text_of_their_parent() {
    let error = Error::from_miette(foreign(None).into());
    assert_eq!(brief(&error), FOREIGN);
    let record = serde_json::to_string(&Record::from(&error)).unwrap();
    let restored = serde_json::from_str::<Record>(&record).unwrap().into_error();
    assert!(brief(&restored).contains("--> <input>:2:8: this"));
}

#[test]
fn the_rule_keeps_all_that_and_the_class_of_a_source() {
    apperr::classify(apperr::miette::rule::<Foreign>);
    assert_eq!(brief(&foreign(None).into()), FOREIGN);

    let error = Error::from(foreign(Some(NotFoundError::new())));
    assert!(error.is::<NotFoundError>() && error.find::<Foreign>().is_some());
    assert_eq!(format!("{error:#}"), "the recipe is wrong: not found");
    let problem = serde_json::to_string(&Problem::from(&error)).unwrap();
    assert!(problem.contains("404") && !problem.contains("recipe") && !problem.contains("unit"));
    assert!(apperr::miette::rule(&MietteDiagnostic::new("bare")).is_none());
}

#[test]
fn the_primary_label_comes_first_and_one_out_of_bounds_is_kept() {
    let spans = vec![
        LabeledSpan::at(0..1, "second"),
        LabeledSpan::new(Some("far".into()), usize::MAX, 9),
        LabeledSpan::new_primary_with_span(Some("first".into()), 12..16),
    ];
    let report =
        miette::miette!(labels = spans, "bad").with_source_code(NamedSource::new("r", RECIPE));
    assert_eq!(
        labels(&Error::from_miette(report)),
        ["r:2:1: first", "r:1:1: second", "r:3:9: far"]
    );
}

#[test]
fn a_diagnostic_source_is_not_lost() {
    #[derive(Debug, Diagnostic, NamedError)]
    #[error("above")]
    struct Above(#[diagnostic_source] MietteDiagnostic);

    let error = Error::from(Above(MietteDiagnostic::new("below").with_help("look up")));
    assert_eq!(brief(&error), "error: above\n  - below\n    help: look up");
}

#[test]
fn a_diagnostic_that_is_related_to_itself_without_end_is_cut() {
    #[derive(Debug, NamedError)]
    #[error("again")]
    struct Endless;

    impl Diagnostic for Endless {
        fn related(&self) -> Option<Box<dyn Iterator<Item = &dyn Diagnostic> + '_>> {
            Some(Box::new(std::iter::repeat(self as _)))
        }
    }
    assert!(brief(&Error::from_miette(Endless.into())).contains("more members)"));
}

#[test]
fn miette_prints_our_code_contexts_labels_help_and_members() {
    let error = Error::from(bad_unit()).in_source("recipe.txt", RECIPE);
    let error =
        error.label(0..2, "units are here").in_source("units.txt", "ml\n").context("baking");
    let outward = || -> miette::Result<()> { Err(error)? };
    let text = by_miette(&outward().unwrap_err());
    for wanted in [
        "BAD_UNIT",
        "x baking",
        "`-> no such unit",
        "[recipe.txt:2:8]",
        "`-- not a unit",
        "help: did you mean `ml`?",
        "[units.txt:1:1]",
        "`-- units are here",
    ] {
        assert!(text.contains(wanted), "{wanted} in {text}");
    }

    let members = [bad_unit().into(), err!("odd").label(4..900, "too long")];
    let text = by_miette(&err!(AggregateError::new(members)).in_source("r", RECIPE).into());
    assert!(
        text.contains("[r:2:8]") && text.contains("x odd") && text.contains("too long"),
        "{text}"
    );
    assert!(Report::from(err!("no class")).code().is_none());
}

#[test]
fn a_round_trip_loses_nothing_and_repeats_nothing() {
    let error = Error::from(bad_unit()).in_source("recipe.txt", RECIPE).context("reading");
    let (full, report) = (format!("{error:?}"), Report::from(error));
    assert!(AsRef::<dyn std::error::Error>::as_ref(&report).is_a::<crate::BadUnit>());
    let error = Error::from_miette(report);
    assert_eq!(format!("{error:?}"), full);
    let error = Error::from_miette(Report::from(error).wrap_err("baking"));
    assert_eq!(format!("{error:#}"), "baking: reading: no such unit");
    assert_eq!((hints(&error).len(), labels(&error).len()), (1, 1));
}

fn without_a_text() -> Error {
    Error::from(NotFoundError::new()).hint("try ml").label(19..21, "not a unit")
}

fn recipe() -> NamedSource<&'static str> {
    NamedSource::new("recipe.txt", RECIPE)
}

#[test]
fn miette_draws_a_label_whose_text_comes_later_as_if_it_had_come_first() {
    let alone = || without_a_text().context("reading");
    let as_a_member = || err!(AggregateError::new([without_a_text()]));
    let as_a_cause = || err!(NotFoundError::new().with_cause(without_a_text().shared()));
    for error in [alone as fn() -> Error, as_a_member, as_a_cause] {
        let later = Report::from(error()).with_source_code(recipe());
        let first = by_miette(&error().in_source("recipe.txt", RECIPE).into());
        assert!(first.contains("`-- not a unit"), "{first}");
        assert_eq!([by_miette(&later), by_miette(&later)], [first.as_str(); 2]);
    }
}

#[test]
fn a_label_whose_text_never_comes_is_help() {
    let report = Report::from(without_a_text());
    assert!(report.labels().is_some() && report.help().is_some());
    let text = by_miette(&report);
    assert!(text.contains("help: byte 19: not a unit") && text.contains("try ml"), "{text}");

    // The only text here is another error's.
    let other = err!("other").label(0..1, "there").in_source("other.txt", RECIPE);
    let error = without_a_text().shared();
    let text = by_miette(&err!(AggregateError::new([other, error.into()])).into());
    assert!(text.contains("help: byte 19: not a unit"), "{text}");
}

#[test]
fn a_label_that_does_not_fit_the_later_text_is_still_shown() {
    for (start, end) in [(1, 2), (3, 0), (900, 901), (0, usize::MAX), (usize::MAX, usize::MAX)] {
        let report = Report::from(err!("odd").label(start..end, "here\x1b[2J"));
        let text = by_miette(&report.with_source_code("éé"));
        assert!(text.contains("here") && !text.contains('\x1b'), "{start}..{end}: {text}");
    }
}

#[test]
fn an_error_comes_back_from_with_source_code_as_it_was_and_with_that_text() {
    for contexts in [&[][..], &["reading"], &["reading", "loading"]] {
        let error = || contexts.iter().fold(without_a_text(), |error, &it| error.context(it));
        let wanted = error().in_source("recipe.txt", RECIPE).context("baking");
        for report in [
            Report::from(error()).with_source_code(recipe()).wrap_err("baking"),
            Report::from(error()).wrap_err("baking").with_source_code(recipe()),
            Report::from(error().in_source("recipe.txt", RECIPE))
                .with_source_code("another")
                .wrap_err("baking"),
        ] {
            let back = Error::from_miette(report);
            assert_eq!(brief(&back), brief(&wanted));
            assert_eq!((hints(&back), labels(&back)), (hints(&wanted), labels(&wanted)));
            assert_eq!(Problem::from(&back).detail(), Some("not found"));
            assert!(back.downcast::<NotFoundError>().is_ok());
        }
    }
}

/// Wrappers of a `Report`, which forward to it by `Deref`.
mod around_a_report {
    use std::{error::Error, fmt, sync::Arc};

    #[derive(Debug, miette::Diagnostic)]
    #[diagnostic(transparent)]
    pub(super) struct Shared(pub(super) Arc<miette::Report>);

    impl fmt::Display for Shared {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            self.0.fmt(f)
        }
    }

    impl Error for Shared {
        fn source(&self) -> Option<&(dyn Error + 'static)> {
            self.0.source()
        }
    }

    #[derive(Debug, miette::Diagnostic, apperr::NamedError)]
    #[named(exit_code = 65)]
    #[error("outer")]
    #[diagnostic(transparent)]
    pub(super) struct Named(pub(super) miette::Report);
}

#[test]
fn a_report_that_is_still_shared_gives_its_error_once_and_a_named_wrapper_keeps_its_class() {
    let kept = std::sync::Arc::new(Report::from(without_a_text().context("reading")));
    let back = Error::from_miette(around_a_report::Shared(kept.clone()).into());
    assert_eq!((format!("{back:#}").as_str(), hints(&back).len()), ("reading: not found", 1));
    assert!(back.is::<NotFoundError>());

    let named = around_a_report::Named(without_a_text().into());
    assert_eq!(Error::from_miette(named.into()).exit_code(), 65);
}
