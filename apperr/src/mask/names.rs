//! Which parameters and keys are secret, and which values only stand for a secret.

use crate::text::scan::{is_one_of, skip, skip_back};

/// A name is secret if it contains one of these, in any letter case.
const SECRET_PARTS: [&str; 12] = [
    "accesskey",
    "accountkey",
    "apikey",
    "authkey",
    "authoriz",
    "credential",
    "passphrase",
    "passw",
    "privatekey",
    "secret",
    "signature",
    "token",
];

/// These must be a whole word of the name, so that `author` and `keyword` are not secret.
const SECRET_WORDS: [&str; 6] = ["auth", "jwt", "key", "pass", "pwd", "sig"];

const LONGEST_PART: usize = "credential".len();

/// A client can make a name of any length, and each byte costs many comparisons.
const MAX_NAME_LEN: usize = 100;

pub(super) fn is_in_a_name(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || b"_-.[]%".contains(byte)
}

/// Where the name starts that ends at `end`.
pub(super) fn start_of_name(text: &[u8], end: usize) -> usize {
    skip_back(text, end, is_in_a_name)
}

pub(super) fn is_secret(name: &[u8]) -> bool {
    let name = &name[name.len().saturating_sub(MAX_NAME_LEN)..];
    // As in `api_key` and `apiKey`.
    let is_between_words = |at: usize| match (name[..at].last(), name.get(at)) {
        (Some(left), Some(right)) if left.is_ascii_alphabetic() && right.is_ascii_alphabetic() => {
            left.is_ascii_lowercase() && right.is_ascii_uppercase()
        }
        _ => true,
    };
    for start in 0..name.len() {
        for end in start..name.len().min(start + LONGEST_PART) + 1 {
            let part = &name[start..end];
            if is_one_of(part, &SECRET_PARTS)
                || (is_one_of(part, &SECRET_WORDS)
                    && is_between_words(start)
                    && is_between_words(end))
            {
                return true;
            }
        }
    }
    false
}

/// Whether `value` is what SQL, a template or a usage line has in the place of the value of `name`.
pub(super) fn is_placeholder(value: &[u8], name: &[u8]) -> bool {
    let is_the_name =
        |word: &[u8]| word.eq_ignore_ascii_case(&name[skip(name, 0, |byte| *byte == b'-')..]);
    match value {
        [b'$', b'{', inner @ .., b'}'] => inner.iter().all(is_in_a_name),
        [b'{', word @ .., b'}'] | [b'<', word @ .., b'>'] => word.is_empty() || is_the_name(word),
        [b':' | b'@' | b'$', word @ ..] if is_the_name(word) => true,
        [b'$' | b'?', digits @ ..] if !digits.is_empty() => digits.iter().all(u8::is_ascii_digit),
        _ => value == b"?" || value == b"%s",
    }
}
