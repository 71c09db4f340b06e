//! What was asked for isn't there.

use super::{AppError, Build};
use crate::NamedError;
use crate::text;
use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Display;
use core::str::FromStr;

/// What was asked for does not exist.
#[derive(Clone, Debug, PartialEq, Eq, NamedError)]
#[named(status = 404)]
pub struct NotFoundError {
    #[named(base)]
    base: AppError,
}

/// One item does not exist.
///
/// ```
/// let error = apperr::ItemNotFoundError::new(7, "user");
/// assert_eq!(error.to_string(), "user 7 was not found");
/// assert_eq!(error.item_as::<u64>(), Ok(7));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, NamedError)]
pub struct ItemNotFoundError {
    #[named(base)]
    base: NotFoundError,
    #[named(public)]
    item: Box<str>,
    #[named(public)]
    item_name: Box<str>,
}

/// Several items do not exist.
///
/// ```
/// let error = apperr::ItemsNotFoundError::new([7, 9], "users");
/// assert_eq!(error.to_string(), "users were not found: 7, 9");
/// assert_eq!(error.items_as::<u64>(), Ok(vec![7, 9]));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, NamedError)]
pub struct ItemsNotFoundError {
    #[named(base)]
    base: NotFoundError,
    #[named(public)]
    items: Vec<String>,
    #[named(public)]
    item_name: Box<str>,
}

dataless!(NotFoundError: "not found");
builders!(ItemNotFoundError, ItemsNotFoundError);
item_accessors!(ItemNotFoundError);

impl ItemNotFoundError {
    /// Creates the error for `item`, which is a kind of `item_name`, such as "user".
    #[must_use]
    #[track_caller]
    #[inline(always)]
    pub fn new(item: impl Display, item_name: &str) -> Self {
        let (message, item) = super::about_item(item_name, &item, " was not found");
        Self { base: Build::base_of::<Self>(message), item, item_name: item_name.into() }
    }
}

impl ItemsNotFoundError {
    /// Creates the error for `items`. `item_name` is a plural, such as "users".
    #[must_use]
    #[track_caller]
    #[inline(always)]
    pub fn new(items: impl IntoIterator<Item: Display>, item_name: &str) -> Self {
        let items: Vec<String> = items.into_iter().map(|item| text::of(&item)).collect();
        let message = super::listing(format!("{item_name} were not found"), &items);
        Self { base: Build::base_of::<Self>(message), items, item_name: item_name.into() }
    }

    /// The text of each item.
    #[must_use]
    pub fn items(&self) -> &[String] {
        &self.items
    }

    /// The items, parsed back from their text.
    ///
    /// # Errors
    ///
    /// If any of them isn't the text of a `T`.
    pub fn items_as<T: FromStr>(&self) -> Result<Vec<T>, T::Err> {
        self.items.iter().map(|item| item.parse()).collect()
    }

    /// What kind of thing the items are.
    #[must_use]
    pub fn item_name(&self) -> &str {
        &self.item_name
    }
}
