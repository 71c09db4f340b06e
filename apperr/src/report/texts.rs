//! The texts of an [`Account`] in the order in which they are read: from the outermost context to the root
//! cause. `{:#}` joins them on one line, and a brief report gives each its own.

use crate::account::{Account, Place};
use std::borrow::Cow;
use std::string::String;
use std::vec::Vec;
use std::{format, iter};

pub(super) const WRAPPED: &str = "… (cut: too many wrappers to see through)";
pub(super) const LOOPED: &str = "… (cut: the chain of causes loops)";

/// The note that stands for `count` entries that were left out, if any were.
pub(crate) fn cut(count: usize, what: &str) -> Option<String> {
    (count > 0).then(|| format!("… (cut: {count} more {what})"))
}

/// Each text, with the line that it came from. A cause is left out if the error above it has quoted it.
pub(crate) fn in_reading_order(account: &Account) -> Vec<(Cow<'_, str>, Option<&Place>)> {
    let mut texts: Vec<(Cow<'_, str>, Option<&Place>)> = Vec::new();
    let note = |text: String| (Cow::Owned(text), None);
    let links = iter::once((account, false)).chain(account.causes_with_quoted());
    for (index, (link, is_quoted)) in links.enumerate() {
        if index == account.causes.len() {
            texts.extend(cut(account.omitted.causes, "causes").map(note));
        }
        for (index, context) in link.contexts.iter().rev().enumerate() {
            texts.push((Cow::Borrowed(&context.message), context.location.as_ref()));
            if index == 0 {
                texts.extend(cut(link.omitted.contexts, "contexts").map(note));
            }
        }
        if link.omitted.wrappers {
            texts.push((WRAPPED.into(), None));
        }
        if !is_quoted {
            texts.push((Cow::Borrowed(&link.message), link.location.as_ref()));
        }
    }
    if account.omitted.looped {
        texts.push((LOOPED.into(), None));
    }
    texts
}

/// The texts on one line, not yet escaped.
pub(crate) fn one_line(account: &Account) -> String {
    const SEPARATOR: &str = ": ";

    let texts = in_reading_order(account);
    let mut line =
        String::with_capacity(texts.iter().map(|(text, _)| text.len() + SEPARATOR.len()).sum());
    for (index, (text, _)) in texts.iter().enumerate() {
        line.push_str(if index == 0 { "" } else { SEPARATOR });
        line.push_str(text);
    }
    line
}
