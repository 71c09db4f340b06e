//! Takes secrets out of text on its way to a report, a log, a record or Sentry.
//!
//! [`masked`] is the table "Secrets" in `docs/logging.md`. Each step takes linear time, and gives text with
//! no secret back without allocating.

pub(crate) mod crates;
pub(crate) mod redactor;
#[cfg(any(feature = "actix", feature = "axum"))]
pub(crate) mod rejections;
mod scan;
mod urls;

use std::borrow::Cow;
use std::ops::Range;
use std::string::String;

/// What stands in the place of a secret.
const MASK: &str = "***";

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
pub(crate) fn masked(text: Cow<'_, str>) -> Cow<'_, str> {
    masked_with(text, Doubtful::Masked)
}

/// `text` with no secret that we can recognise. Masking it again changes nothing.
pub(crate) fn masked_with(text: Cow<'_, str>, doubtful: Doubtful) -> Cow<'_, str> {
    // The program's redactor comes first, as it may look for a secret that a later step would cut in two.
    let mut text = redactor::apply(text);
    if is_plain(&text) {
        return text;
    }
    let password = match doubtful {
        Doubtful::Masked => |text: &[u8]| urls::password(text, false),
        Doubtful::Shown => |text: &[u8]| urls::password(text, true),
    };
    for find in [password, urls::secret_parameter] {
        if let Some(changed) = replace_all(&text, find) {
            text = changed.into();
        }
    }
    if crates::quotes_reqwest(&text) {
        text = crates::without_url_details(&text).into();
    }
    if crates::quotes_validator(&text) {
        text = crates::without_parameters(&text).into();
    }
    #[cfg(any(feature = "actix", feature = "axum"))]
    if rejections::quotes_one(&text) {
        text = rejections::without_values(&text).into();
    }
    text
}

/// Whether `text` lacks the punctuation that comes with each secret that we know.
pub(crate) fn is_plain(text: &str) -> bool {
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

/// `text` with a mask for each secret that `find` finds, or `None` if it has none.
#[inline(never)]
fn replace_all(mut text: &str, find: fn(&[u8]) -> Option<Range<usize>>) -> Option<String> {
    let mut changed = String::new();
    while let Some(secret) = find(text.as_bytes()) {
        changed.push_str(&text[..secret.start]);
        changed.push_str(MASK);
        text = &text[secret.end..];
    }
    (!changed.is_empty()).then(|| changed + text)
}
