//! Where an error came from: its location always, and its stack when the policy says so.

#[cfg(feature = "backtrace")]
mod cache;
#[cfg(feature = "backtrace")]
mod capture;
#[cfg(all(
    feature = "fast-unwind",
    target_arch = "x86_64",
    target_os = "linux",
    target_pointer_width = "64"
))]
mod fast;
#[cfg(feature = "std")]
pub(crate) mod frame;
pub(crate) mod location;
#[cfg(feature = "std")]
pub(crate) mod plumbing;
#[cfg(feature = "std")]
pub(crate) mod policy;
#[cfg(feature = "std")]
pub(crate) mod stack;
#[cfg(feature = "backtrace")]
mod symbols;
#[cfg(feature = "backtrace")]
mod walk;

use crate::class::Class;
use crate::class::settings::Settings;
use core::cmp::Ordering;
use core::hash::{Hash, Hasher};
use core::{fmt, panic};
use location::{Location, is_std_source};
#[cfg(feature = "std")]
use {
    frame::Frame,
    stack::{Anchor, Stack},
    std::string::String,
    std::sync::Arc,
    std::time::SystemTime,
};

/// The line at which an error was raised and, if the policy says so, the stack at that moment.
///
/// The location costs nothing and survives stripping. A stack is stored as addresses, and resolved
/// to names only when it is printed. All backtraces compare equal, so an error that holds one can
/// still derive `PartialEq`, `Ord` and `Hash`.
///
/// `#[from]` and `#[named(new)]` fill a field of this type. An error without one gets a backtrace
/// when it becomes an `Error`.
///
/// ```
/// use apperr::{Backtrace, NamedError};
///
/// #[derive(Clone, Debug, PartialEq, NamedError)]
/// #[named(new)]
/// #[error("shard {shard} is corrupt")]
/// struct Corrupt {
///     shard: u32,
///     backtrace: Backtrace,
/// }
///
/// let (error, line) = (Corrupt::new(3), line!());
/// assert_eq!(error.backtrace.location().line(), line);
/// ```
#[derive(Clone)]
pub struct Backtrace(Repr);

#[derive(Clone)]
enum Repr {
    Caller {
        caller: &'static panic::Location<'static>,
        #[cfg(feature = "std")]
        stack: Option<Arc<Stack>>,
    },
    /// A location that isn't `'static`: a panic's, or one from another process.
    #[cfg(feature = "std")]
    Copied(Arc<Copied>),
}

#[cfg(feature = "std")]
struct Copied {
    file: String,
    line: u32,
    column: u32,
    stack: Option<Arc<Stack>>,
}

impl Backtrace {
    /// Records the caller's line, and the stack unless stacks are turned off.
    #[must_use]
    #[track_caller]
    #[inline(always)]
    pub fn capture() -> Self {
        Self::capture_with(&Settings::ROOT, None)
    }

    /// The caller's line, and the stack if the policy wants one. A constructor names its `class`.
    #[track_caller]
    #[inline(always)]
    #[cfg_attr(not(feature = "std"), expect(unused_variables))]
    pub(crate) fn capture_with(settings: &Settings, class: Option<&Class>) -> Self {
        #[cfg(feature = "std")]
        if policy::may_capture(settings) && policy::captures(settings) {
            return Self::with_a_stack(class);
        }
        Self::here()
    }

    /// The caller's line and no stack.
    #[track_caller]
    #[inline]
    pub(crate) const fn here() -> Self {
        Self(Repr::Caller {
            caller: panic::Location::caller(),
            #[cfg(feature = "std")]
            stack: None,
        })
    }

    /// Takes the line of `outer`, unless that is std's, and its stack, if there is none yet.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn take_outer_line(&mut self, outer: &Self) {
        match (&mut self.0, &outer.0) {
            #[cfg(feature = "std")]
            (_, Repr::Caller { stack: Some(_), .. } | Repr::Copied(_)) | (Repr::Copied(_), _) => {
                self.take_outer_line_slowly(outer);
            }
            (Repr::Caller { caller, .. }, Repr::Caller { caller: line, .. }) => {
                *caller = if is_std_source(line.file()) { caller } else { line };
            }
        }
    }

    /// Where the error was raised.
    #[must_use]
    #[inline(always)]
    pub fn location(&self) -> Location<'_> {
        match &self.0 {
            Repr::Caller { caller, .. } => Location::of(caller),
            #[cfg(feature = "std")]
            Repr::Copied(at) => Location::new(&at.file, at.line, at.column),
        }
    }
}

#[cfg(feature = "std")]
impl Backtrace {
    /// Whether a stack was captured. Asking resolves no symbol. Needs the `std` feature.
    #[must_use]
    pub fn has_stack(&self) -> bool {
        self.stack().is_some()
    }

    /// When the stack was captured, if one was. Needs the `std` feature.
    #[must_use]
    pub fn timestamp(&self) -> Option<SystemTime> {
        self.stack()?.timestamp
    }

    /// The stack, innermost first, without the frames of this crate or the runtime. It is empty if
    /// none was captured. Needs the `std` feature.
    ///
    /// The first call reads the program's debug information, which takes milliseconds.
    #[must_use]
    pub fn frames(&self) -> &[Frame] {
        self.stack().map_or(&[], |stack| &stack.resolved().frames)
    }

    #[track_caller]
    #[inline(never)]
    fn with_a_stack(class: Option<&Class>) -> Self {
        Self::here().with_stack(Stack::capture_for(class, &Anchor::new()))
    }

    pub(crate) fn at(location: Location<'_>) -> Self {
        let (file, line, column) = (location.file().into(), location.line(), location.column());
        Self(Repr::Copied(Arc::new(Copied { file, line, column, stack: None })))
    }

    /// For what has no line of the user's. Reports leave it out.
    pub(crate) fn unknown() -> Self {
        Self::at(Location::new("<unknown>", 0, 0))
    }

    #[inline]
    pub(crate) fn owns_memory(&self) -> bool {
        !matches!(self.0, Repr::Caller { stack: None, .. })
    }

    #[inline]
    pub(crate) fn stack(&self) -> Option<&Arc<Stack>> {
        match &self.0 {
            Repr::Caller { stack, .. } => stack.as_ref(),
            Repr::Copied(copied) => copied.stack.as_ref(),
        }
    }

    /// Replaces the line by the caller's, and leaves out the frames of any calls that this line made.
    #[track_caller]
    pub(crate) fn start_here(&mut self) {
        let caller = panic::Location::caller();
        *self = Self::here().with_stack(self.stack().map(|stack| stack.starting_at(caller)));
    }

    fn take_outer_line_slowly(&mut self, outer: &Self) {
        let line = if outer.location().is_in_std() { &*self } else { outer };
        *self = line.with_stack(self.stack().or(outer.stack()).cloned());
    }

    /// Replaces the stack, if there is one to replace it with.
    pub(crate) fn set_stack(&mut self, stack: Option<Arc<Stack>>) {
        match &mut self.0 {
            _ if stack.is_none() => {}
            Repr::Caller { stack: own, .. } => *own = stack,
            Repr::Copied(_) => *self = self.with_stack(stack),
        }
    }

    pub(crate) fn with_stack(&self, stack: Option<Arc<Stack>>) -> Self {
        Self(match &self.0 {
            Repr::Caller { caller, .. } => Repr::Caller { caller, stack },
            Repr::Copied(at) => {
                Repr::Copied(Arc::new(Copied { file: at.file.clone(), stack, ..**at }))
            }
        })
    }
}

impl Default for Backtrace {
    /// The same as [`Backtrace::capture`].
    #[track_caller]
    #[inline(always)]
    fn default() -> Self {
        Self::capture()
    }
}

/// The location, then the stack if there is one.
impl fmt::Display for Backtrace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "at {}", self.location())?;
        #[cfg(feature = "std")]
        for line in self.stack().iter().flat_map(|stack| stack.resolved().lines()) {
            write!(f, "\n{line}")?;
        }
        Ok(())
    }
}

/// The location alone, so that a derived `Debug` stays short and resolves no symbol.
impl fmt::Debug for Backtrace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Backtrace({})", self.location())
    }
}

impl PartialEq for Backtrace {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Backtrace {}

impl PartialOrd for Backtrace {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Backtrace {
    fn cmp(&self, _: &Self) -> Ordering {
        Ordering::Equal
    }
}

impl Hash for Backtrace {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}
