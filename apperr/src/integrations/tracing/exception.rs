//! An account as a `dyn Error`, which is the one form of field that exporters take for an exception.
//!
//! tracing-opentelemetry has no other way to be given a stack than as the last of an error's sources.
//! A text log would then print the stack twice, and sentry-tracing would take it for one more
//! exception. Those two format an error before they read its sources, and tracing-opentelemetry does
//! so afterwards, so the stack is only there for a reader that has not formatted the error yet. If one
//! of them changes its order, a stack is repeated or left out, and the `stack` field still has it.

use crate::account::Account;
use crate::escape::escape;
use std::boxed::Box;
use std::cell::Cell;
use std::error::Error;
use std::fmt;
use std::rc::Rc;
use std::string::String;

pub(super) struct Exception {
    name: Option<String>,
    message: String,
    /// For the last link, this is the stack.
    source: Option<Box<Self>>,
    place: Place,
    reader: Rc<Cell<Reader>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Head,
    Cause,
    Stack,
}

/// What the subscriber that is reading the error has done last with its head.
#[derive(Clone, Copy, PartialEq)]
enum Reader {
    AskedForItsType,
    AskedForItsMessage,
    WalksTheSources,
}

impl Exception {
    pub(super) fn new(name: &str, account: &Account, stack: Option<&str>) -> Self {
        let reader = Rc::new(Cell::new(Reader::AskedForItsMessage));
        let link = |account: &Account, place: Place, source: Option<Box<Self>>| Self {
            name: account.class.as_ref().map(|class| escape(&*class.name).into()),
            message: escape(&account.message).into(),
            source,
            place,
            reader: reader.clone(),
        };
        let stack = stack.map(|stack| {
            Box::new(Self {
                message: stack.into(),
                ..link(&Account::default(), Place::Stack, None)
            })
        });
        let causes = account.causes.iter().rev();
        let source =
            causes.fold(stack, |source, cause| Some(Box::new(link(cause, Place::Cause, source))));
        Self { name: Some(escape(name).into()), ..link(account, Place::Head, source) }
    }
}

impl Error for Exception {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        if self.place == Place::Head {
            let has_formatted = self.reader.get() == Reader::AskedForItsType;
            self.reader.set(if has_formatted {
                Reader::AskedForItsMessage
            } else {
                Reader::WalksTheSources
            });
        }
        let source = self.source.as_deref()?;
        (source.place != Place::Stack || self.reader.get() == Reader::WalksTheSources)
            .then_some(source)
    }
}

impl fmt::Display for Exception {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.place, self.reader.get()) {
            (Place::Head, Reader::WalksTheSources) => self.reader.set(Reader::AskedForItsMessage),
            (Place::Stack, Reader::AskedForItsMessage) => return Ok(()),
            _ => {}
        }
        f.write_str(&self.message)
    }
}

/// sentry-tracing takes the first word of this for the exception's type.
impl fmt::Debug for Exception {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.place == Place::Head {
            self.reader.set(Reader::AskedForItsType);
        }
        f.write_str(self.name.as_deref().unwrap_or("Error"))
    }
}
