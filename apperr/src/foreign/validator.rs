//! validator, which prints the parameters of each check that failed. The rejected value is one of them.

use super::wording::find_words;
use crate::text::edit::Edit;
use crate::text::quotes::Quote;
use crate::text::scan::{is_at, next, skip_back};

/// How `Display` opens, and how its parameters do.
const DISPLAY: (&str, &str) = ("Validation error: ", " [{\"");

/// The same for `Debug`.
const DEBUG: (&str, &str) = ("ValidationError { code: \"", ", params: {");

pub(crate) fn remove_parameters(edit: &mut Edit<'_>) {
    let (text, mut from) = (edit.text(), 0);
    // A text can have both kinds, and they must be removed in order.
    let find = |from, (opening, parameters)| {
        find_words(text, find_words(text, from, opening)?.end, parameters)
    };
    let mut found = [find(0, DISPLAY), find(0, DEBUG)];
    loop {
        let Some(parameters) = found.iter().flatten().min_by_key(|it| it.start).cloned() else {
            return;
        };
        let is_display = found[0].as_ref() == Some(&parameters);
        let brace = skip_back(text, parameters.end, |byte| *byte != b'{');
        from = from.max(parameters.end);
        if !is_display || has_a_debugged_value(text, parameters.end) {
            let end = end_of_map(text, brace);
            from = end + usize::from(is_display && is_at(text, end, b"]"));
            edit.remove(parameters.start..from);
        }
        for (next, wording) in found.iter_mut().zip([DISPLAY, DEBUG]) {
            if next.as_ref().is_some_and(|it| it.start < from) {
                *next = find(from, wording);
            }
        }
    }
}

/// Whether the key at `start` has a value such as `String("…")`. A program's own JSON has none like it.
fn has_a_debugged_value(text: &[u8], start: usize) -> bool {
    let rest = &text[next(text, start, b"\"")..];
    matches!(rest, [_, b':', b' ', letter, ..] if letter.is_ascii_uppercase())
}

/// Where the map ends whose entries begin at `start`. A brace in a string doesn't count.
fn end_of_map(text: &[u8], start: usize) -> usize {
    let (mut depth, mut is_in_a_string, mut backslashes) = (1, false, None);
    for at in start..text.len() {
        match text[at] {
            b'"' => {
                // The first quote shows how often the text was quoted, and so how long an escape is.
                let own = Quote::at(text, at).backslashes;
                let first = *backslashes.get_or_insert(own);
                is_in_a_string ^= own % (2 * (first + 1)) == first;
            }
            b'{' if !is_in_a_string => depth += 1,
            b'}' if !is_in_a_string => depth -= 1,
            _ => {}
        }
        if depth == 0 {
            return at + 1;
        }
    }
    text.len()
}
