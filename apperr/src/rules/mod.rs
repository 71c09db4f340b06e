//! Ready-made rules for other crates' errors, in whichever version you use.
//!
//! Each macro expands in your crate, against your dependency, to a plain function of the type
//! `fn(&TheirError) -> Option<apperr::Error>`. So apperr needs no feature for it, and Cargo adds no
//! second copy of that crate. `docs/rules.md` lists the versions that are tested.
//!
//! ```
//! # #[cfg(feature = "sqlx")] {
//! use apperr::{prelude::*, rules};
//!
//! let row: Result<u8, sqlx::Error> = Err(sqlx::Error::RowNotFound);
//! assert_eq!(row.classify(rules::sqlx!()).unwrap_err().status(), 404);
//! # }
//! ```
//!
//! If the crate goes by another path in yours, pass that: `rules::sqlx!(sea_orm::sqlx)`.

// A macro only reads facts from the error. What they mean is decided by a function, which is compiled
// and tested once. Item names in a macro are not hygienic, so each starts with `__`.

pub(crate) mod client;
pub mod database;
pub(crate) mod hidden_reqwest;
mod refined;
pub(crate) mod validation;

#[doc(inline)]
pub use crate::{
    __diesel_connection_rule as diesel_connection, __diesel_rule as diesel, __garde_rule as garde,
    __reqwest_middleware_rule as reqwest_middleware, __reqwest_rule as reqwest,
    __rusqlite_rule as rusqlite, __sea_orm_rule as sea_orm, __sqlx_rule as sqlx,
    __validator_rule as validator,
};
