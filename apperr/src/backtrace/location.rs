//! A file, line and column.

use core::{fmt, panic};

/// A place in source code. It displays as `file:line:column`.
///
/// ```
/// let (backtrace, line) = (apperr::Backtrace::capture(), line!());
/// assert_eq!((backtrace.location().file(), backtrace.location().line()), (file!(), line));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Location<'a> {
    file: &'a str,
    line: u32,
    column: u32,
}

impl<'a> Location<'a> {
    pub(crate) const fn new(file: &'a str, line: u32, column: u32) -> Self {
        Self { file, line, column }
    }

    #[inline]
    pub(crate) const fn of(location: &'a panic::Location<'a>) -> Self {
        Self::new(location.file(), location.line(), location.column())
    }

    /// The path of the file, as the compiler was given it.
    #[must_use]
    pub const fn file(self) -> &'a str {
        self.file
    }

    /// The line, counted from 1.
    #[must_use]
    pub const fn line(self) -> u32 {
        self.line
    }

    /// The column, counted from 1.
    #[must_use]
    pub const fn column(self) -> u32 {
        self.column
    }

    /// Whether this is a line of the standard library, and so says nothing about the program.
    ///
    /// That happens when a conversion is passed as a function, as in `map_err(Into::into)`: the
    /// caller is then std's code. Reports and logs leave such a location out. Write `?` or
    /// `map_err(|error| error.into())` to record your own line.
    #[must_use]
    #[inline]
    pub fn is_in_std(self) -> bool {
        is_std_source(self.file)
    }
}

impl fmt::Display for Location<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// Std's paths start with `/rustc/<hash>/`, with a sysroot, or with nothing, and go on with
/// `library/<crate>/src/`.
#[inline]
pub(super) fn is_std_source(file: &str) -> bool {
    // This is asked on each raise, and a path within the user's package is relative.
    matches!(file.as_bytes(), [b'/' | b'\\', ..] | [_, b':', ..] | [b'l', b'i', ..])
        && is_in_library(file)
}

fn is_in_library(file: &str) -> bool {
    let mut parts = file.split(['/', '\\']).skip_while(|part| *part != "library").skip(1);
    (file.starts_with("library") || (file.contains("library") && file.contains("rust")))
        && matches!(
            (parts.next(), parts.next()),
            (Some("core" | "alloc" | "std" | "test"), Some("src"))
        )
}
