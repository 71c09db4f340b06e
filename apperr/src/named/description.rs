//! What an error is, once all of its parts are taken into account. Every question, such as `status()`
//! or `is`, is answered from here.

use crate::class::settings::{Settings, Text};
use crate::class::{Class, Target};
use crate::classes::InternalError;
use crate::util::small_list::SmallList;
use alloc::borrow::Cow;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::time::Duration;

/// What an upstream's error answers when it reaches our own client.
pub(crate) const BAD_GATEWAY: u16 = 502;

/// Stands in for the class of a restored error, which this program may not have.
#[cfg(feature = "serde")]
pub(crate) static RESTORED: Class =
    crate::class::declare::declare(&RESTORED, None, "apperr.Restored", "Restored", "RESTORED", []);

/// Most errors are just what their class says. Their description points at the class and at constant
/// details, so nothing is copied. Only a wrapper, or a field such as `#[named(status)]`, needs details of its own.
#[derive(Clone)]
pub(crate) struct Description {
    /// The class that names the error.
    pub(crate) class: &'static Class,
    pub(crate) details: Cow<'static, Details>,
    /// Whether it belongs only to `class` and that one's parents. A failed `is` then needs no more than this.
    pub(crate) has_one_lineage: bool,
}

/// How an error differs from its class.
#[derive(Clone)]
pub(crate) struct Details {
    /// `None` if they are the class's.
    pub(crate) settings: Option<Settings>,
    pub(crate) retry_after: Option<Duration>,
    pub(crate) named_by: NamedBy,
    /// The classes of the other parts, where the error's own doesn't descend from them.
    pub(crate) other_classes: SmallList<&'static Class, 2>,
    /// The error from another process that is the innermost part.
    pub(crate) remote: Option<Arc<Remote>>,
    /// The transparent wrapper that replaced the code.
    pub(crate) coded_by: Option<&'static Class>,
    pub(crate) message: MessageSource,
    /// Whether it is a bug only because nobody said what it is: a foreign error, or `err!` text.
    pub(crate) is_presumed_a_bug: bool,
    /// Whether a `std::backtrace::Backtrace` in a part holds a stack, which we can't share.
    pub(crate) has_std_stack: bool,
}

/// Where an error's name comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum NamedBy {
    /// Nothing in its chain is named, so it counts as an `InternalError`.
    Nobody,
    Class,
    /// A record, or a reply that was forwarded. The class only stands in for the sender's.
    Remote,
    /// As `Remote`, for another service's reply that nobody chose to forward.
    Upstream,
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

/// The part whose message, fields and field errors would go to a client.
#[derive(Clone, Copy)]
pub(crate) struct MessageSource {
    /// How many parts lie outside it. An `Error` doesn't count.
    pub(crate) depth: u32,
    /// Whether it, or a part between it and the outermost, is one that a client may not see.
    pub(crate) is_hidden: bool,
    /// The `public` text of one of those parts.
    pub(crate) public: Option<Text>,
    pub(crate) route: Route,
    /// Whether any part of the error is transparent, so that its message may be another error's.
    pub(crate) has_wrapper: bool,
}

/// What lies between the outermost part and the one that has the message. A later variant overrides an
/// earlier one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Route {
    /// Only our own parts, and context.
    Direct,
    /// Another crate's wrapper. The message is sent only if the wrapper displays the same text.
    ThroughWrapper,
    /// Another crate's error, of which ours is a cause. The message is not sent.
    ThroughCause,
    /// `forward()` was called, so the two checks above are skipped.
    Forwarded,
}

impl MessageSource {
    /// The outermost part itself.
    pub(crate) const OUTERMOST: Self =
        Self { depth: 0, is_hidden: false, public: None, route: Route::Direct, has_wrapper: false };
}

impl Details {
    /// Those of an error that is just what its class says.
    pub(crate) const fn plain() -> Self {
        Self {
            settings: None,
            retry_after: None,
            named_by: NamedBy::Class,
            other_classes: SmallList::new(),
            remote: None,
            coded_by: None,
            message: MessageSource::OUTERMOST,
            is_presumed_a_bug: false,
            has_std_stack: false,
        }
    }
}

static PLAIN: Details = Details::plain();

static UNCLASSED: Details = {
    let mut details = Details::plain();
    (details.named_by, details.is_presumed_a_bug) = (NamedBy::Nobody, true);
    details
};

impl Description {
    /// An error that nobody gave a class: a bug, with nothing to say to a client.
    #[inline]
    pub(crate) fn unclassed() -> Self {
        let details = Cow::Borrowed(&UNCLASSED);
        Self { class: InternalError::OWN_CLASS, details, has_one_lineage: true }
    }

    /// An error from another process. `class` stands in for the sender's.
    #[cfg(feature = "serde")]
    pub(crate) fn received(class: &'static Class, details: Details) -> Self {
        Self { class, details: Cow::Owned(details), has_one_lineage: false }
    }

    /// Makes this the description of an error that is just what `class` says.
    #[inline]
    pub(super) fn set_plain(&mut self, class: &'static Class) {
        self.class = class;
        self.details = Cow::Borrowed(&PLAIN);
        self.has_one_lineage = class.other_parent.is_none();
    }

    pub(crate) fn note_a_std_stack(&mut self) {
        self.details.to_mut().has_std_stack = true;
    }

    /// For text that was raised with no class. A tool's user is not told that it is a bug.
    #[cfg(feature = "std")]
    pub(crate) fn presume_a_bug(&mut self) {
        self.details.to_mut().is_presumed_a_bug = true;
    }

    /// For an error whose message is not the one that its class lets a client read.
    #[cfg(feature = "miette")]
    pub(crate) fn hide_the_message(&mut self) {
        self.details.to_mut().message.is_hidden = true;
    }

    /// Lets a client read what another service, or a class under a foreign error, has said.
    #[cfg(feature = "serde")]
    pub(crate) fn forward(&mut self) {
        let details = self.details.to_mut();
        details.message.route = Route::Forwarded;
        if details.named_by == NamedBy::Upstream {
            details.named_by = NamedBy::Remote;
        }
    }

    #[cfg(feature = "std")]
    pub(crate) fn set_grpc_code(&mut self, grpc_code: Option<core::num::NonZeroU8>) {
        self.details.to_mut().settings = Some(Settings { grpc_code, ..*self.settings() });
    }

    pub(super) fn is_plain(&self) -> bool {
        core::ptr::eq(&*self.details, &PLAIN)
    }

    #[inline]
    pub(crate) fn settings(&self) -> &Settings {
        self.details.settings.as_ref().unwrap_or(&self.class.settings)
    }

    pub(crate) fn is_classed(&self) -> bool {
        self.details.named_by != NamedBy::Nobody
    }

    /// The status that our own client gets. An upstream's 401 must not log our user out.
    pub(crate) fn answered_status(&self) -> u16 {
        if self.is_upstream() { BAD_GATEWAY } else { self.settings().status }
    }

    pub(crate) fn is_upstream(&self) -> bool {
        self.details.named_by == NamedBy::Upstream
    }

    /// Whether a client may see the error as its own class.
    pub(crate) fn is_exposed(&self) -> bool {
        self.settings().is_exposed() && self.identity().is_none()
    }

    /// Whether a client may read the message and the fields.
    pub(crate) fn is_message_exposed(&self) -> bool {
        self.is_exposed() && !self.details.message.is_hidden
    }

    /// The text that a client reads in place of the message.
    pub(crate) fn public_text(&self) -> Option<Text> {
        self.settings().public.or(self.details.message.public).filter(|_| self.is_exposed())
    }

    /// Whether any part belongs to `target`.
    #[inline]
    pub(crate) fn is(&self, target: Target) -> bool {
        self.class.descends_from(target)
            || (!self.has_one_lineage && self.is_by_another_lineage(target))
    }

    #[cold]
    fn is_by_another_lineage(&self, target: Target) -> bool {
        let is_received = |remote: &Remote| remote.lineage.iter().any(|id| id == target.class.id());
        self.class.is(target)
            || self.details.other_classes.newest_first().any(|class| class.is(target))
            || self.details.remote.as_deref().is_some_and(is_received)
    }

    /// The error from another process, if it is what names this one.
    pub(crate) fn identity(&self) -> Option<&Remote> {
        let is_remote = matches!(self.details.named_by, NamedBy::Remote | NamedBy::Upstream);
        self.details.remote.as_deref().filter(|_| is_remote)
    }

    /// The name. `identity` is [`Self::identity`], borrowed from something that lives long enough.
    pub(crate) fn name<'a>(&self, identity: Option<&'a Remote>) -> &'a str {
        identity.map_or(self.class.name(), |remote| &remote.name)
    }

    pub(crate) fn code<'a>(&self, identity: Option<&'a Remote>) -> &'a str {
        let received = identity.map(|remote| remote.code.as_str());
        self.details.coded_by.map(Class::code).or(received).unwrap_or(self.class.code())
    }

    pub(crate) fn help<'a>(&self, identity: Option<&'a Remote>) -> Option<&'a str> {
        self.settings().help.copied().or_else(|| identity?.help.as_deref())
    }
}
