//! What an error is, once all of its layers are taken into account.
//!
//! A description starts as that of an error with no class, and [`Description::wrap`] applies each
//! [layer](super::layer) to it, from the inside out.

use super::layer::{Layer, Role};
use super::parts::Declared;
use crate::backtrace::Backtrace;
use crate::builtin::InternalError;
use crate::class::settings::{Settings, Text};
use crate::class::{Attributes, Class, Target};
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::time::Duration;

/// What an upstream's error answers when it reaches our own boundary.
pub(crate) const BAD_GATEWAY: u16 = 502;

// Most of a raise's time goes to writing this. The fields that are usually zero lie together, so that
// a few wide stores cover them. No padding lies beside them, as the compiler would then copy both by
// way of the stack.
#[derive(Clone)]
#[repr(C)]
pub struct Description {
    pub(crate) retry_after: Option<Duration>,
    /// The class that names the error.
    pub(crate) class: &'static Class,
    pub(crate) settings: Settings,
    /// The classes of the other layers, where `class` doesn't descend from them.
    pub(crate) other_classes: Classes,
    /// The error from another process that is the innermost layer.
    pub(crate) remote: Option<Arc<Remote>>,
    /// The transparent wrapper that replaced the code.
    pub(crate) coded_by: Option<&'static Class>,
    pub(crate) words: Words,
    /// The outermost line that a layer recorded, or else that of the raise, with the innermost stack.
    pub(crate) backtrace: Backtrace,
    /// Whether `is` can go by the line from `class` to its root, and nothing else.
    pub(crate) has_one_lineage: bool,
    /// False if nothing in the chain is named.
    pub(crate) is_classed: bool,
    /// Whether it counts as a bug only because nobody said what it is: a foreign error, or `err!` text.
    pub(crate) is_presumed_a_bug: bool,
    /// Whether `settings.public` was set by the error's own class or a wrapper, and not inherited.
    pub(crate) sets_public: bool,
    /// Whether any layer is transparent, so that quoting this error may quote another.
    pub(crate) has_wrapper: bool,
    /// Whether `remote` still names the error. `class` then only stands in for its class.
    pub(crate) is_remote: bool,
    /// Whether it is another party's reply that nobody chose to forward.
    pub(crate) is_upstream: bool,
    /// Whether a `std::backtrace::Backtrace` in a layer holds a stack, which can't be shared.
    pub(crate) has_std_stack: bool,
}

/// Whose message, fields and field errors a client may read.
#[derive(Clone, Copy)]
pub(crate) struct Words {
    /// How many layers lie above the one whose words they are. An `Error` doesn't count.
    pub(crate) depth: u32,
    /// Whether that layer and all above it are exposed.
    pub(crate) are_exposed: bool,
    /// The `public` text that takes the message's place.
    pub(crate) public: Option<Text>,
    /// Whether they lie under a foreign error that has a message of its own.
    pub(crate) are_of_a_cause: bool,
    /// Whether they lie under a foreign wrapper. Only its text can tell if it is transparent.
    pub(crate) are_unconfirmed: bool,
    /// Whether `forward()` has lifted both of those doubts.
    pub(crate) are_forwarded: bool,
}

impl Words {
    const NONE: Self = Self {
        depth: 0,
        are_exposed: false,
        public: None,
        are_of_a_cause: false,
        are_unconfirmed: false,
        are_forwarded: false,
    };
}

/// The identity of an error from another process, whose class this program may not have.
pub(crate) struct Remote {
    pub(crate) name: String,
    pub(crate) code: String,
    pub(crate) help: Option<String>,
    pub(crate) lineage: Vec<String>,
    /// What the reader of the wire format wants to get back later.
    #[cfg(feature = "serde")]
    pub(crate) origin: alloc::boxed::Box<dyn core::any::Any + Send + Sync>,
}

impl Description {
    /// An error that nobody gave a class: a bug, with nothing to say to a client.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn unclassed() -> Self {
        Self {
            is_classed: false,
            has_one_lineage: true,
            is_presumed_a_bug: true,
            class: InternalError::CLASS,
            other_classes: Classes { first: [None; 2], rest: None },
            settings: const { InternalError::CLASS.attributes.settings },
            retry_after: None,
            coded_by: None,
            sets_public: false,
            words: Words::NONE,
            has_wrapper: false,
            remote: None,
            is_remote: false,
            is_upstream: false,
            backtrace: Backtrace::here(),
            has_std_stack: false,
        }
    }

    /// Applies `layer`. `has_inner` says whether this describes a named error inside it already.
    ///
    /// This is the table of precedence in `docs/attributes.md`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn wrap(&mut self, layer: &Layer, has_inner: bool) {
        let (class, Attributes { own, settings: declared, parent, other_parent }) =
            (layer.class, layer.attributes);
        // Row 3: it has a `base`.
        let is_child = matches!(layer.role, Role::Child { .. });
        // Row 6: whatever lands in a catch-all is no client's mistake, unless the variant says so.
        // With no class inside, this is still the description of a bug, which stands as its inner.
        let catches_a_bug = layer.role == Role::Transparent { is_catch_all: true }
            && cfg!(feature = "std")
            && declared.status < 500
            && own.status.is_none()
            && !own.parent;
        let is_wrapper =
            matches!(layer.role, Role::Transparent { .. }) && (has_inner || catches_a_bug);
        // Rows 5 and 6, unless row 4 comes first: it `extends` a class itself.
        let follows_inner = is_wrapper && !own.parent;
        let keeps_name = follows_inner && !own.name;

        // 1. What the inner has, under the layer's own attributes; or else all that its class has.
        if follows_inner || is_child {
            let status = if keeps_name { self.settings.status } else { self.answered_status() };
            self.settings = own.over(Settings { status, ..self.settings });
            self.settings.private |= follows_inner && declared.private;
        } else {
            (self.settings, self.retry_after) = (*declared, None);
        }
        self.sets_public = own.public.is_some() || (follows_inner && self.sets_public);

        // 2. Fields that decide a setting at run time win over all of that.
        self.settings.set_status(layer.status.unwrap_or(self.settings.status));
        self.settings.exit_code = layer.exit_code.unwrap_or(self.settings.exit_code);
        self.settings.operational = layer.operational.unwrap_or(self.settings.operational);
        self.settings.retryable = layer.retryable.unwrap_or(self.settings.retryable);
        self.retry_after = layer.retry_after.or(self.retry_after);
        self.is_presumed_a_bug &= follows_inner && own.operational.or(layer.operational).is_none();

        // 3. The name, and the lineage.
        self.is_classed = true;
        self.has_std_stack = layer.has_std_stack || (has_inner && self.has_std_stack);
        self.has_one_lineage = other_parent.is_none() && (!has_inner || self.has_one_lineage);
        if keeps_name {
            self.coded_by = if own.code { Some(class) } else { self.coded_by };
            self.add_class(class);
        } else {
            let inner = core::mem::replace(&mut self.class, class);
            if is_wrapper || (is_child && Some(inner) != *parent) {
                self.add_class(inner);
            }
            (self.coded_by, self.is_remote, self.is_upstream) = (None, false, false);
        }

        // 4. The words. A child that may quote a wrapper gives way to what is inside that, since the
        // wrapper's text can be anyone's.
        let has_inners_words =
            is_wrapper || (layer.role == Role::Child { may_quote: true } && self.has_wrapper);
        self.has_wrapper =
            matches!(layer.role, Role::Transparent { .. }) || (has_inner && self.has_wrapper);
        if has_inners_words {
            self.words.depth = self.words.depth.saturating_add(1);
        } else {
            self.words = Words { are_exposed: true, ..Words::NONE };
        }
        let is_exposed = self.is_exposed() && !self.is_remote;
        self.words.are_exposed &= is_exposed;
        self.words.public = self.settings.public.or(self.words.public).filter(|_| is_exposed);
    }

    #[inline]
    fn add_class(&mut self, class: &'static Class) {
        if !self.class.descends_from(Target::new(class)) {
            self.other_classes.add(class);
            self.has_one_lineage = false;
        }
    }

    /// Starts from the description of an `Error`, in place of resolving what that holds again.
    pub(crate) fn adopt(&mut self, described: &Self) {
        self.backtrace.take_outer_line(&described.backtrace);
        *self = Self { backtrace: self.backtrace.clone(), ..described.clone() };
    }

    /// False if there is nothing to drop.
    #[cfg(feature = "std")]
    #[inline]
    pub(crate) fn owns_memory(&self) -> bool {
        self.other_classes.rest.is_some() || self.remote.is_some() || self.backtrace.owns_memory()
    }

    /// Whether a client may see the error as its own class.
    #[inline]
    pub(crate) fn is_exposed(&self) -> bool {
        self.settings.is_exposed(self.sets_public)
    }

    /// The status that our own callers get. An upstream's 401 must not log our user out.
    #[inline]
    pub(crate) fn answered_status(&self) -> u16 {
        if self.is_upstream { BAD_GATEWAY } else { self.settings.status }
    }

    /// Whether any layer belongs to `target`.
    #[inline]
    pub(crate) fn is(&self, target: Target) -> bool {
        let is_received = |remote: &Remote| remote.lineage.iter().any(|id| id == target.class.id());
        self.class.is(target)
            || self.other_classes.any(|class| class.is(target))
            || self.remote.as_deref().is_some_and(is_received)
    }

    /// The error from another process, if it is what names this one.
    pub(crate) fn identity(&self) -> Option<&Remote> {
        self.remote.as_deref().filter(|_| self.is_remote)
    }

    /// The name. `identity` is [`Self::identity`], borrowed from something that lives long enough.
    pub(crate) fn name<'a>(&self, identity: Option<&'a Remote>) -> &'a str {
        identity.map_or(self.class.name(), |remote| &remote.name)
    }

    pub(crate) fn code<'a>(&self, identity: Option<&'a Remote>) -> &'a str {
        let received = identity.map(|remote| remote.code.as_str());
        self.coded_by.map(Class::code).or(received).unwrap_or(self.class.code())
    }

    pub(crate) fn help<'a>(&self, identity: Option<&'a Remote>) -> Option<&'a str> {
        self.settings.help.copied().or_else(|| identity?.help.as_deref())
    }
}

/// A set of classes, innermost first, that needs no allocation for the usual one or two.
#[derive(Clone)]
pub(crate) struct Classes {
    first: [Option<&'static Class>; 2],
    rest: Option<Arc<Vec<&'static Class>>>,
}

impl Classes {
    #[inline]
    fn add(&mut self, class: &'static Class) {
        if self.first[0].is_none() { self.first[0] = Some(class) } else { self.add_another(class) }
    }

    fn add_another(&mut self, class: &'static Class) {
        match self.first {
            _ if self.any(|known| known == class) => {}
            [_, None] => self.first[1] = Some(class),
            _ => Arc::make_mut(self.rest.get_or_insert_default()).push(class),
        }
    }

    #[inline]
    fn any(&self, test: impl Fn(&'static Class) -> bool + Copy) -> bool {
        match self.first {
            [only, None] => only.is_some_and(test),
            _ => self.iter().any(test),
        }
    }

    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = &'static Class> {
        let rest = self.rest.as_deref().map_or(&[][..], Vec::as_slice);
        self.first.iter().flatten().chain(rest).copied()
    }
}
