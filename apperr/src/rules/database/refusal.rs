//! What a database server says when it refuses a statement, whichever driver has read it.

use super::{Failure, error_with_fields};
use crate::Error;
use crate::tools::Annotate;
use std::string::ToString;

/// PostgreSQL's detail is not here, as it quotes the values of rows.
#[derive(Debug)]
#[doc(hidden)]
pub struct Refusal<'a> {
    pub message: &'a str,
    /// An SQLSTATE, or SQLite's extended code.
    pub code: Option<&'a str>,
    pub constraint: Option<&'a str>,
    pub hint: Option<&'a str>,
    /// Where in the statement the mistake is, in characters from 1.
    pub position: Option<usize>,
}

impl Refusal<'_> {
    pub(super) fn to_error(&self, failure: Failure) -> Error {
        let position = self.position.map(|position| position.to_string());
        let fields = [
            ("sqlstate", self.code),
            ("constraint", self.constraint),
            ("position", position.as_deref()),
        ];
        let error = error_with_fields(failure, &fields);
        match self.hint {
            Some(hint) => error.hint(hint),
            None => error,
        }
    }
}
