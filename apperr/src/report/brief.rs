//! Lays out an [`Account`] for the user of a program, who has no use for classes, lines or stacks.

use super::story::{cut, story};
use super::style::{ADVICE, ALARM, Brush, FAINT, LABEL, STRONG};
use crate::account::Account;
use crate::escape::escape;
use std::string::String;
use std::vec::Vec;
use std::{format, iter};

pub(super) fn report(account: &Account, brush: Brush) -> String {
    let mut page = Page { lines: Vec::new(), advice: Vec::new(), brush };
    page.error(account, &(brush.paint(ALARM, "error:") + " "), "  ");
    page.lines.join("\n")
}

struct Page<'a> {
    lines: Vec<String>,
    /// The help given so far. Ten members of one class need it once.
    advice: Vec<&'a str>,
    brush: Brush,
}

impl<'a> Page<'a> {
    /// Writes an error: its first line after `first`, and every other line after `indent`.
    fn error(&mut self, account: &'a Account, first: &str, indent: &str) {
        let mut story = story(account).into_iter().filter(|text| !text.trim().is_empty());
        self.entry(first, &story.next().unwrap_or("(no message)".into()), indent);
        let label = format!("{indent}{} ", self.brush.paint(LABEL, "caused by:"));
        let nested = format!("{indent}  ");
        story.for_each(|text| self.entry(&label, &text, &nested));

        let links = || iter::once(account).chain(&account.causes);
        let bullet = format!("{indent}{} ", self.brush.paint(LABEL, "-"));
        for link in links() {
            for error in &link.field_errors {
                self.entry(&bullet, &format!("{}: {}", error.field, error.message), &nested);
            }
            self.note(&bullet, cut(link.omitted.field_errors, "fields"));
        }
        for link in links() {
            link.members.iter().for_each(|member| self.error(member, &bullet, &nested));
            self.note(&bullet, cut(link.omitted.members, "members"));
        }

        let help = account.class.as_ref().and_then(|class| class.help.as_deref());
        if let Some(help) = help.filter(|help| !self.advice.contains(help)) {
            self.advice.push(help);
            self.entry(&format!("{indent}{} ", self.brush.paint(ADVICE, "help:")), help, &nested);
        }
    }

    /// Writes `text` after `label`. Its later lines go behind a gutter, which no line of ours has.
    fn entry(&mut self, label: &str, text: &str, indent: &str) {
        let mut lines = text.trim_end().lines();
        let first = lines.next().unwrap_or_default();
        let is_headline = self.lines.is_empty();
        let first =
            if is_headline { self.brush.paint(STRONG, first).into() } else { escape(first) };
        self.lines.push(format!("{label}{first}"));
        let gutter = self.brush.paint(FAINT, "│");
        let lines =
            lines.map(|line| format!("{indent}{gutter} {}", escape(line)).trim_end().into());
        self.lines.extend(lines);
    }

    fn note(&mut self, label: &str, note: Option<String>) {
        self.lines.extend(note.map(|note| format!("{label}{note}")));
    }
}
