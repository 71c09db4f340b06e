//! Builds a class at compile time.

use super::settings::{Overrides, Settings};
use super::{Class, MAX_DEPTH};

/// One thing that a declaration says about its class.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub enum Setting {
    Status(u16),
    ExitCode(u8),
    GrpcCode(u8),
    Operational(bool),
    Retryable(bool),
    Help(&'static &'static str),
    Public(&'static &'static str),
    Private,
    Capture(bool),
    OwnName,
    OwnCode,
    OwnParent,
    VariantOf(&'static Class),
}

/// Computes the value of the `static` that `this` points to.
///
/// # Panics
///
/// At compile time, if the lineage is too deep.
#[track_caller]
pub const fn declare<const N: usize>(
    this: &'static Class,
    parent: Option<&'static Class>,
    id: &'static str,
    name: &'static str,
    code: &'static str,
    declared: [Setting; N],
) -> Class {
    let (mut own, mut of_enum, mut declared) = (Overrides::NOTHING, None, declared.as_slice());
    while let [setting, rest @ ..] = declared {
        match *setting {
            Setting::Status(status) => own.status = Some(status),
            Setting::ExitCode(exit_code) => own.exit_code = Some(exit_code),
            Setting::GrpcCode(code) => own.grpc_code = core::num::NonZeroU8::new(code),
            Setting::Operational(operational) => own.operational = Some(operational),
            Setting::Retryable(retryable) => own.retryable = Some(retryable),
            Setting::Help(help) => own.help = Some(help),
            Setting::Public(public) => own.public = Some(public),
            Setting::Private => own.private = true,
            Setting::Capture(capture) => own.capture = Some(capture),
            Setting::OwnName => own.sets_name = true,
            Setting::OwnCode => own.sets_code = true,
            Setting::OwnParent => own.sets_parent = true,
            Setting::VariantOf(class) => of_enum = Some(class),
        }
        declared = rest;
    }
    // A variant's name holds its enum's, so it can't be shown if the enum may not be.
    if let Some(class) = of_enum {
        own.private |= class.settings.private;
    }

    let (mut ancestors, depth, inherited) = match parent {
        Some(parent) => (parent.ancestors, parent.depth + 1, parent.settings),
        None => ([None; MAX_DEPTH], 0, Settings::ROOT),
    };
    assert!(
        depth < MAX_DEPTH,
        "a lineage can hold at most 16 classes; extend one that is nearer to the root"
    );
    ancestors[depth] = Some(this);
    Class {
        ancestors,
        depth,
        id,
        name,
        code,
        #[cfg(feature = "std")]
        site: core::panic::Location::caller(),
        parent,
        other_parent: if own.sets_parent { of_enum } else { None },
        own,
        settings: own.over(inherited),
    }
}
