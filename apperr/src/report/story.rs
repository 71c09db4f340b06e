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
pub(crate) fn story(account: &Account) -> Vec<(Cow<'_, str>, Option<&Place>)> {
    let mut story: Vec<(Cow<'_, str>, Option<&Place>)> = Vec::new();
    let note = |text: String| (Cow::Owned(text), None);
    let links = iter::once((account, false)).chain(account.causes_with_quoted());
    for (index, (link, is_quoted)) in links.enumerate() {
        if index == account.causes.len() {
            story.extend(cut(account.omitted.causes, "causes").map(note));
        }
        for (index, context) in link.contexts.iter().rev().enumerate() {
            story.push((Cow::Borrowed(&context.message), context.location.as_ref()));
            if index == 0 {
                story.extend(cut(link.omitted.contexts, "contexts").map(note));
            }
        }
        if link.omitted.wrappers {
            story.push((WRAPPED.into(), None));
        }
        if !is_quoted {
            story.push((Cow::Borrowed(&link.message), link.location.as_ref()));
        }
    }
    if account.omitted.looped {
        story.push((LOOPED.into(), None));
    }
    story
}

/// The story on one line, not yet escaped.
pub(crate) fn one_line(account: &Account) -> String {
    const SEPARATOR: &str = ": ";

    let story = story(account);
    let mut line =
        String::with_capacity(story.iter().map(|(text, _)| text.len() + SEPARATOR.len()).sum());
    for (index, (text, _)) in story.iter().enumerate() {
        line.push_str(if index == 0 { "" } else { SEPARATOR });
        line.push_str(text);
    }
    line
}
