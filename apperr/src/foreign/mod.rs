//! All that the core knows of other crates' errors: their types and their wordings. There is a file for each crate.
//!
//! Such an error is known by its type where a feature gives us that. A transparent wrapper hides the type,
//! and `format!` keeps only the text, so it is also known by the whole fixed opening of its message. That
//! needs no feature. `tests/versions` tries the wordings on the real crates.
//!
//! The core comes here for two things. `mask` takes out what these errors quote, and `raise` asks
//! whether a link is a framework's rejection of a request.

pub(crate) mod actix;
pub(crate) mod axum;
pub(crate) mod hyper;
pub(crate) mod libpq;
pub(crate) mod rejected_values;
#[cfg(any(feature = "actix", feature = "axum"))]
pub(crate) mod rejection_types;
#[cfg(any(feature = "actix", feature = "axum", feature = "tonic"))]
pub(crate) mod rejections;
pub(crate) mod reqwest;
pub(crate) mod validator;
mod wording;

use crate::named::discovery::Link;
#[cfg(any(feature = "actix", feature = "axum", feature = "reqwest"))]
use std::error::Error as StdError;

/// Whose errors have been met in a chain so far. The causes of such an error repeat its secret, with no
/// wording to know them by.
#[derive(Default)]
pub(crate) struct Authors {
    pub(crate) rejection: bool,
    pub(crate) reqwest: bool,
}

impl Authors {
    /// Adds the crate whose type `link` has. Asking for a type is slow, so a `message` that has nothing to
    /// mask spares that.
    #[cfg_attr(
        not(any(feature = "actix", feature = "axum", feature = "reqwest")),
        expect(unused_variables)
    )]
    pub(crate) fn note_type(&mut self, link: &Link<'_, 'static>, message: Option<&str>) {
        #[cfg(any(feature = "actix", feature = "axum"))]
        if !self.rejection && message.is_none_or(|it| rejected_values::has_quotes(it.as_bytes())) {
            self.rejection = holds(link, rejection_types::may_quote);
        }
        #[cfg(feature = "reqwest")]
        if !self.reqwest && message.is_none_or(|message| message.contains("://")) {
            self.reqwest = holds(link, reqwest::is_one);
        }
    }
}

/// Whether the link, or an error behind its transparent parts, `is_wanted`.
#[cfg(any(feature = "actix", feature = "axum", feature = "reqwest"))]
fn holds(link: &Link<'_, 'static>, is_wanted: fn(&(dyn StdError + 'static)) -> bool) -> bool {
    use crate::named::walk_parts::{Flow, visit_in_sight};
    use crate::util::wrappers::opened;

    let has_it = |error| is_wanted(error) || opened(error).any(is_wanted);
    let mut is_found = has_it(link.error);
    visit_in_sight(link.found, &mut |_, part| {
        is_found |= part.inner.is_some_and(|inner| has_it(inner.error));
        Flow::go_in_if(!is_found)
    });
    is_found
}
