//! The texts of an [`Account`] in the order in which they are read: from the outermost context to the root
//! cause. `{:#}` joins them on one line, and a brief report gives each its own.

use crate::account::Account;
use std::borrow::Cow;
use std::string::String;
use std::vec::Vec;
use std::{format, iter};

pub(super) const WRAPPED: &str = "… (cut: too many wrappers to see through)";
pub(super) const LOOPED: &str = "… (cut: the chain of causes loops)";

/// The note that stands for `count` entries that were left out, if any were.
pub(super) fn cut(count: usize, what: &str) -> Option<String> {
    (count > 0).then(|| format!("… (cut: {count} more {what})"))
}

/// A cause is left out if the error above it has quoted it.
pub(super) fn story(account: &Account) -> Vec<Cow<'_, str>> {
    let mut story: Vec<Cow<'_, str>> = Vec::new();
    let links = iter::once((account, false)).chain(account.causes_with_quoted());
    for (index, (link, is_quoted)) in links.enumerate() {
        if index == account.causes.len() {
            story.extend(cut(account.omitted.causes, "causes").map(Cow::from));
        }
        for (index, note) in link.contexts.iter().rev().enumerate() {
            story.push(Cow::Borrowed(&note.message));
            if index == 0 {
                story.extend(cut(link.omitted.contexts, "contexts").map(Cow::from));
            }
        }
        if link.omitted.wrappers {
            story.push(WRAPPED.into());
        }
        if !is_quoted {
            story.push(Cow::Borrowed(&link.message));
        }
    }
    if account.omitted.looped {
        story.push(LOOPED.into());
    }
    story
}
