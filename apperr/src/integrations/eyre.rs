//! Conversions to and from `eyre::Report`.

use super::reports;
use crate::error::Error;
use crate::error::carrier::Carrier;
use crate::raise::kinds::__Holder;
use crate::text;

impl Error {
    /// Converts an `eyre::Report`, which `?` can't.
    ///
    /// Its class is that of the first named error inside, or what a [rule](crate::classify) says. An `Error`
    /// that went into eyre comes back as it was, with each later `wrap_err` as a context. What eyre's handler
    /// holds, such as color-eyre's sections, is not printed.
    ///
    /// ```
    /// use apperr::{Error, NotFoundError};
    ///
    /// let report = eyre::Report::new(NotFoundError::new()).wrap_err("loading the page");
    /// assert!(Error::from_eyre(report).is::<NotFoundError>());
    /// ```
    #[must_use]
    #[track_caller]
    #[inline(always)]
    pub fn from_eyre(report: eyre::Report) -> Self {
        match ours(report) {
            Ok(error) => error,
            Err(report) => reports::raise(report),
        }
    }
}

impl __Holder for eyre::Report {
    #[track_caller]
    #[inline(always)]
    fn __into_error(self) -> Error {
        Error::from_eyre(self)
    }
}

#[track_caller]
fn ours(report: eyre::Report) -> Result<Error, eyre::Report> {
    if !report.is::<Carrier>() {
        return Err(report);
    }
    let above = report.chain().take_while(|link| !link.is::<Carrier>());
    let messages = above.map(|link| text::of(&link)).collect();
    Ok(reports::returned(Error { carrier: report.downcast()? }, messages))
}

/// Each context becomes a `wrap_err`.
impl From<Error> for eyre::Report {
    #[track_caller]
    fn from(error: Error) -> Self {
        reports::contexts(&error).into_iter().fold(Self::new(error.carrier), Self::wrap_err)
    }
}
