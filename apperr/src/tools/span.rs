//! What a label can point at.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::{Range, RangeInclusive};

/// Where a label points: a range of bytes or one offset, an `Option` of one, or a list.
///
/// An offset is a `usize`, a `u32`, a `u64` or an `i32`. No span is refused: one that is backwards, past
/// the end or inside a character is moved to the nearest that makes sense.
///
/// ```
/// use apperr::tools::{Annotate, labels};
///
/// let error = apperr::err!("a key is repeated").label([0..1, 6..7], "here");
/// let error = error.in_source("keys.txt", "a = 1\na = 2\n");
/// assert_eq!(labels(&error), ["keys.txt:1:1: here", "keys.txt:2:1: here"]);
/// ```
#[diagnostic::on_unimplemented(
    message = "a label can't point at a `{Self}`",
    label = "not a span",
    note = "use a range of bytes such as `Range<usize>`, an offset, or an `Option` or a `Vec` of one"
)]
pub trait Span: Ranges {}

/// Seals [`Span`].
pub trait Ranges {
    fn each_range(&self, visit: &mut dyn FnMut(Range<usize>));
}

macro_rules! spans {
    ($([$($generics:tt)*] $span:ty, |$this:ident, $visit:ident| $body:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Span for $span {}

        impl<$($generics)*> Ranges for $span {
            #[inline]
            fn each_range(&self, $visit: &mut dyn FnMut(Range<usize>)) {
                let $this = self;
                $body
            }
        }
    )*};
}

spans! {
    [O: Offset] Range<O>, |range, visit| visit(range.start.get()..range.end.get());
    [O: Offset] RangeInclusive<O>, |range, visit| visit(range.start().get()..range.end().get().saturating_add(1));
    [S: Span] Option<S>, |span, visit| span.as_slice().each_range(visit);
    [S: Span] [S], |list, visit| list.iter().for_each(|span| span.each_range(visit));
    [S: Span, const N: usize] [S; N], |list, visit| list.as_slice().each_range(visit);
    [S: Span] Vec<S>, |list, visit| list.as_slice().each_range(visit);
    [S: Span + ?Sized] Box<S>, |span, visit| S::each_range(span, visit);
    [S: Span + ?Sized] &S, |span, visit| S::each_range(span, visit);
}

pub trait Offset: Copy {
    fn get(self) -> usize;
}

macro_rules! offsets {
    ($($integer:ty)*) => {$(
        impl Offset for $integer {
            #[inline]
            fn get(self) -> usize {
                usize::try_from(self).unwrap_or(if self > 0 { usize::MAX } else { 0 })
            }
        }

        spans!([] $integer, |offset, visit| visit(offset.get()..offset.get()););
    )*};
}

// `i32` is what a bare literal turns out to be.
offsets!(usize u32 u64 i32);
