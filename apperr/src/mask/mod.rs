//! Takes secrets out of text on its way to a report, a log, a record or Sentry.
//!
//! [`masked_with`] is the table in `docs/secrets.md`. Each row takes linear time, and gives text with no
//! secret back without allocating. The rows for other crates' errors are in [`foreign`](crate::foreign), and
//! those here follow grammars.

mod connection_strings;
mod logins;
mod names;
pub(crate) mod redactor;
mod urls;

use crate::foreign::{Authors, libpq, rejected_values, reqwest, validator};
use crate::text::edit::{Edit, apply};
use std::borrow::Cow;

/// What becomes of `word:text@host`, which may be a password or may be a name.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Doubtful {
    /// For any output that may be stored.
    #[default]
    Masked,
    /// For the person who runs a tool, who needs its names whole.
    Shown,
}

/// `text` as it may be stored.
#[cfg(any(test, feature = "miette", feature = "serde"))]
pub(crate) fn masked(text: Cow<'_, str>) -> Cow<'_, str> {
    masked_with(text, Doubtful::Masked, &mut Authors::default())
}

/// `text` with no secret that we can recognise.
///
/// `authors` are the crates that are known to have written it. Those that its wording shows are added.
pub(crate) fn masked_with<'a>(
    text: Cow<'a, str>,
    doubtful: Doubtful,
    authors: &mut Authors,
) -> Cow<'a, str> {
    // The program's redactor comes first, as it may look for a secret that a later row would cut in two.
    let mut text = redactor::apply(text);
    if is_plain(&text) {
        return text;
    }
    let mut row = |mask: &mut dyn FnMut(&mut Edit<'_>)| apply(&mut text, mask);

    // These go by a wording, which a later row could take for part of a password.
    row(&mut validator::remove_parameters);
    row(&mut |edit| rejected_values::mask_value(edit, &mut authors.rejection));
    row(&mut libpq::mask_token);

    row(&mut urls::mask_credentials);
    row(&mut urls::mask_secret_parameters);
    row(&mut connection_strings::mask_secret_values);
    if doubtful == Doubtful::Masked {
        row(&mut logins::mask_passwords);
    }

    // This takes a `?` for the start of a query, so no password that holds one may be left.
    row(&mut |edit| reqwest::remove_url_details(edit, &mut authors.reqwest));
    text
}

/// Whether `text` lacks the punctuation that comes with each secret that we know.
fn is_plain(text: &str) -> bool {
    /// Every text of every report comes through here, and a table is the cheapest test of a byte.
    static IS_A_SIGN: [bool; 256] = {
        let mut table = [false; 256];
        (table[b':' as usize], table[b'=' as usize]) = (true, true);
        (table[b'"' as usize], table[b'`' as usize]) = (true, true);
        table
    };
    !text.bytes().fold(false, |so_far, byte| so_far | IS_A_SIGN[usize::from(byte)])
}

/// As [`masked`], for every string in `value`.
#[cfg(feature = "serde")]
pub(crate) fn mask_json(value: &mut serde_json::Value) {
    use serde_json::Value;

    let (mut next, mut waiting) = (Some(value), std::vec::Vec::new());
    while let Some(value) = next {
        match value {
            Value::String(text) => *text = masked(std::mem::take(text).into()).into_owned(),
            Value::Array(items) => waiting.extend(items),
            Value::Object(members) => waiting.extend(members.values_mut()),
            _ => {}
        }
        next = waiting.pop();
    }
}

/// No public call shows whether a text was copied.
#[cfg(test)]
mod tests {
    use std::borrow::Cow;

    #[test]
    fn text_with_no_secret_is_not_copied() {
        for text in [
            "no such file",
            r#"no `C:\icons\cart@2x.png`: "denied" at 100%"#,
            "https://example.com:8443/ada@example.com?page=2 and npm:react@18.2.0",
            "Server=db;Uid='ada';Password=?",
            "error sending request for url (https://example.com/cart)",
            "Failed to deserialize form: missing field `count`",
            r#"Validation error: see [{"line":3}]"#,
            "postgres://ada:***@db?token=*** with password=***",
        ] {
            assert!(matches!(super::masked(text.into()), Cow::Borrowed(_)), "{text}");
        }
    }
}
