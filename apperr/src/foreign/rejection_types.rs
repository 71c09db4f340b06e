//! Knows a rejection of axum or actix by its type.

use super::rejected_values::without_value;
use super::rejections::Rejection;
use std::error::Error as StdError;
use std::string::String;

/// What the type of a framework's error shows.
pub(super) struct ByItsType {
    pub(super) status: u16,
    /// `None` if a client must not read it.
    pub(super) reason: Option<String>,
    pub(super) may_quote: bool,
}

fn by_its_type(error: &(dyn StdError + 'static)) -> Option<ByItsType> {
    // Each type costs virtual calls, which the commonest foreign error is spared.
    if error.is::<std::io::Error>() {
        return None;
    }
    let frameworks = [
        #[cfg(feature = "axum")]
        super::axum::by_its_type,
        #[cfg(feature = "actix")]
        super::actix::by_its_type,
    ];
    frameworks.iter().find_map(|ask| ask(error))
}

/// Returns from a `by_its_type` if `$error` is of one of the listed types, alone or in a `Box` or an `Arc`.
///
/// Asking for a type takes a virtual call. The size of the error rules out most types without one.
macro_rules! return_if_listed {
    ($error:ident, |$it:ident| $read:expr; $(may_quote = $may_quote:literal: $($kind:ty),+;)+) => {
        let size = size_of_val($error);
        $($(
            let mut found = if size == size_of::<$kind>() { $error.downcast_ref::<$kind>() } else { None };
            if found.is_none() && size == size_of::<&$kind>() {
                found = wrappers::pointed_at($error);
            }
            if let Some($it) = found {
                let (status, reason) = $read;
                return Some(ByItsType { status: status.as_u16(), reason: Some(reason), may_quote: $may_quote });
            }
        )+)+
    };
}

pub(super) use return_if_listed;

/// The status of `link`, and the reason to give if there is one, if it is a rejection that a handler has met by `?`.
///
/// A handler can run an extractor on input of our own, so not even the client reads what the reason quotes.
pub(crate) fn met_by_a_handler(link: &(dyn StdError + 'static)) -> Option<(u16, Option<String>)> {
    let ByItsType { status, reason, may_quote } = by_its_type(link)?;
    Some((status, reason.map(|it| if status < 500 { without_value(it, may_quote) } else { it })))
}

/// Whether `error` is a rejection of a kind that can quote the request.
pub(super) fn may_quote(error: &(dyn StdError + 'static)) -> bool {
    by_its_type(error).is_some_and(|it| it.may_quote)
        || error.downcast_ref::<Rejection>().is_some_and(|it| it.may_quote)
}
