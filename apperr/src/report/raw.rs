//! An error's texts just as they were written. This is the one report that is not made from an account.

use crate::error::carrier::Context;
use crate::error::chain;
use crate::named::walk_links::Links;
use crate::text;
use std::error::Error as StdError;
use std::string::String;

/// The contexts and the message of each link, joined by colons.
pub(super) fn report(error: &(dyn StdError + 'static)) -> String {
    let mut line = String::new();
    for (index, link) in Links::of(error).enumerate() {
        line += if index == 0 { "" } else { ": " };
        for context in Context::all_of(&link) {
            line += &context.text;
            line += ": ";
        }
        text::append(&mut line, &chain::raised(&link), text::ENDLESS);
    }
    line
}
