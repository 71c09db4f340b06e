//! The children of `ValidationError`: the client's mistakes, and the application's own.

use super::{Build, ValidationError, listing};
use crate::NamedError;
use crate::text;
use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Display;

/// The client sent something invalid.
#[derive(Clone, Debug, PartialEq, Eq, NamedError)]
pub struct ClientValidationError {
    #[named(base)]
    base: ValidationError,
}

/// The client's configuration is invalid.
#[derive(Clone, Debug, PartialEq, Eq, NamedError)]
pub struct InvalidClientConfigurationError {
    #[named(base)]
    base: ClientValidationError,
    #[named(public)]
    details: Box<str>,
}

/// One item is invalid.
#[derive(Clone, Debug, PartialEq, Eq, NamedError)]
pub struct InvalidItemError {
    #[named(base)]
    base: ClientValidationError,
    #[named(public)]
    item: Box<str>,
    #[named(public)]
    item_name: Box<str>,
}

/// One or more parameters are invalid.
///
/// ```
/// use apperr::InvalidParameterError;
///
/// assert_eq!(InvalidParameterError::new().to_string(), "invalid parameter");
/// assert_eq!(InvalidParameterError::one("limit").to_string(), "invalid parameter: limit");
/// assert_eq!(InvalidParameterError::many(["a", "b"]).to_string(), "invalid parameters: a, b");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, NamedError)]
pub struct InvalidParameterError {
    #[named(base)]
    base: ClientValidationError,
    #[named(public)]
    parameters: Vec<String>,
}

/// A secret is invalid. It records the kind of secret, never its value.
#[derive(Clone, Debug, PartialEq, Eq, NamedError)]
pub struct InvalidSecretError {
    #[named(base)]
    base: ClientValidationError,
    #[named(public)]
    kind: &'static str,
}

/// A bug: the application gave itself something invalid.
#[derive(Clone, Debug, PartialEq, Eq, NamedError)]
#[named(status = 500, operational = false)]
pub struct AppValidationError {
    #[named(base)]
    base: ValidationError,
}

/// A bug: the application's configuration is invalid.
#[derive(Clone, Debug, PartialEq, Eq, NamedError)]
pub struct InvalidAppConfigurationError {
    #[named(base)]
    base: AppValidationError,
    #[named(log)]
    details: Box<str>,
}

/// A bug: the application's environment is invalid.
#[derive(Clone, Debug, PartialEq, Eq, NamedError)]
pub struct InvalidAppEnvironmentError {
    #[named(base)]
    base: AppValidationError,
    #[named(log)]
    details: Box<str>,
}

dataless! {
    ClientValidationError: "invalid request",
    InvalidParameterError { parameters }: "invalid parameter",
    AppValidationError: "invalid application state",
}
builders!(InvalidItemError, InvalidSecretError);
item_accessors!(InvalidItemError);

macro_rules! with_details {
    ($($class:ident: $heading:literal,)+) => {$(
        builders!($class);

        impl $class {
            #[doc = concat!("Creates the error with the message \"", $heading, ": `details`\".")]
            #[must_use]
            #[track_caller]
            #[inline(always)]
            pub fn new(details: impl Display) -> Self {
                let details = text::of(&details);
                let base = Build::base_of::<Self>(format!("{}: {details}", $heading));
                Self { base, details: details.into() }
            }

            /// What is wrong.
            #[must_use]
            pub fn details(&self) -> &str {
                &self.details
            }
        }
    )+};
}

with_details! {
    InvalidClientConfigurationError: "invalid client configuration",
    InvalidAppConfigurationError: "invalid application configuration",
    InvalidAppEnvironmentError: "invalid application environment",
}

impl InvalidItemError {
    /// Creates the error for `item`, which is a kind of `item_name`, such as "coupon".
    #[must_use]
    #[track_caller]
    #[inline(always)]
    pub fn new(item: impl Display, item_name: &str) -> Self {
        let (message, item) = super::about_item(item_name, &item, " is invalid");
        Self { base: Build::base_of::<Self>(message), item, item_name: item_name.into() }
    }
}

impl InvalidParameterError {
    /// Creates the error for one parameter.
    #[must_use]
    #[track_caller]
    #[inline(always)]
    pub fn one(parameter: impl Display) -> Self {
        Self::many([parameter])
    }

    /// Creates the error for any number of parameters.
    #[must_use]
    #[track_caller]
    #[inline(always)]
    pub fn many(parameters: impl IntoIterator<Item: Display>) -> Self {
        let parameters: Vec<String> = parameters.into_iter().map(|name| text::of(&name)).collect();
        let heading = if parameters.len() > 1 { "invalid parameters" } else { "invalid parameter" };
        Self { base: Build::base_of::<Self>(listing(heading.into(), &parameters)), parameters }
    }

    /// The names of the parameters.
    #[must_use]
    pub fn parameters(&self) -> &[String] {
        &self.parameters
    }
}

impl InvalidSecretError {
    /// Creates the error for a kind of secret, such as "API key". The text must be `'static`, which
    /// keeps the secret itself from being passed by mistake.
    #[must_use]
    #[track_caller]
    #[inline(always)]
    pub fn new(kind: &'static str) -> Self {
        Self { base: Build::base_of::<Self>(format!("invalid {kind}")), kind }
    }

    /// The kind of secret.
    #[must_use]
    pub fn kind(&self) -> &str {
        self.kind
    }
}
