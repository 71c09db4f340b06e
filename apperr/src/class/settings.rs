//! The settings of a class, and how they are inherited.

use core::num::NonZeroU8;

/// One word and not two, as every `Error` has room for settings of its own.
pub(crate) type Text = &'static &'static str;

/// The settings in force for a class, or for one value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub(crate) status: u16,
    pub(crate) exit_code: u8,
    /// `None` to go by the status.
    pub(crate) grpc_code: Option<NonZeroU8>,
    pub(crate) operational: bool,
    pub(crate) retryable: bool,
    pub(crate) private: bool,
    /// `backtrace = always | never`, or `None` to follow the policy.
    pub(crate) capture: Option<bool>,
    pub(crate) help: Option<Text>,
    pub(crate) public: Option<Text>,
    /// Whether `public` was set by the class itself or by a wrapper, and not inherited.
    pub(crate) sets_public: bool,
}

impl Settings {
    pub(crate) const ROOT: Self = Self {
        status: 500,
        exit_code: 1,
        grpc_code: None,
        operational: true,
        retryable: false,
        private: false,
        capture: None,
        help: None,
        public: None,
        sets_public: false,
    };

    /// A gRPC code was chosen for one status, and doesn't carry over to another.
    #[inline]
    pub(crate) const fn set_status(&mut self, status: u16) {
        if self.status != status {
            (self.status, self.grpc_code) = (status, None);
        }
    }

    /// Whether a client may see a class with these settings. A 5xx has to set `public` text itself.
    #[inline]
    pub(crate) const fn is_exposed(&self) -> bool {
        self.operational && !self.private && (self.status < 500 || self.sets_public)
    }
}

/// What a class sets itself, as opposed to what it inherits.
#[derive(Clone, Copy)]
pub(crate) struct Overrides {
    pub(crate) status: Option<u16>,
    pub(super) exit_code: Option<u8>,
    pub(super) grpc_code: Option<NonZeroU8>,
    pub(crate) operational: Option<bool>,
    pub(super) retryable: Option<bool>,
    pub(super) private: bool,
    pub(super) capture: Option<bool>,
    pub(super) help: Option<Text>,
    pub(crate) public: Option<Text>,
    pub(crate) sets_name: bool,
    pub(crate) sets_code: bool,
    pub(crate) sets_parent: bool,
}

impl Overrides {
    pub(super) const NOTHING: Self = Self {
        status: None,
        exit_code: None,
        grpc_code: None,
        operational: None,
        retryable: None,
        private: false,
        capture: None,
        help: None,
        public: None,
        sets_name: false,
        sets_code: false,
        sets_parent: false,
    };

    /// The one rule of inheritance, whether from a parent, a `base` field or a transparent inner.
    #[inline]
    pub(crate) const fn over(&self, mut settings: Settings) -> Settings {
        if let Some(status) = self.status {
            // A 4xx doesn't inherit a 5xx parent's `public` text.
            if status < 500 && settings.status >= 500 {
                settings.public = None;
            }
            settings.set_status(status);
        }
        if self.grpc_code.is_some() {
            settings.grpc_code = self.grpc_code;
        }
        if let Some(exit_code) = self.exit_code {
            settings.exit_code = exit_code;
        }
        if let Some(operational) = self.operational {
            settings.operational = operational;
        }
        if let Some(retryable) = self.retryable {
            settings.retryable = retryable;
        }
        if let Some(capture) = self.capture {
            settings.capture = Some(capture);
        }
        if let Some(help) = self.help {
            settings.help = Some(help);
        }
        if let Some(public) = self.public {
            settings.public = Some(public);
        }
        settings.sets_public = self.public.is_some();
        settings.private |= self.private;
        settings
    }
}
