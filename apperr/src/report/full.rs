//! Lays out all of an [`Account`], for a developer.

use super::Layout;
use super::style::{ALARM, Brush, CAUTION, LABEL};
use super::texts::{LOOPED, WRAPPED, cut};
use crate::account::{Account, QUOTED};
use crate::text::escape::escape;
use std::format;
use std::string::{String, ToString};
use std::vec::Vec;

pub(super) fn report(account: &Account, layout: Layout, brush: Brush) -> String {
    let mut page = FullPage { lines: Vec::new(), is_for_exit: layout.is_for_exit, brush };
    let first =
        if layout.is_warning { brush.paint(CAUTION, "warning:") + " " } else { String::new() };
    page.error(account, &first, "  ");
    page.lines.join("\n")
}

struct FullPage {
    lines: Vec<String>,
    is_for_exit: bool,
    brush: Brush,
}

impl FullPage {
    /// Writes an error: its heading after `first`, and every other line after `indent`.
    fn error(&mut self, account: &Account, first: &str, indent: &str) {
        // `Exit` has checked that the error is a declared bug. A member may be one only for want of a class.
        let may_be_a_bug = !self.is_for_exit || self.lines.is_empty();
        self.lines.push(format!("{first}{}", self.heading(account, false)));
        if let Some(class) = &account.class {
            let mut facts = class.code.to_string();
            if !self.is_for_exit {
                facts += &format!(", status {}", class.status);
            }
            facts.extend((may_be_a_bug && !class.operational).then_some(", a bug"));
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
        self.hints(account, indent);
        if let Some(help) = account.class.as_ref().and_then(|class| class.help.as_ref()) {
            self.row(indent, "help", &escape(help));
        }
        if let Some(stack) = &account.stack {
            self.row(indent, "stack", "");
            self.brush.stack(stack, indent, &mut self.lines);
        }
    }

    fn heading(&self, account: &Account, is_quoted: bool) -> String {
        let name = account.class.as_ref().map(|class| self.brush.paint(ALARM, &class.name));
        let message = (!is_quoted).then(|| escape(&account.message).into());
        name.into_iter().chain(message).collect::<Vec<String>>().join(": ")
    }

    /// The labels, the field errors and the contexts.
    fn details(&mut self, account: &Account, indent: &str) {
        account.labels.iter().for_each(|label| self.row(indent, "label", &escape(&label.line)));
        self.rows(indent, "label", Vec::new(), cut(account.omitted.labels, "labels"));

        let fields = account.field_errors.iter();
        let fields =
            fields.map(|error| escape(format!("{}: {}", error.field, error.message)).into());
        self.rows(indent, "field", fields.collect(), cut(account.omitted.field_errors, "fields"));

        self.rows(indent, "context", Vec::new(), account.omitted.wrappers.then(|| WRAPPED.into()));
        let contexts = account.contexts.iter();
        let contexts = contexts.map(|note| {
            escape(&*note.message).into_owned() + &self.brush.at(note.location.as_ref())
        });
        self.rows(indent, "context", contexts.collect(), cut(account.omitted.contexts, "contexts"));
    }

    fn hints(&mut self, account: &Account, indent: &str) {
        account.hints.iter().for_each(|hint| self.row(indent, "help", &escape(hint)));
        self.rows(indent, "help", Vec::new(), cut(account.omitted.hints, "hints"));
    }

    fn causes(&mut self, account: &Account, indent: &str) {
        let nested = format!("{indent}{:9}", "");
        for (index, (cause, is_quoted)) in account.causes_with_quoted().enumerate() {
            if index + 1 == account.causes.len() {
                self.rows(indent, "cause", Vec::new(), cut(account.omitted.causes, "causes"));
            }
            // A cause that was quoted is still worth a line for its name, or for what was added to it.
            if !is_quoted || !cause.is_only_a_message() {
                let heading = self.heading(cause, is_quoted);
                let heading = if heading.is_empty() { QUOTED } else { &heading };
                let location =
                    cause.location.as_ref().filter(|at| account.location.as_ref() != Some(at));
                self.row(indent, "cause", &format!("{heading}{}", self.brush.at(location)));
                self.details(cause, &nested);
                self.members(cause, &nested);
                self.hints(cause, &nested);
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
}
