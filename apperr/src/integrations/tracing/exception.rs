//! An account as a `dyn Error`, which is the one form of field that exporters take for an exception.

use crate::account::Account;
use crate::text::escape::escape;
use std::boxed::Box;
use std::error::Error;
use std::fmt;
use std::string::String;

pub(super) struct Exception {
    name: Option<String>,
    message: String,
    source: Option<Box<Self>>,
}

impl Exception {
    pub(super) fn new(account: &Account) -> Self {
        let causes = account.causes.iter().rev();
        Self::link(account, causes.fold(None, |source, it| Some(Self::link(it, source))))
    }

    fn link(account: &Account, source: Option<Self>) -> Self {
        Self {
            name: account.class.as_ref().map(|class| escape(&*class.name).into()),
            message: escape(&account.message).into(),
            source: source.map(Box::new),
        }
    }
}

impl Error for Exception {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        Some(self.source.as_deref()?)
    }
}

impl fmt::Display for Exception {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// sentry-tracing takes the first word of this for the exception's type.
impl fmt::Debug for Exception {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name.as_deref().unwrap_or("Error"))
    }
}
