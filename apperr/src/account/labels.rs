//! Puts a link's hints and labels in its account, each label with its line and column.

use super::Account;
use super::gather::Scope;
use super::limits::Limits;
use crate::annotation::Annotation;
use crate::annotation::source::Source;
use std::format;
use std::ops::Range;
use std::string::String;
use std::vec::Vec;

/// In a record, this is only its `line`.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub(crate) struct Label {
    /// `name:line:column: text`.
    pub(crate) line: String,
    /// Only in an account that was gathered [with sources](Scope::WithSources).
    #[cfg(any(feature = "miette", feature = "snippets"))]
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) excerpt: Option<Excerpt>,
}

/// What it takes to draw a label.
#[cfg(any(feature = "miette", feature = "snippets"))]
#[derive(Clone, Debug)]
pub(crate) struct Excerpt {
    pub(crate) source: Source,
    /// The source's name, within the account's limits.
    pub(crate) name: String,
    /// [Fitted](Source::fit) to the source.
    pub(crate) span: Range<usize>,
    pub(crate) text: String,
}

impl PartialEq for Label {
    fn eq(&self, other: &Self) -> bool {
        self.line == other.line
    }
}

/// `newest_first` is what the link's layers gave. `inherited` is the text of the error that the link is a
/// cause or a member of.
pub(super) fn add(
    account: &mut Account,
    newest_first: &[Annotation],
    inherited: Option<&Source>,
    scope: Scope,
    limits: &mut Limits,
) {
    let mut source = newest_first.iter().find_map(as_source).or(inherited);
    let mut list: Vec<(&Annotation, Option<&Source>)> = Vec::new();
    for annotation in newest_first {
        source = as_source(annotation).or(source);
        list.push((annotation, source));
    }

    // Each label costs a pass over its text, so those that don't fit are only counted.
    for (annotation, source) in list.into_iter().rev() {
        match annotation {
            Annotation::Hint(hint) if hint.is_empty() => {}
            Annotation::Hint(_) if !limits.admits(account.hints.len()) => {
                account.omitted.hints = account.omitted.hints.saturating_add(1);
            }
            Annotation::Hint(hint) => push_new(&mut account.hints, limits.text(hint)),
            Annotation::Source(_) => {}
            #[cfg(feature = "miette")]
            Annotation::Related(_) => {}
            _ if !limits.admits(account.labels.len()) => {
                account.omitted.labels = account.omitted.labels.saturating_add(1);
            }
            Annotation::Label { span, text } => {
                push_new(&mut account.labels, Label::new(span, text, source, scope, limits));
            }
            #[cfg(feature = "serde")]
            Annotation::RecordedLabel(line) => {
                push_new(&mut account.labels, Label::plain(limits.text(line)));
            }
        }
    }
}

pub(super) fn as_source(annotation: &Annotation) -> Option<&Source> {
    if let Annotation::Source(source) = annotation { Some(source) } else { None }
}

fn push_new<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if !list.contains(&item) {
        list.push(item);
    }
}

impl Limits {
    /// Whether a list that has `len` entries may have another, which is then taken from what is left.
    fn admits(&mut self, len: usize) -> bool {
        let has_room = len == 0 || (len < self.list && self.entries > 0);
        self.entries = self.entries.saturating_sub(has_room.into());
        has_room
    }
}

impl Label {
    #[cfg_attr(not(any(feature = "miette", feature = "snippets")), expect(unused_variables))]
    fn new(
        span: &Range<usize>,
        text: &str,
        source: Option<&Source>,
        scope: Scope,
        limits: &Limits,
    ) -> Self {
        let (start, text) = (span.start.min(span.end), limits.text(&text));
        let colon = if text.is_empty() { "" } else { ": " };
        let Some(source) = source else { return Self::plain(format!("byte {start}{colon}{text}")) };
        let (name, (line, column)) = (limits.text(&source.name()), source.line_and_column(start));
        Self {
            line: format!("{name}:{line}:{column}{colon}{text}"),
            #[cfg(any(feature = "miette", feature = "snippets"))]
            excerpt: (scope == Scope::WithSources).then(|| Excerpt {
                source: source.clone(),
                name,
                span: source.fit(span),
                text,
            }),
        }
    }

    fn plain(line: String) -> Self {
        Self {
            line,
            #[cfg(any(feature = "miette", feature = "snippets"))]
            excerpt: None,
        }
    }
}
