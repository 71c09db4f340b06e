//! Classes: their names, their settings and their hierarchy. Nothing here knows of values.

pub(crate) mod declare;
pub(crate) mod settings;

use core::{fmt, ptr};
use settings::{Overrides, Settings};

/// The most classes that a lineage can hold, counting the class itself and its root.
pub(crate) const MAX_DEPTH: usize = 16;

/// A kind of error: its names, its settings and its place in the hierarchy.
///
/// `#[derive(NamedError)]` writes one `static` class for each struct, enum and variant. Two classes
/// are equal only if they are the same `static`, whatever they are called.
///
/// ```
/// use apperr::{Class, ItemNotFoundError, NotFoundError};
///
/// let class = Class::of::<ItemNotFoundError>();
/// assert_eq!((class.id(), class.status()), ("apperr.ItemNotFoundError", 404));
/// assert_eq!(class.parent(), Some(Class::of::<NotFoundError>()));
/// ```
pub struct Class {
    /// The root, each ancestor, then the class itself, each at the index of its depth. Whether a
    /// class descends from another is therefore one comparison, at the other's depth.
    ancestors: [Option<&'static Class>; MAX_DEPTH],
    depth: usize,
    id: &'static str,
    name: &'static str,
    code: &'static str,
    #[cfg(feature = "std")]
    site: &'static core::panic::Location<'static>,
    parent: Option<&'static Class>,
    /// The enum of a variant that extends something else. The variant belongs to both lineages.
    pub(crate) other_parent: Option<&'static Class>,
    /// What its declaration sets.
    pub(crate) own: Overrides,
    /// `own`, over what the class inherits.
    pub(crate) settings: Settings,
}

impl Class {
    /// `namespace.name`: what identifies the class to other processes.
    #[must_use]
    pub const fn id(&self) -> &'static str {
        self.id
    }

    /// The stable name, such as `UserNotFound`.
    #[must_use]
    pub const fn name(&self) -> &'static str {
        self.name
    }

    /// The code, such as `USER_NOT_FOUND`.
    #[must_use]
    pub const fn code(&self) -> &'static str {
        self.code
    }

    /// The HTTP status of the class. A field can give one value a different status.
    #[must_use]
    pub const fn status(&self) -> u16 {
        self.settings.status
    }

    /// What a program that fails with this class exits with, from 1 to 255.
    #[must_use]
    pub const fn exit_code(&self) -> u8 {
        self.settings.exit_code
    }

    /// False if errors of this class are bugs.
    #[must_use]
    pub const fn is_operational(&self) -> bool {
        self.settings.operational
    }

    /// Whether trying again may help.
    #[must_use]
    pub const fn is_retryable(&self) -> bool {
        self.settings.retryable
    }

    /// The class that this one extends, or `None` for a root.
    #[must_use]
    #[inline]
    pub const fn parent(&self) -> Option<&'static Self> {
        self.parent
    }

    /// This class and every ancestor, each before its own ancestors.
    pub fn lineage(&self) -> impl Iterator<Item = &'static Self> + use<> {
        // The class's own line, up to where it joins its enum's if it has two, and then that one.
        let (mut own, mut other) = (self.ancestors[self.depth], self.other_parent);
        core::iter::from_fn(move || {
            let is_joined = |class: &&'static Self| {
                other.is_some_and(|it| it.descends_from(Target::new(class)))
            };
            let class = own.filter(|class| !is_joined(class)).or_else(|| other.take())?;
            own = class.parent();
            Some(class)
        })
    }

    #[cfg(feature = "serde")]
    pub(crate) const fn is_exposed(&self) -> bool {
        self.settings.is_exposed()
    }

    /// Whether `target` is this class or on the direct line to its root.
    #[inline]
    pub(crate) fn descends_from(&self, target: Target) -> bool {
        matches!(self.ancestors.get(target.depth), Some(Some(slot)) if ptr::eq(*slot, target.class))
    }

    /// Whether `target` is anywhere in the lineage.
    #[inline]
    pub(crate) fn is(&self, target: Target) -> bool {
        self.descends_from(target) || self.other_parent.is_some_and(|o| o.descends_from(target))
    }

    /// As [`Self::descends_from`], at compile time. Addresses can't be compared there, so this
    /// goes by the id and by where the class was declared.
    #[cfg(feature = "std")]
    pub(crate) const fn const_descends_from(&self, other: &Self) -> bool {
        match self.ancestors[other.depth] {
            Some(slot) => {
                slot.site.line() == other.site.line()
                    && same_text(slot.site.file(), other.site.file())
                    && same_text(slot.id, other.id)
            }
            None => false,
        }
    }
}

#[cfg(feature = "std")]
const fn same_text(a: &str, b: &str) -> bool {
    let (mut a, mut b) = (a.as_bytes(), b.as_bytes());
    while let ([x, rest_a @ ..], [y, rest_b @ ..]) = (a, b) {
        if *x != *y {
            return false;
        }
        (a, b) = (rest_a, rest_b);
    }
    a.is_empty() && b.is_empty()
}

impl PartialEq for Class {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        ptr::eq(self, other)
    }
}

impl Eq for Class {}

impl fmt::Debug for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Class").field(&self.id).finish()
    }
}

/// A class to test for, with its depth beside it so that the depth can be a constant.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    pub(crate) class: &'static Class,
    depth: usize,
}

impl Target {
    #[inline]
    pub(crate) const fn new(class: &'static Class) -> Self {
        Self { class, depth: class.depth }
    }
}
