//! Where an error came from: its location always, and its stack when the policy says so.

#[cfg(feature = "std")]
mod anonymous;
#[cfg(feature = "backtrace")]
mod cache;
#[cfg(feature = "backtrace")]
mod capture;
#[cfg(all(
    feature = "fast-unwind",
    target_os = "linux",
    any(target_env = "gnu", target_env = "musl"),
    any(target_arch = "x86_64", target_arch = "aarch64"),
    target_endian = "little",
    target_pointer_width = "64",
    not(miri)
))]
mod fast;
#[cfg(feature = "backtrace")]
mod fork;
#[cfg(feature = "std")]
pub(crate) mod frame;
#[cfg(feature = "std")]
pub(crate) mod hidden_frames;
#[cfg(feature = "backtrace")]
mod libraries;
pub(crate) mod location;
#[cfg(feature = "backtrace")]
mod names;
#[cfg(feature = "std")]
pub(crate) mod policy;
#[cfg(feature = "std")]
mod search;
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
use location::Location;
#[cfg(feature = "std")]
use {
    frame::Frame,
    stack::{Anchor, Stack},
    std::borrow::Cow,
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
        if policy::captures(settings) {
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

    /// Keeps this line, unless it is in std, and takes the stack of `inner`, if that has one.
    pub(crate) fn merge_inner(&mut self, inner: &Self) {
        #[cfg(feature = "std")]
        let stack = inner.stack().or(self.stack()).cloned();
        if self.location().is_in_std() {
            *self = inner.clone();
        }
        #[cfg(feature = "std")]
        self.set_stack(stack);
    }

    /// Where the error was raised.
    #[must_use]
    #[inline]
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
    /// Whether a stack was captured. Asking resolves no symbol.
    #[must_use]
    pub fn has_stack(&self) -> bool {
        self.stack().is_some()
    }

    /// When the stack was captured, if one was.
    #[must_use]
    pub fn timestamp(&self) -> Option<SystemTime> {
        self.stack()?.timestamp
    }

    /// The stack, innermost first, without the frames of this crate or the runtime. If that would leave
    /// none, it has the innermost of those. It is empty only if no stack was captured.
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
    pub(crate) fn stack(&self) -> Option<&Arc<Stack>> {
        match &self.0 {
            Repr::Caller { stack, .. } => stack.as_ref(),
            Repr::Copied(copied) => copied.stack.as_ref(),
        }
    }

    /// The same stack at the line of `raise`, without the frames of any calls that this line made.
    pub(crate) fn moved_to(&self, raise: &Self) -> Self {
        let stack = match raise.0 {
            Repr::Caller { caller, .. } => self.stack().map(|stack| stack.starting_at(caller)),
            Repr::Copied(_) => self.stack().cloned(),
        };
        raise.with_stack(stack)
    }

    /// The file of the location. It is copied only if it isn't a constant.
    pub(crate) fn file(&self) -> Cow<'static, str> {
        match &self.0 {
            Repr::Caller { caller, .. } => caller.file().into(),
            Repr::Copied(at) => at.file.clone().into(),
        }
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
