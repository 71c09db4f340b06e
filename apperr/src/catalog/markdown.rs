//! The catalog as a reference page.

use super::{Catalog, CatalogEntry};
use crate::text::escape::escape as escape_controls;
use std::format;
use std::ops::Range;
use std::string::{String, ToString};
use std::vec::Vec;

impl Catalog {
    /// A Markdown reference: a Mermaid tree, in several parts if it is large, then a table of the classes.
    ///
    /// It is for your own team, so it has every class, private ones and bugs too, each with the
    /// first paragraph of its doc comment.
    ///
    /// ```
    /// assert!(apperr::catalog().to_markdown().starts_with("```mermaid\n"));
    /// ```
    #[must_use]
    pub fn to_markdown(&self) -> String {
        let mut lines = self.trees();
        lines.push(
            "| Class | Extends | Code | Status | Flags | Public fields | Description |".into(),
        );
        lines.push("|---|---|---|---|---|---|---|".into());
        lines.extend(self.entries.iter().map(row));
        lines.join("\n") + "\n"
    }

    /// As many diagrams as Mermaid's limits call for. Each names again a parent that is in another.
    fn trees(&self) -> Vec<String> {
        const MAX_EDGES: usize = 500;
        const MAX_LEN: usize = 50_000 - 100;
        let node =
            |index: usize| format!("c{index}[\"{}\"]", mermaid(self.entries[index].class.name()));
        let parent = |entry: &CatalogEntry| {
            let parent = entry.class.parent()?;
            self.entries.iter().position(|entry| entry.class == parent)
        };

        let mut parts: Vec<Range<usize>> = [Range::default()].into();
        let mut len = 0;
        for (index, entry) in self.entries.iter().enumerate() {
            let longest = node(index).len() + parent(entry).map_or(0, |it| node(it).len()) + 8;
            len += longest;
            match parts.last_mut() {
                Some(part) if part.len() < MAX_EDGES && len <= MAX_LEN => part.end += 1,
                _ => {
                    parts.push(index..index + 1);
                    len = longest;
                }
            }
        }
        let tree = |part: Range<usize>| {
            let line = |index: usize| match parent(&self.entries[index]) {
                Some(parent) if part.contains(&parent) => {
                    format!("  c{parent} --> {}\n", node(index))
                }
                Some(parent) => format!("  {} --> {}\n", node(parent), node(index)),
                None => format!("  {}\n", node(index)),
            };
            format!("```mermaid\nflowchart LR\n{}```\n", part.clone().map(line).collect::<String>())
        };
        parts.into_iter().map(tree).collect()
    }
}

fn row(entry: &CatalogEntry) -> String {
    // Ids, codes and field names can't hold a backtick or a bar, so a code span is safe for them.
    let code = |text: &str| format!("`{text}`");
    let class = entry.class;
    let exit_code = format!("exit code {}", class.exit_code());
    let flags = [
        (!class.is_operational(), "bug"),
        (class.is_retryable(), "retryable"),
        (class.settings.private, "private"),
        (entry.is_exposed(), "exposed"),
        (class.exit_code() != 1, &exit_code),
    ];
    let flags: Vec<&str> = flags.iter().filter(|flag| flag.0).map(|flag| flag.1).collect();
    let summary = entry.doc.split("\n\n").next().unwrap_or_default().replace('\n', " ");
    let cells = [
        code(class.id()),
        class.parent().map(|parent| code(parent.id())).unwrap_or_default(),
        code(class.code()),
        if entry.status_varies { "varies".into() } else { class.status().to_string() },
        flags.join(", "),
        entry.public_fields.iter().map(|name| code(name)).collect::<Vec<String>>().join(", "),
        markdown(&summary),
    ];
    format!("| {} |", cells.join(" | "))
}

/// Text that stays text in a table cell. Code spans are kept; all other markup is escaped.
fn markdown(text: &str) -> String {
    let text = escape_controls(text);
    let pieces: Vec<&str> = text.split('`').collect();
    let is_simple = |code: &&str| !code.is_empty() && !code.contains(['|', '\\']);
    let has_spans = pieces.len() % 2 == 1
        && !text.contains("``")
        && pieces.iter().skip(1).step_by(2).all(is_simple);
    let mut out = String::new();
    let mut in_span = false;
    for c in text.chars() {
        in_span ^= has_spans && c == '`';
        let is_markup = "\\*_[]<>|&~!$".contains(c) || (c == '`' && !has_spans);
        out.extend((is_markup && !in_span).then_some('\\'));
        out.push(c);
    }
    out
}

/// A label in which only letters and digits stand for themselves.
fn mermaid(text: &str) -> String {
    let entity =
        |c: char| if c.is_alphanumeric() { c.into() } else { format!("#{};", u32::from(c)) };
    text.chars().map(entity).collect()
}
