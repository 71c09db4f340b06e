//! Adds hints and labels to an error that has been raised, and reads them back.

use super::{Source, Span};
use crate::account::Account;
use crate::account::gather::{self, Scope};
use crate::account::limits::Limits;
use crate::error::{Error, Result};
use std::fmt::Display;
use std::string::String;
use std::vec::Vec;

mod sealed {
    pub trait Sealed {}

    impl Sealed for crate::Error {}

    impl<T, E> Sealed for Result<T, E> {}
}

/// Adds a hint, a label or source text to an [`Error`], or to a `Result` of any error that `?` takes.
///
/// None of them changes the class or the message, and none reaches a client. The trait is not in the
/// prelude, because many programs have a `hint` or a `label` method of their own.
pub trait Annotate: sealed::Sealed + Sized {
    /// An [`Error`], or an [`apperr::Result`](Result).
    type Output;

    /// Adds advice about this one failure. Reports print it as `help`, before the class's.
    ///
    /// ```
    /// use apperr::tools::Annotate;
    ///
    /// let error = "ten".parse::<u8>().hint("write it in digits").unwrap_err();
    /// assert_eq!(
    ///     error.report().brief().to_string(),
    ///     "error: invalid digit found in string\n  help: write it in digits",
    /// );
    /// ```
    #[must_use]
    #[track_caller]
    #[inline(always)]
    fn hint(self, hint: impl Display) -> Self::Output {
        self.__on_failure(|error| error.carrier.annotations_mut().hint(&hint))
    }

    /// As [`hint`](Self::hint), but works the hint out only on failure. An empty hint is left out.
    ///
    /// ```
    /// use apperr::tools::{Annotate, hints};
    ///
    /// let error = "256".parse::<u8>().with_hint(|| format!("the most is {}", u8::MAX)).unwrap_err();
    /// assert_eq!(hints(&error), ["the most is 255"]);
    /// ```
    #[must_use]
    #[track_caller]
    #[inline(always)]
    fn with_hint<H: Display>(self, hint: impl FnOnce() -> H) -> Self::Output {
        self.__on_failure(|error| error.carrier.annotations_mut().hint(&hint()))
    }

    /// Points at some bytes of the text that [`in_source`](Self::in_source) gives. `text` may be empty.
    ///
    /// ```
    /// use apperr::tools::{Annotate, labels};
    ///
    /// let line = "eggs two";
    /// let error = line[5..].parse::<u8>().label(5..8, "not a number").in_source("list", line).unwrap_err();
    /// assert_eq!(labels(&error), ["list:1:6: not a number"]);
    /// ```
    #[must_use]
    #[track_caller]
    #[inline(always)]
    fn label(self, span: impl Span, text: impl Display) -> Self::Output {
        self.__on_failure(|error| error.carrier.annotations_mut().label(&span, &text))
    }

    /// Gives the text for each label so far that has none, those of causes and members included. If the error
    /// has the same text already, without a name, this names it.
    ///
    /// The text is copied only on failure, and a run of errors in one text [shares a copy](Source::new).
    ///
    /// ```
    /// use apperr::tools::{Annotate, labels};
    ///
    /// let error = apperr::err!("`tea` is defined twice")
    ///     .label(0..3, "again here")
    ///     .in_source("b.txt", "tea = 2")
    ///     .label(0..3, "first here")
    ///     .in_source("a.txt", "tea = 1");
    /// assert_eq!(labels(&error), ["b.txt:1:1: again here", "a.txt:1:1: first here"]);
    /// ```
    #[must_use]
    #[track_caller]
    #[inline(always)]
    fn in_source(self, name: impl Display, text: impl AsRef<str>) -> Self::Output {
        self.__on_failure(|error| error.carrier.annotations_mut().source(&Source::new(name, text)))
    }

    #[doc(hidden)]
    fn __on_failure(self, add: impl FnOnce(&mut Error)) -> Self::Output;
}

impl Annotate for Error {
    type Output = Self;

    fn __on_failure(mut self, add: impl FnOnce(&mut Error)) -> Self {
        add(&mut self);
        self
    }
}

impl<T, E: Into<Error>> Annotate for Result<T, E> {
    type Output = Result<T>;

    #[track_caller]
    #[inline(always)]
    fn __on_failure(self, add: impl FnOnce(&mut Error)) -> Result<T> {
        match self {
            Ok(value) => Ok(value),
            Err(error) => Err(error.into().__on_failure(add)),
        }
    }
}

/// The hints of an error, of its causes and of any members, for a program that prints errors its own way.
///
/// ```
/// use apperr::tools::{Annotate, hints};
///
/// let error = apperr::err!("the lock is held").hint("wait").or_raise(apperr::ConflictError::new);
/// assert_eq!(hints(&error), ["wait"]);
/// ```
#[must_use]
pub fn hints(error: &Error) -> Vec<String> {
    everything_in(&account(error)).into_iter().flat_map(|link| link.hints.clone()).collect()
}

/// The labels of an error, of its causes and of any members, each as `name:line:column: text`. One that has no source text
/// gives its offset instead.
///
/// ```
/// use apperr::tools::{Annotate, labels};
///
/// assert_eq!(labels(&apperr::err!("bad magic").label(4, "here")), ["byte 4: here"]);
/// ```
#[must_use]
pub fn labels(error: &Error) -> Vec<String> {
    let account = account(error);
    let labels = everything_in(&account).into_iter().flat_map(|link| &link.labels);
    labels.map(|label| label.line.clone()).collect()
}

fn account(error: &Error) -> Account {
    gather::account(&error.carrier, Scope::Everything, Limits { stacks: 0, ..Limits::READABLE })
}

/// The error and its causes, and then the same of each member.
fn everything_in(account: &Account) -> Vec<&Account> {
    let members = account.links().flat_map(|link| &link.members);
    account.links().chain(members.flat_map(everything_in)).collect()
}
