//! An `Error` as a `Diagnostic`.

use super::recall;
use super::waiting::{self, WaitingLabel, WaitingLabels};
use crate::account::gather::{self, Scope};
use crate::account::limits::Limits;
use crate::account::{Account, Excerpt};
use crate::error::Error;
use crate::report::texts::{cut, one_line};
use crate::text::escape::escape;
use crate::tools::source::Source;
use miette::{Diagnostic, LabeledSpan, MietteError, MietteSpanContents};
use miette::{SourceCode, SourceSpan, SpanContents};
use std::boxed::Box;
use std::error::Error as StdError;
use std::fmt::{self, Display};
use std::format;
use std::string::String;
use std::sync::Arc;
use std::vec::Vec;

/// The error itself, with what miette asks of it worked out.
#[derive(Debug)]
pub(super) struct Diagnosed {
    /// Shared only on its way back, out of a report that can't be taken apart.
    error: Arc<Error>,
    extras: Extras,
}

/// A member, a field error, or the labels in one more file.
#[derive(Debug)]
struct Related {
    message: String,
    extras: Extras,
}

#[derive(Debug, Default)]
struct Extras {
    code: Option<String>,
    help: Vec<String>,
    file: Option<LabelledFile>,
    waiting: WaitingLabels,
    related: Vec<Related>,
}

/// A diagnostic has one text, which all of its labels point into.
#[derive(Debug)]
struct LabelledFile {
    name: String,
    source: Source,
    labels: Vec<LabeledSpan>,
}

impl Diagnosed {
    pub(super) fn new(error: Error) -> Self {
        let limits = Limits { stacks: 0, ..Limits::READABLE };
        let account = gather::account(&error.carrier, Scope::WithSources, limits);
        let mut extras = Extras::of(&account, &waiting::labels_in(&error));
        // "INTERNAL_ERROR" would tell a user that a mistyped file name is a bug.
        let has_code = !error.description().details.is_presumed_a_bug;
        extras.code = has_code.then(|| error.code().into());
        Self { error: Arc::new(error), extras }
    }

    /// The error itself, or one that wraps it if some report still has a share.
    #[track_caller]
    pub(super) fn reclaim(error: Arc<Error>) -> Error {
        match Arc::try_unwrap(error) {
            Ok(error) => error,
            Err(error) => Self { error, extras: Extras::default() }.into(),
        }
    }

    fn offer_the_error(&self) {
        recall::offer(&self.error, self.extras.file.is_some());
    }
}

impl Extras {
    /// `may_wait` are the labels that miette can have without a text.
    fn of(account: &Account, may_wait: &[WaitingLabel]) -> Self {
        let (mut extras, mut files) = (Self::default(), Vec::<LabelledFile>::new());
        let labels = || account.links().flat_map(|link| &link.labels);
        // miette would draw them on the text of the other labels, which is not theirs.
        let may_wait = if labels().any(|label| label.excerpt.is_some()) { &[] } else { may_wait };
        for label in labels() {
            match &label.excerpt {
                Some(excerpt) => add_label(&mut files, excerpt),
                None if extras.waiting.add(&label.line, may_wait) => {}
                None => extras.help.push(escape(&label.line).into()),
            }
        }
        let mut files = files.into_iter();
        extras.file = files.next();
        extras.related.extend(files.map(|file| Related {
            message: format!("in {}", file.name),
            extras: Self { file: Some(file), ..Self::default() },
        }));

        for link in account.links() {
            extras.help.extend(link.hints.iter().map(|hint| escape(hint).into()));
            let fields = link.field_errors.iter().map(|it| format!("{}: {}", it.field, it.message));
            extras.related.extend(fields.map(|text| Related::new(text, Self::default())));
            let member = |it: &Account| Related::new(one_line(it), Self::of(it, may_wait));
            extras.related.extend(link.members.iter().map(member));
            let omitted = cut(link.omitted.members, "members");
            extras.related.extend(omitted.map(|note| Related::new(note, Self::default())));
        }
        extras.help.extend(account.class.as_ref().and_then(|class| class.help.clone()));
        extras
    }
}

fn add_label(files: &mut Vec<LabelledFile>, Excerpt { source, name, span, text }: &Excerpt) {
    let text = (!text.is_empty()).then(|| escape(text).into());
    match files.iter_mut().find(|file| file.source == *source) {
        Some(file) => file.labels.push(LabeledSpan::new_with_span(text, span.clone())),
        None => files.push(LabelledFile {
            name: escape(name).into(),
            source: source.clone(),
            labels: std::vec![LabeledSpan::new_primary_with_span(text, span.clone())],
        }),
    }
}

impl Related {
    fn new(message: String, extras: Extras) -> Self {
        Self { message: escape(message).into(), extras }
    }

    /// It is only a copy, and has no error to offer.
    fn offer_the_error(&self) {}
}

impl SourceCode for LabelledFile {
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        lines_before: usize,
        lines_after: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let read = self.source.text().read_span(span, lines_before, lines_after)?;
        let (line, column, line_count) = (read.line(), read.column(), read.line_count());
        let (name, data, span) = (self.name.clone(), read.data(), *read.span());
        Ok(Box::new(MietteSpanContents::new_named(name, data, span, line, column, line_count)))
    }
}

macro_rules! diagnostic_by_parts {
    ($($diagnostic:ty),*) => {$(
        impl Diagnostic for $diagnostic {
            fn code(&self) -> Option<Box<dyn Display + '_>> {
                Some(Box::new(self.extras.code.as_ref()?))
            }

            fn help(&self) -> Option<Box<dyn Display + '_>> {
                self.offer_the_error();
                let Extras { waiting, help, .. } = &self.extras;
                let lines: Vec<String> = waiting.as_help().chain(help.iter().cloned()).collect();
                (!lines.is_empty()).then(|| Box::new(lines.join("\n")) as _)
            }

            fn source_code(&self) -> Option<&dyn SourceCode> {
                Some(self.extras.file.as_ref()?)
            }

            fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
                let Extras { file, waiting, .. } = &self.extras;
                match file {
                    Some(file) => Some(Box::new(file.labels.iter().cloned())),
                    None => (!waiting.is_empty()).then(|| Box::new(waiting.to_draw()) as _),
                }
            }

            fn related(&self) -> Option<Box<dyn Iterator<Item = &dyn Diagnostic> + '_>> {
                let related = self.extras.related.iter().map(|related| related as &dyn Diagnostic);
                (!self.extras.related.is_empty()).then(|| Box::new(related) as _)
            }
        }
    )*};
}

diagnostic_by_parts!(Diagnosed, Related);

impl Display for Diagnosed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.error.carrier, f)
    }
}

impl StdError for Diagnosed {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        self.error.carrier.source()
    }
}

impl Display for Related {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl StdError for Related {}
