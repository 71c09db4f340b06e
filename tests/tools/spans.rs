//! No span can panic, or lose its label.

use crate::brief;
use apperr::err;
use apperr::tools::{Annotate, labels};
use fastrand::Rng;
use std::ops::Range;

/// The lines after the message.
fn drawn(text: &str, span: Range<usize>) -> String {
    let report = brief(&err!("bad").label(span, "here").in_source("f", text));
    report.strip_prefix("error: bad\n").unwrap().into()
}

#[test]
#[expect(clippy::reversed_empty_ranges)]
fn an_odd_span_is_moved_to_the_nearest_that_makes_sense() {
    for (text, span, place, line, marks) in [
        ("aéb", 2..3, "1:2", "aéb", " ^"),
        ("aéb", 0..2, "1:1", "aéb", "^^"),
        ("abc", 1..1, "1:2", "abc", " ^"),
        ("abcd", 3..1, "1:2", "abcd", " ^^"),
        ("abc\n", 90..usize::MAX, "1:4", "abc", "   ^"),
        ("abc\nd", 0..4, "1:1", "abc", "^^^"),
        ("a\r\nbc\r\n", 4..7, "2:2", "bc", " ^"),
        ("ab\r\nc", 3..3, "1:3", "ab", "  ^"),
        ("\ta\tb", 3..4, "1:4", "    a    b", "         ^"),
        ("\u{feff}ab", 4..5, "1:2", "ab", " ^"),
        ("\u{feff}ab", 0..4, "1:1", "ab", "^"),
        ("日本語 x", 3..9, "1:2", "日本語 x", "  ^^^^"),
        ("\x1b[2Jx", 4..5, "1:5", r"\u{1b}[2Jx", "         ^"),
        ("\t\t\t\t\t\t\t\tx", 0..1, "1:1", "·                            x", "^"),
    ] {
        let number = &place[..1];
        let wanted = format!(" --> f:{place}\n  |\n{number} | {line}\n  | {marks} here");
        assert_eq!(drawn(text, span), wanted, "{text:?}");
    }
    assert_eq!(drawn("", 0..5), " --> f:1:1\n  |\n1 |\n  | ^ here");
}

#[test]
fn a_span_across_lines_is_drawn_from_its_start_to_its_end() {
    let wanted = " --> f:1:5\n  |\n1 |   a = [\n  |  _____^\n2 | |   1,\n3 | | ]\n  | |_^ here";
    assert_eq!(drawn("a = [\n  1,\n]\n", 4..12), wanted);
}

#[test]
fn a_line_of_megabytes_is_cut_around_the_span_and_keeps_its_column() {
    let text = format!("{}HERE{}", "é".repeat(1 << 20), "b".repeat(1 << 20));
    let line = format!("...{}HERE{}...", "é".repeat(20), "b".repeat(41));
    let wanted = format!(" --> f:1:1048577\n  |\n1 | {line}\n  | {:23}^^^^ here", "");
    assert_eq!(drawn(&text, 2 << 20..(2 << 20) + 4), wanted);
    assert!(drawn(&text, 0..text.len()).len() < 400);
}

#[test]
fn labels_that_are_far_apart_share_a_gutter() {
    let text = format!("first\n{}last", "\n".repeat(200_000));
    let error = err!("bad").label(0..5, "one").label(text.len() - 4..text.len(), "two");
    let wanted = "\
error: bad
      --> f:1:1
       |
     1 | first
       | ^^^^^ one
       |
      ::: f:200002:1
       |
200002 | last
       | ---- two";
    assert_eq!(brief(&error.in_source("f", &text)), wanted);
    assert_eq!(drawn(&text, 0..text.len()), " --> f:1:1\n  |\n1 | first\n  | ^^^^^ here");
}

const PIECES: [&str; 22] = [
    "a", "word ", " ", "\t", "\n", "\n", "\r\n", "\r", "é", "日本", "🦀", "e\u{301}", "\u{200d}",
    "\u{3000}", "\u{feff}", "\x1b[31m", "\0", "\u{9b}", "\u{202e}", "\u{2028}", "}", "//",
];

fn text(rng: &mut Rng) -> String {
    let piece = |rng: &mut Rng| {
        let times = if rng.u8(..12) == 0 { rng.usize(..150) } else { 1 };
        PIECES[rng.usize(..PIECES.len())].repeat(times)
    };
    (0..rng.usize(..25)).map(|_| piece(rng)).collect()
}

#[test]
fn any_spans_in_any_text_keep_their_labels() {
    let mut rng = Rng::with_seed(22);
    for _ in 0..3000 {
        let text = text(&mut rng);
        let offset = |rng: &mut Rng| {
            if rng.u8(..30) == 0 { rng.usize(..) } else { rng.usize(..text.len() + 3) }
        };
        let span = |rng: &mut Rng| match (offset(rng), rng.bool()) {
            (start, true) => start..start.saturating_add(rng.usize(..4)),
            (start, false) => start..offset(rng),
        };
        let most = if rng.u8(..20) == 0 { 14 } else { 3 };
        let spans: Vec<_> = (0..rng.usize(1..=most)).map(|_| span(&mut rng)).collect();
        let labelled = spans
            .iter()
            .enumerate()
            .fold(err!("bad"), |error, (index, span)| error.label(span, format_args!("<{index}>")));
        let error = labelled.in_source("f", &text);

        let report = brief(&error);
        let case = format!("{spans:?} in {text:?}:\n{report}");
        assert!((0..spans.len()).all(|index| report.contains(&format!("<{index}>"))), "{case}");
        let is_active = |c: char| (c.is_control() && c != '\n') || "\u{202e}\u{2028}".contains(c);
        assert!(!report.contains(is_active), "{case}");
        let place = labels(&error)[0].replace(": <0>", "\n");
        assert!(report.contains(&format!("--> {place}")), "{case}");
    }
}

#[test]
fn the_marks_stand_under_the_bytes_of_the_span() {
    let mut rng = Rng::with_seed(23);
    for _ in 0..1000 {
        // Each of these is one column wide once it is escaped or expanded.
        let mut narrow = || {
            text(&mut rng)
                .replace(['日', '本', '🦀', '\u{301}', '\u{200d}', '\u{3000}', '\u{feff}'], "x")
        };
        let (before, after) = (narrow(), narrow());
        let report = drawn(&format!("{before}@@@{after}"), before.len()..before.len() + 3);
        let column =
            |of: &str| report.lines().find_map(|line| Some(line[..line.find(of)?].chars().count()));
        assert_eq!(column("@@@"), column("^^^ here"), "{report}");
        let line = before.matches('\n').count() + 1;
        assert!(
            report.contains(&format!("--> f:{line}:")) && report.contains(&format!("\n{line} | "))
        );
    }
}
