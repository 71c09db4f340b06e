//! The lines that some spans touch, made safe and short enough for a terminal.

use super::MAX_LINES;
use crate::text::escape::escape;
use crate::tools::source::Source;
use std::ops::Range;
use std::string::String;
use std::vec::Vec;

/// A line of more characters than this is cut.
const MAX_WIDTH: usize = 120;

/// How many bytes of such a line are kept on each side of where a span starts or ends.
const MARGIN: usize = 40;

/// The renderer may drop the start of a longer indentation than this, even if a label points there.
const SAFE_INDENT: usize = 6;

pub(super) struct Passage {
    pub(super) text: String,
    pub(super) first_line: usize,
    /// Where each span is in `text`.
    pub(super) spans: Vec<Range<usize>>,
}

impl Passage {
    /// `spans` must be [fitted](Source::fit) to `source`.
    pub(super) fn around<'a>(
        source: &Source,
        spans: impl Iterator<Item = &'a Range<usize>>,
    ) -> Self {
        let whole = source.text();
        let spans: Vec<Range<usize>> = spans.map(|span| shortened(source, span)).collect();
        let mut edges: Vec<usize> = spans.iter().flat_map(|span| [span.start, span.end]).collect();
        edges.sort_unstable();

        let first = edges.first().copied().unwrap_or_default();
        let mut start = whole[..first].rfind('\n').map_or(source.place_of(0), |at| at + 1);
        let mut copy = Copier { text: String::new(), edges: Vec::new() };
        for line in whole[start..].split('\n') {
            let ahead = edges[copy.edges.len()..].iter().map(|edge| edge - start);
            let in_line: Vec<usize> = ahead.take_while(|&edge| edge <= line.len()).collect();
            copy.line(line.strip_suffix('\r').unwrap_or(line), &in_line);
            start += line.len() + 1;
            if copy.edges.len() == edges.len() {
                break;
            }
        }

        let moved = |offset: usize| copy.edges[edges.partition_point(|&edge| edge < offset)];
        let spans = spans.iter().map(|span| moved(span.start)..moved(span.end)).collect();
        Self { text: copy.text, first_line: source.line_and_column(first).0, spans }
    }
}

/// `span`, or its first line if it covers too many.
fn shortened(source: &Source, span: &Range<usize>) -> Range<usize> {
    let mut breaks = source.text()[span.clone()].match_indices('\n').map(|(at, _)| span.start + at);
    match (breaks.next(), breaks.nth(MAX_LINES)) {
        (Some(first), Some(_)) => source.fit(&(span.start..first)),
        _ => span.clone(),
    }
}

struct Copier {
    text: String,
    /// Where in `text` each start or end of a span has landed so far.
    edges: Vec<usize>,
}

impl Copier {
    /// Appends `line`, in which spans start or end at the sorted offsets `edges`.
    fn line(&mut self, line: &str, edges: &[usize]) {
        let is_short = line.chars().nth(MAX_WIDTH).is_none();
        let centres = if edges.is_empty() { &[MARGIN] } else { edges };
        let indent = line.len() - line.trim_start().len();
        let shows_indent = indent > SAFE_INDENT && edges.first().is_some_and(|&at| at < indent);

        let (mut ahead, mut is_cutting) = (edges.iter().peekable(), false);
        for (at, c) in line.char_indices() {
            while ahead.next_if(|&&edge| edge <= at).is_some() {
                self.edges.push(self.text.len());
            }
            let is_kept = is_short || centres.iter().any(|centre| centre.abs_diff(at) <= MARGIN);
            match c {
                _ if !is_kept && is_cutting => {}
                _ if !is_kept => self.text.push_str("..."),
                _ if shows_indent && at == 0 => self.text.push('·'),
                '\t' => self.text.push(c),
                _ => self.text.push_str(&escape(&line[at..at + c.len_utf8()])),
            }
            is_cutting = !is_kept;
        }
        self.edges.extend(ahead.map(|_| self.text.len()));
        self.text.push('\n');
    }
}
