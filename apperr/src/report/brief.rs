//! Lays out an [`Account`] for the user of a program, who has no use for classes or statuses.

use super::Layout;
use super::style::{ADVICE, ALARM, Brush, CAUTION, GUTTER, LABEL, STRONG};
use super::texts::{cut, in_reading_order};
use crate::account::{Account, PlacedLabel};
use crate::text::escape::escape;
use std::format;
use std::string::String;
use std::vec::Vec;

pub(super) fn report(account: &Account, layout: Layout, brush: Brush) -> String {
    let (style, word) = if layout.is_warning { (CAUTION, "warning:") } else { (ALARM, "error:") };
    let mut page = BriefPage { lines: Vec::new(), advice: Vec::new(), layout, brush };
    page.error(account, &(brush.paint(style, word) + " "), "  ");
    page.lines.join("\n")
}

struct BriefPage<'a> {
    lines: Vec<String>,
    /// The help given so far. Ten members of one class need it once.
    advice: Vec<&'a str>,
    layout: Layout,
    brush: Brush,
}

impl<'a> BriefPage<'a> {
    /// Writes an error: its first line after `first`, and every other line after `indent`.
    fn error(&mut self, account: &'a Account, first: &str, indent: &str) {
        // The outermost error's snippet starts at the margin, as rustc's does.
        let margin = if self.lines.is_empty() { "" } else { indent };
        self.texts(account, first, indent);
        self.labels(account, margin);

        let nested = format!("{indent}  ");
        let bullet = format!("{indent}{} ", self.brush.paint(LABEL, "-"));
        for link in account.links() {
            for error in &link.field_errors {
                self.entry(&bullet, &format!("{}: {}", error.field, error.message), "", &nested);
            }
            self.note(&bullet, cut(link.omitted.field_errors, "fields"));
        }
        for link in account.links() {
            link.members.iter().for_each(|member| self.error(member, &bullet, &nested));
            self.note(&bullet, cut(link.omitted.members, "members"));
        }

        let label = format!("{indent}{} ", self.brush.paint(ADVICE, "help:"));
        for link in account.links() {
            link.hints.iter().for_each(|hint| self.entry(&label, hint, "", &nested));
            self.note(&label, cut(link.omitted.hints, "hints"));
        }
        let help = account.class.as_ref().and_then(|class| class.help.as_deref());
        if let Some(help) = help.filter(|help| !self.advice.contains(help)) {
            self.advice.push(help);
            self.entry(&label, help, "", &nested);
        }

        if let Some(stack) = &account.stack {
            self.lines.push(format!("{indent}{}", self.brush.paint(LABEL, "stack:")));
            self.brush.stack(stack, indent, &mut self.lines);
        }
    }

    fn texts(&mut self, account: &Account, first: &str, indent: &str) {
        let label = format!("{indent}{} ", self.brush.paint(LABEL, "caused by:"));
        let (nested, start) = (format!("{indent}  "), self.lines.len());
        for (text, place) in
            in_reading_order(account).iter().filter(|(text, _)| !text.trim().is_empty())
        {
            let at = self.brush.at(place.filter(|_| self.layout.has_lines));
            let is_first = self.lines.len() == start;
            let (label, indent) = if is_first { (first, indent) } else { (&*label, &*nested) };
            self.entry(label, text, &at, indent);
        }
        if self.lines.len() == start {
            self.entry(first, "(no message)", "", indent);
        }
    }

    fn labels(&mut self, account: &Account, margin: &str) {
        #[cfg(feature = "snippets")]
        {
            let labels = account.links().flat_map(|link| &link.labels);
            let excerpts: Vec<_> = labels.filter_map(|label| label.excerpt.as_ref()).collect();
            let drawing = super::snippets::draw(&excerpts, self.brush, self.layout.is_warning);
            self.lines.extend(drawing.iter().map(|line| format!("{margin}{line}")));
        }
        let arrow = format!("{margin} {} ", self.brush.paint(GUTTER, "-->"));
        for link in account.links() {
            for label in link.labels.iter().filter(|label| !is_drawn(label)) {
                self.entry(&arrow, &label.line, "", &format!("{margin}     "));
            }
            self.note(&arrow, cut(link.omitted.labels, "labels"));
        }
    }

    /// Writes `text` after `label`, with `at` after its first line. Its later lines start at `indent`.
    fn entry(&mut self, label: &str, text: &str, at: &str, indent: &str) {
        let mut lines = text.trim_end().lines();
        let first = lines.next().unwrap_or_default();
        let is_headline = self.lines.is_empty();
        let first =
            if is_headline { self.brush.paint(STRONG, first).into() } else { escape(first) };
        self.lines.push(format!("{label}{first}{at}"));
        self.lines.extend(lines.map(|line| format!("{indent}{}", self.brush.continued(line))));
    }

    fn note(&mut self, label: &str, note: Option<String>) {
        self.lines.extend(note.map(|note| format!("{label}{note}")));
    }
}

#[cfg(feature = "snippets")]
fn is_drawn(label: &PlacedLabel) -> bool {
    label.excerpt.is_some()
}

#[cfg(not(feature = "snippets"))]
fn is_drawn(_: &PlacedLabel) -> bool {
    false
}
