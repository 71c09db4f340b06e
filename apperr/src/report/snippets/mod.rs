//! Draws labels under their lines, with annotate-snippets.
//!
//! That crate takes the column of its `-->` line from the text that it is given, which here may be cut. So
//! it draws only the lines and the labels, and the heading is ours.

mod passage;

use super::style::{Brush, GUTTER};
use crate::account::Excerpt;
use crate::text::escape::escape;
use annotate_snippets::renderer::{AnsiColor, Style};
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use passage::Passage;
use std::string::String;
use std::vec::Vec;
use std::{format, vec};

/// The most labels in one snippet. More are drawn in another.
const MAX_LABELS: usize = 10;

/// How far a label may be from the first of its snippet, and how many lines it may cover. The renderer
/// holds every line in between, even those that it doesn't show.
const MAX_LINES: usize = 1000;

/// Passages are cut already, so the renderer is told of a terminal that is wider than any of them.
const ENDLESS: usize = 1 << 24;

/// Labels that are drawn together. The position is that of the first.
struct Cluster<'a> {
    line: usize,
    column: usize,
    labels: Vec<&'a Excerpt>,
}

/// The lines of the drawing. The first label is the primary one.
pub(super) fn draw(labels: &[&Excerpt], brush: Brush, is_warning: bool) -> Vec<String> {
    let clusters = clusters(labels);
    let drawings: Vec<String> = (clusters.iter().enumerate())
        .map(|(index, cluster)| render(&cluster.labels, index == 0, brush, is_warning))
        .collect();
    // A drawing starts with an empty gutter, which is as wide as its line numbers and a space.
    let gutter_of = |drawing: &String| drawing.len() - drawing.trim_start_matches(' ').len();
    let gutter = drawings.iter().map(gutter_of).max().unwrap_or_default();

    let mut lines: Vec<String> = Vec::new();
    for (Cluster { line, column, labels }, drawing) in clusters.iter().zip(&drawings) {
        let arrow = if lines.is_empty() { "-->" } else { ":::" };
        if !lines.is_empty() {
            lines.push(format!("{:gutter$}{}", "", brush.paint(GUTTER, "|")));
        }
        let (arrow, name) = (brush.paint(GUTTER, arrow), escape(&labels[0].name));
        let (margin, padding) = (gutter.saturating_sub(1), gutter - gutter_of(drawing));
        lines.push(format!("{:margin$}{arrow} {name}:{line}:{column}", ""));
        lines.extend(drawing.lines().map(|row| format!("{:padding$}{}", "", row.trim_end())));
        lines.extend(later_lines(labels, brush).iter().map(|row| format!("{:gutter$}{row}", "")));
    }
    lines
}

/// The renderer has room for one line of each label, so the rest goes under the drawing. Among several labels,
/// the first line is repeated to say whose they are.
fn later_lines(labels: &[&Excerpt], brush: Brush) -> Vec<String> {
    let mut rows: Vec<String> = Vec::new();
    for (first, later) in labels.iter().filter_map(|label| label.text.trim_end().split_once('\n')) {
        if labels.len() > 1 {
            rows.push(format!("{} {}", brush.paint(GUTTER, "="), escape(first.trim_end())));
        }
        rows.extend(later.lines().map(|line| brush.continued(line)));
    }
    rows
}

fn clusters<'a>(labels: &[&'a Excerpt]) -> Vec<Cluster<'a>> {
    let mut clusters: Vec<Cluster<'a>> = Vec::new();
    for &label in labels {
        let (line, column) = label.source.line_and_column(label.span.start);
        let has_room = |cluster: &&mut Cluster<'a>| {
            cluster.labels.len() < MAX_LABELS
                && cluster.line.abs_diff(line) <= MAX_LINES
                && cluster.labels[0].source == label.source
        };
        match clusters.iter_mut().find(has_room) {
            Some(cluster) => cluster.labels.push(label),
            None => clusters.push(Cluster { line, column, labels: vec![label] }),
        }
    }
    clusters
}

fn render(labels: &[&Excerpt], has_primary: bool, brush: Brush, is_warning: bool) -> String {
    let passage = Passage::around(&labels[0].source, labels.iter().map(|label| &label.span));
    let annotations = labels.iter().zip(passage.spans).enumerate().map(|(index, (label, span))| {
        let is_primary = has_primary && index == 0;
        let kind = if is_primary { AnnotationKind::Primary } else { AnnotationKind::Context };
        kind.span(span).label(label.text.lines().next().map(escape))
    });
    let snippet =
        Snippet::source(&passage.text).line_start(passage.first_line).annotations(annotations);
    let level = if is_warning { Level::WARNING } else { Level::ERROR };

    // The colours of the rest of the report, in place of the renderer's brighter ones.
    let bold = |colour: AnsiColor| -> Style { colour.on_default().bold() };
    let coloured = Renderer::styled()
        .error(bold(AnsiColor::Red))
        .warning(bold(AnsiColor::Yellow))
        .line_num(bold(AnsiColor::BrightBlue))
        .context(bold(AnsiColor::BrightBlue));
    let renderer = if brush.in_colour { coloured } else { Renderer::plain() };
    renderer.term_width(ENDLESS).render(&[Group::with_level(level).element(snippet)])
}
