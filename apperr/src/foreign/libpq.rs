//! libpq, which quotes the part of a URL that it can't decode. That is nearly always a password with a `%`.

use super::wording::find_words;
use crate::text::edit::Edit;
use crate::text::quotes::Quote;

const OPENINGS: [&str; 2] =
    ["invalid percent-encoded token: \"", "forbidden value %00 in percent-encoded value: \""];

pub(crate) fn mask_token(edit: &mut Edit<'_>) {
    let text = edit.text();
    if !text.contains(&b'%') && !edit.is_cut() {
        return;
    }
    let starts = OPENINGS.iter().filter_map(|opening| find_words(text, 0, opening));
    if let Some(start) = starts.map(|opening| opening.end).min() {
        // libpq escapes no quote in the token, so only the last one surely closes it.
        let quote = Quote::at(text, start - 1);
        let last = (start..text.len()).rfind(|&at| quote.starts_at(text, at));
        edit.mask(start..last.filter(|_| !edit.is_cut()).unwrap_or(text.len()));
    }
}
