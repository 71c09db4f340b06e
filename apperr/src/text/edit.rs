//! One pass over a text, which copies it only if something changes.

use super::CUT;
use std::borrow::Cow;
use std::ops::Range;
use std::string::String;

/// What stands in the place of a secret.
const MASK: &str = "***";

/// A text, and the changes made to it so far. They must come in order, from its start to its end.
pub(crate) struct Edit<'a> {
    original: &'a str,
    changed: String,
    /// How much of the original has been copied or replaced.
    done: usize,
}

/// Makes the changes of `pass` to `text`.
#[inline(never)]
pub(crate) fn apply(text: &mut Cow<'_, str>, pass: &mut dyn FnMut(&mut Edit<'_>)) {
    let mut edit = Edit { original: text, changed: String::new(), done: 0 };
    pass(&mut edit);
    if edit.done > 0 {
        *text = (edit.changed + &edit.original[edit.done..]).into();
    }
}

impl<'a> Edit<'a> {
    /// The original text, without the note that it was cut.
    pub(crate) fn text(&self) -> &'a [u8] {
        let text = self.original.as_bytes();
        text.strip_suffix(CUT.as_bytes()).unwrap_or(text)
    }

    /// Whether a limit has cut the text, so that a secret may lack what would close it.
    pub(crate) fn is_cut(&self) -> bool {
        self.text().len() < self.original.len()
    }

    pub(crate) fn mask(&mut self, secret: Range<usize>) {
        self.replace(secret, MASK);
    }

    pub(crate) fn remove(&mut self, part: Range<usize>) {
        self.replace(part, "");
    }

    #[inline(never)]
    fn replace(&mut self, part: Range<usize>, with: &str) {
        let start = part.start.max(self.done);
        let (kept, old) = (self.original.get(self.done..start), self.original.get(start..part.end));
        if let (Some(kept), Some(old)) = (kept, old) {
            if !old.is_empty() && old != with {
                self.changed.push_str(kept);
                self.changed.push_str(with);
                self.done = part.end;
            }
        }
    }
}
