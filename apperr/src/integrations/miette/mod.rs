//! Conversions to and from miette's diagnostics. Labels, source text, help and related errors cross both ways.
//!
//! | You have | Write |
//! |---|---|
//! | An `Error`, in a function that returns `miette::Result` | `?` |
//! | A `miette::Report` | [`Error::from_miette`] |
//! | A type that derives both `NamedError` and `Diagnostic` | `?` |
//! | Any other `Diagnostic` | `?`, with [`rule`] |

mod read;
mod recall;
mod waiting;
mod write;

use super::reports;
use crate::error::Error;
use crate::named::resolve;
use crate::raise::kinds::__Holder;
use crate::text;
use crate::tools::annotation::{Annotations, MaybeDiagnostic};
use miette::{Diagnostic, Report};
use read::DiagnosticReader;
use write::Diagnosed;

impl Error {
    /// Converts a `miette::Report`, which `?` can't. Its help and its URL become hints, and its related errors
    /// are printed as members. Its code and its severity are dropped.
    ///
    /// Its class is that of the first named error inside, or what a [rule](crate::classify) says. An `Error`
    /// that went into miette comes back as it was, with each later `wrap_err` as a context, and the text of a
    /// `with_source_code` as its source text.
    ///
    /// ```
    /// let report = miette::miette!(help = "light it", "the oven is cold");
    /// let error = apperr::Error::from_miette(report);
    /// assert_eq!(error.report().brief().to_string(), "error: the oven is cold\n  help: light it");
    /// ```
    #[must_use]
    #[track_caller]
    #[inline(always)]
    pub fn from_miette(report: Report) -> Self {
        match recall::ours(report) {
            Ok(error) => error,
            Err(report) => {
                let annotations = DiagnosticReader::annotations_of(&*report);
                with(reports::raise(report), annotations)
            }
        }
    }
}

impl __Holder for Report {
    #[track_caller]
    #[inline(always)]
    fn __into_error(self) -> Error {
        Error::from_miette(self)
    }
}

fn with(mut error: Error, annotations: Annotations) -> Error {
    error.carrier.annotations_mut().list.extend(annotations.list);
    error
}

/// Each context becomes a `wrap_err`. Hints and help become its help, and members its related errors.
impl From<Error> for Report {
    #[track_caller]
    fn from(error: Error) -> Self {
        reports::contexts(&error).into_iter().fold(Self::new(Diagnosed::new(error)), Self::wrap_err)
    }
}

/// The [rule](crate::classify) that keeps the labels, source text, help and related errors of an `E`.
///
/// Its answer has the message of the diagnostic, and the class of any named error among its sources. As with
/// every rule, the diagnostic becomes the cause, where [`find`](Error::find) gives it.
///
/// ```
/// use miette::{LabeledSpan, MietteDiagnostic};
///
/// apperr::classify(apperr::miette::rule::<MietteDiagnostic>);
///
/// let diagnostic = MietteDiagnostic::new("no such unit").with_label(LabeledSpan::at(7..9, "here"));
/// assert_eq!(apperr::tools::labels(&diagnostic.into()), ["byte 7: here"]);
/// ```
#[must_use]
pub fn rule<E: Diagnostic>(diagnostic: &E) -> Option<Error> {
    let annotations = DiagnosticReader::annotations_of(diagnostic);
    if annotations.list.is_empty() {
        return None;
    }
    let mut answer = with(Error::unnamed(text::of(&diagnostic)), annotations);
    let description = answer.carrier.description_mut();
    *description = resolve::error(diagnostic);
    // The class is that of a source, and this message is not the source's.
    description.hide_the_message();
    Some(answer)
}

#[doc(hidden)]
impl<T: Diagnostic> MaybeDiagnostic<'_, T> {
    pub fn __annotate(self, annotations: &mut Annotations) {
        annotations.list.extend(DiagnosticReader::annotations_of(self.value).list);
    }
}
