//! Lays out an [`Account`] as text.

use super::story::{LOOPED, WRAPPED, cut};
use super::style::{ALARM, Brush, FAINT, LABEL};
use crate::account::{Account, Place};
use crate::escape::escape;
use std::format;
use std::string::{String, ToString};
use std::vec::Vec;

pub(super) fn report(account: &Account, brush: Brush) -> String {
    let mut page = Page { lines: Vec::new(), brush };
    page.error(account, "", "  ");
    page.lines.join("\n")
}

struct Page {
    lines: Vec<String>,
    brush: Brush,
}

impl Page {
    /// Writes an error: its heading after `first`, and every other line after `indent`.
    fn error(&mut self, account: &Account, first: &str, indent: &str) {
        self.lines.push(format!("{first}{}", self.heading(account, false)));
        if let Some(class) = &account.class {
            let mut facts = format!("{}, status {}", class.code, class.status);
            facts.extend((!class.operational).then_some(", a bug"));
            facts.extend(class.upstream.then_some(", from upstream"));
            facts.extend(class.retryable.then_some(", retryable"));
            facts.extend(class.retry_after.map(|wait| format!(", retry after {wait:?}")));
            self.row(indent, "code", &escape(&facts));
        }
        if let Some(place) = &account.location {
            self.row(indent, "at", &escape(place.location().to_string()));
        }
        self.details(account, indent);
        self.causes(account, indent);
        self.members(account, indent);
        if let Some(help) = account.class.as_ref().and_then(|class| class.help.as_ref()) {
            self.row(indent, "help", &escape(help));
        }
        if let Some(stack) = &account.stack {
            self.row(indent, "stack", "");
            for line in stack.lines() {
                let is_place = line.trim_start().starts_with("at ");
                let line =
                    if is_place { self.brush.paint(FAINT, &line) } else { escape(&line).into() };
                self.lines.push(format!("{indent}{line}"));
            }
        }
    }

    fn heading(&self, account: &Account, is_quoted: bool) -> String {
        let name = account.class.as_ref().map(|class| self.brush.paint(ALARM, &class.name));
        let message = (!is_quoted).then(|| escape(&account.message).into());
        name.into_iter().chain(message).collect::<Vec<String>>().join(": ")
    }

    /// The field errors and the contexts.
    fn details(&mut self, account: &Account, indent: &str) {
        let fields = account.field_errors.iter();
        let fields =
            fields.map(|error| escape(format!("{}: {}", error.field, error.message)).into());
        self.rows(indent, "field", fields.collect(), cut(account.omitted.field_errors, "fields"));

        self.rows(indent, "context", Vec::new(), account.omitted.wrappers.then(|| WRAPPED.into()));
        let contexts = account.contexts.iter();
        let contexts = contexts
            .map(|note| escape(&*note.message).into_owned() + &self.at(note.location.as_ref()));
        self.rows(indent, "context", contexts.collect(), cut(account.omitted.contexts, "contexts"));
    }

    fn causes(&mut self, account: &Account, indent: &str) {
        let nested = format!("{indent}{:9}", "");
        for (index, (cause, is_quoted)) in account.causes_with_quoted().enumerate() {
            if index + 1 == account.causes.len() {
                self.rows(indent, "cause", Vec::new(), cut(account.omitted.causes, "causes"));
            }
            // A cause that was quoted is still worth a line for its name, or for its context.
            if !is_quoted || cause.class.is_some() || !cause.contexts.is_empty() {
                let heading = self.heading(cause, is_quoted);
                let heading = if heading.is_empty() { "(quoted above)" } else { &heading };
                let location =
                    cause.location.as_ref().filter(|at| account.location.as_ref() != Some(at));
                self.row(indent, "cause", &format!("{heading}{}", self.at(location)));
                self.details(cause, &nested);
                self.members(cause, &nested);
            }
        }
        self.rows(indent, "cause", Vec::new(), account.omitted.looped.then(|| LOOPED.into()));
    }

    fn members(&mut self, account: &Account, indent: &str) {
        let mut note = cut(account.omitted.members, "members");
        for (index, member) in account.members.iter().enumerate() {
            let is_last = index + 1 == account.members.len();
            self.lines.extend(note.take_if(|_| is_last).map(|note| format!("{indent}├─ {note}")));
            let (branch, stem) = if is_last { ('└', ' ') } else { ('├', '│') };
            self.error(member, &format!("{indent}{branch}─ "), &format!("{indent}{stem}    "));
        }
        self.lines.extend(note.map(|note| format!("{indent}└─ {note}")));
    }

    /// A list under one label. The note of a cut goes where the entries were: before the last.
    fn rows(&mut self, indent: &str, label: &str, mut rows: Vec<String>, note: Option<String>) {
        if let Some(note) = note {
            rows.insert(rows.len().saturating_sub(1), note);
        }
        rows.iter().for_each(|text| self.row(indent, label, text));
    }

    fn row(&mut self, indent: &str, label: &str, text: &str) {
        let gap = if text.is_empty() { 0 } else { 9 - label.len() };
        self.lines.push(format!("{indent}{}{:gap$}{text}", self.brush.paint(LABEL, label), ""));
    }

    fn at(&self, place: Option<&Place>) -> String {
        let at = |place: &Place| self.brush.paint(FAINT, &format!(", at {}", place.location()));
        place.map(at).unwrap_or_default()
    }
}
