//! The errors of reqwest and validator, which show more than a log should hold.
//!
//! A transparent wrapper hides an error's type, and `format!` keeps only its text. So these are also
//! recognised by their wording, which needs no feature and no rule.

use super::urls::{CLOSERS, ends_a_url};
use std::string::String;

/// How reqwest's `Display` introduces the URL, which may have no scheme.
const BEFORE_URL: &str = "for url (";

/// How validator's `Display` and `Debug` introduce a check's parameters, the rejected value among them.
const BEFORE_PARAMETERS: [&str; 2] = [" [{", ", params: {"];

pub(super) fn quotes_reqwest(text: &str) -> bool {
    text.contains(BEFORE_URL) || text.contains("reqwest::Error {")
}

pub(super) fn quotes_validator(text: &str) -> bool {
    (text.contains("Validation error: ") && text.contains(" [{\""))
        || text.contains("ValidationError { code: ")
}

/// `message`, with the credentials, the query and the fragment taken out of each URL.
pub(crate) fn without_url_details(message: &str) -> String {
    let mut clean = String::with_capacity(message.len());
    let mut end = 0;
    for word in message.split_inclusive(ends_a_url) {
        let is_introduced = message.get(..=end).is_some_and(|it| it.ends_with(BEFORE_URL));
        end += word.len();
        let after_scheme =
            word.find("://").map(|at| at + 3).filter(|&at| !word[..at].contains('?'));
        let Some(start) = after_scheme.or(is_introduced.then_some(1)) else {
            clean.push_str(word);
            continue;
        };
        let url = word[start..].trim_end_matches(|c| ends_a_url(c) || CLOSERS.contains(&c));
        let address = url.split(['?', '#']).next().unwrap_or_default();
        let authority = address.split('/').next().unwrap_or_default();
        let credentials = authority.rfind('@').map_or(0, |at| at + 1);
        clean.extend([&word[..start], &address[credentials..], &word[start + url.len()..]]);
    }
    clean
}

/// `message`, with each line cut where the parameters of a check begin.
pub(crate) fn without_parameters(message: &str) -> String {
    let mut clean = String::with_capacity(message.len());
    for line in message.lines() {
        let end = BEFORE_PARAMETERS.iter().filter_map(|start| line.find(start)).min();
        clean.extend([&line[..end.unwrap_or(line.len())], "\n"]);
    }
    clean.pop();
    clean
}
