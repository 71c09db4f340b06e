//! Applies one part to the description of what is inside it. This is the table of precedence in
//! `docs/attributes.md`, and the rows named here are that table's.

use super::description::{Description, MessageSource, NamedBy, Route};
use super::part::{FieldSettings, Gap, Outline, Role, Skipped};
use crate::class::settings::Settings;
use crate::class::{Class, Target};

/// What a part does with the error inside it.
#[derive(Clone, Copy, PartialEq)]
enum Effect {
    /// No named error is inside, so all comes from its own class (rows 4 and 7).
    StandsAlone,
    /// It starts from the settings of its `base` (row 3).
    Inherits,
    /// It is transparent and `extends` a class, so it keeps only the inner's message (row 4).
    Reclasses,
    /// It is transparent, and starts from the inner's settings under its own `name` (rows 5 and 6).
    Renames,
    /// It is transparent, and starts from the inner's settings and name (rows 5 and 6).
    PassesOn,
}

impl Effect {
    fn of(part: &Outline, has_inner: bool) -> Self {
        let (own, settings) = (&part.class.own, &part.class.settings);
        // Row 6: an unknown error in a catch-all is not the client's mistake, unless the variant says so.
        // It is treated as wrapping `InternalError`, which an unclassed description already is.
        let catches_a_bug = part.role == Role::Transparent { is_catch_all: true }
            && cfg!(feature = "std")
            && settings.status < 500
            && own.status.is_none()
            && !own.sets_parent;
        match part.role {
            Role::Child { .. } => Self::Inherits,
            Role::Transparent { .. } if !has_inner && !catches_a_bug => Self::StandsAlone,
            Role::Transparent { .. } if own.sets_parent => Self::Reclasses,
            Role::Transparent { .. } if own.sets_name => Self::Renames,
            Role::Transparent { .. } => Self::PassesOn,
            _ => Self::StandsAlone,
        }
    }

    fn is_wrapping(self) -> bool {
        matches!(self, Self::Reclasses | Self::Renames | Self::PassesOn)
    }
}

impl Description {
    /// Makes this the description of `part`. Before, it describes the named error inside that part if
    /// `has_inner`, and is unclassed if not.
    #[inline]
    pub(super) fn wrap(&mut self, part: &Outline, has_inner: bool) {
        if self.stays_plain_under(part) {
            self.set_plain(part.class);
        } else {
            self.wrap_in_steps(part, has_inner);
        }
        self.cross(part.gap);
    }

    fn wrap_in_steps(&mut self, part: &Outline, has_inner: bool) {
        // The order matters: each step needs values of the inner error that a later step overwrites.
        let effect = Effect::of(part, has_inner);
        self.choose_message(part, effect);
        self.choose_settings(part, effect);
        self.choose_name(part.class, effect);
    }

    /// Whether the result is just what the part's class says. A class has inherited its parent's
    /// settings already, so a plain `base` adds nothing.
    #[inline]
    fn stays_plain_under(&self, part: &Outline) -> bool {
        part.by_fields == FieldSettings::NONE
            && match part.role {
                Role::Innermost => true,
                Role::Child { .. } => self.is_plain() && part.class.parent() == Some(self.class),
                _ => false,
            }
    }

    fn choose_message(&mut self, part: &Outline, effect: Effect) {
        let inner = self.details.message;
        // This child's message may include a wrapper's untrusted text, so send the inner error's message.
        let quotes_a_wrapper = part.role == Role::Child { may_quote: true } && inner.has_wrapper;
        let has_wrapper = inner.has_wrapper || matches!(part.role, Role::Transparent { .. });
        self.details.to_mut().message = if effect.is_wrapping() || quotes_a_wrapper {
            MessageSource {
                depth: inner.depth.saturating_add(1),
                is_hidden: !self.is_message_exposed(),
                public: self.public_text(),
                route: inner.route,
                has_wrapper,
            }
        } else {
            MessageSource { has_wrapper, ..MessageSource::OUTERMOST }
        };
    }

    fn choose_settings(&mut self, part: &Outline, effect: Effect) {
        let (own, declared) = (&part.class.own, &part.class.settings);
        let (inner, by_fields) = (*self.settings(), &part.by_fields);
        let follows_inner = matches!(effect, Effect::Renames | Effect::PassesOn);

        // This part's attributes override what it inherits (row 2). An upstream's status holds only while the
        // upstream names the error.
        let (mut settings, wait) = match effect {
            Effect::StandsAlone | Effect::Reclasses => (*declared, None),
            Effect::PassesOn => (own.over(inner), self.details.retry_after),
            Effect::Inherits | Effect::Renames => {
                let status = self.answered_status();
                (own.over(Settings { status, ..inner }), self.details.retry_after)
            }
        };
        if follows_inner {
            settings.private |= declared.private;
            settings.sets_public |= inner.sets_public;
        }

        // The values of its fields override all of that (row 1).
        settings.set_status(by_fields.status.unwrap_or(settings.status));
        settings.exit_code = by_fields.exit_code.unwrap_or(settings.exit_code);
        settings.operational = by_fields.operational.unwrap_or(settings.operational);
        settings.retryable = by_fields.retryable.unwrap_or(settings.retryable);

        let details = self.details.to_mut();
        details.settings = Some(settings);
        details.retry_after = by_fields.retry_after.or(wait);
        details.is_presumed_a_bug &=
            follows_inner && own.operational.or(by_fields.operational).is_none();
    }

    fn choose_name(&mut self, class: &'static Class, effect: Effect) {
        let details = self.details.to_mut();
        let other = if effect == Effect::PassesOn {
            if details.named_by == NamedBy::Nobody {
                details.named_by = NamedBy::Class;
            }
            if class.own.sets_code {
                details.coded_by = Some(class);
            }
            class
        } else {
            (details.named_by, details.coded_by) = (NamedBy::Class, None);
            core::mem::replace(&mut self.class, class)
        };

        // Keep the other class, the wrapper's or the inner error's, so that `is` still matches it.
        let is_known = self.class.descends_from(Target::new(other))
            || details.other_classes.newest_first().any(|known| *known == other);
        if effect != Effect::StandsAlone && !is_known {
            details.other_classes.push(other);
            self.has_one_lineage = false;
        }
        self.has_one_lineage &= self.class.other_parent.is_none();
    }

    /// Notes that the error lies inside another crate's, which limits what a client may read of it.
    #[inline]
    pub(super) fn cross(&mut self, gap: Gap) {
        let route = match gap {
            Gap { skipped: Skipped::ForeignError, .. } => Route::ThroughCause,
            Gap { is_wrapped: true, .. } => Route::ThroughWrapper,
            _ => return,
        };
        let message = &mut self.details.to_mut().message;
        message.route = message.route.max(route);
    }
}
