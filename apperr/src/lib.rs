//! Named errors. One derive gives an error a stable name, a status, a code, a place in a hierarchy
//! and a backtrace. They follow it through `?`, other crates' wrappers, a stripped binary and the
//! network.
//!
//! ```
//! use apperr::{NotFoundError, prelude::*};
//!
//! #[derive(Debug, NamedError)]
//! #[named(extends = NotFoundError)]
//! #[error("user {0} was not found")]
//! struct UserNotFound(u64);
//!
//! fn load(id: u64) -> apperr::Result<String> {
//!     Err(UserNotFound(id))?
//! }
//!
//! let error = load(7).context("rendering the profile").unwrap_err();
//! assert!(error.is::<NotFoundError>());
//! assert_eq!((error.code(), error.status()), ("USER_NOT_FOUND", 404));
//! ```
//!
//! Start with [the derive](derive@NamedError), `Error` and the [`prelude`]. Every built-in class descends from
//! [`AppError`], but for [`InternalError`] and `PanicError`.
#![cfg_attr(all(docsrs, has_guide), doc = "The [`guide`] has a page for each topic.")]
//!
//! | Feature | Adds |
//! |---|---|
//! | `std` (default) | `Error`, context, catching and reports. The rest needs only `alloc`. |
//! | `backtrace` (default) | Stacks. Locations are always recorded. |
//! | `fast-unwind` (default) | Much cheaper stacks on x86-64 and AArch64 Linux. |
//! | `anyhow` | Conversions to and from `anyhow::Error`. |
//! | `eyre`, `miette` | Conversions to and from their reports. |
//! | `snippets` | Brief reports draw each [label](tools) under its line. |
//! | `serde` | `Problem` and `Record`. |
//! | `http`, `axum`, `actix`, `tonic`, `tracing` | The module of the same name. |
//! | `log` | As `tracing`, for a program that logs with the `log` crate. |
//! | `sentry`, `utoipa` | The module of the same name. |
//! | `catalog` | `catalog()`, its exports and its snapshot test. |

#![no_std]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![warn(missing_docs)]

extern crate alloc;
// The built-in classes use the derive, which names this crate as users do.
extern crate self as apperr;
#[cfg(feature = "std")]
extern crate std;

#[doc(hidden)]
pub mod __private;
#[cfg(feature = "std")]
mod account;
mod backtrace;
#[cfg(feature = "catalog")]
mod catalog;
#[cfg(feature = "std")]
mod catching;
mod class;
#[cfg_attr(feature = "catalog", expect(unsafe_code, reason = "catalog entries use a link section"))]
pub mod classes;
#[cfg(feature = "std")]
pub mod compat;
#[cfg(feature = "std")]
mod error;
#[cfg(feature = "std")]
mod foreign;
mod integrations;
#[cfg(feature = "std")]
mod mask;
#[expect(missing_debug_implementations, reason = "its public types are for the derive alone")]
#[cfg_attr(not(feature = "serde"), allow(dead_code, reason = "the wire formats read the rest"))]
mod named;
#[cfg(feature = "std")]
mod raise;
#[cfg(feature = "std")]
mod report;
#[cfg(feature = "std")]
pub mod rules;
mod text;
#[cfg_attr(not(feature = "std"), allow(dead_code, reason = "accounts read the rest"))]
pub mod tools;
mod util;
#[cfg(feature = "serde")]
mod wire;

/// Makes a struct or an enum a named error.
///
/// It takes thiserror 2's attributes with their meaning: `#[error(..)]`, `#[source]`, `#[from]` and
/// `#[backtrace]`. The rest goes in `#[named(..)]`.
///
/// | On a type or a variant | Meaning | Default |
/// |---|---|---|
/// | `extends = Type` | The parent, whose settings are inherited | [`AppError`]; a variant's enum |
/// | `name`, `namespace`, `code` `= ".."` | The identity | From the identifier and the package |
/// | `status = 404` | From 400 to 599 | 500 |
/// | `exit_code = 2` | From 1 to 255 | 1 |
/// | `grpc_code = "ALREADY_EXISTS"` | The code of its gRPC status | By the status |
/// | `operational = false` | Marks a bug | `true` |
/// | `retryable = true` | Trying again may help | `false` |
/// | `help = ".."` | Advice for the operator | |
/// | `hint = "..{field}"` | Advice about one value: a format string, as a message is | |
/// | `public = ".."` | What clients read in place of the message | |
/// | `private` | Clients see an ancestor instead | |
/// | `backtrace = always` or `never` | Whether to capture a stack | The policy |
/// | `new` | Writes a constructor that fills the backtrace | |
/// | `from(E, F = rule)` | Converts each type into the only field, by a [rule](classify) if it has one | |
/// | `require(code, exit_code)` | On an enum, refuses a variant that doesn't set each of these itself | |
/// | `respond(axum, actix, tonic)` | Lets a handler of each return the type | |
/// | `crate = path` | Where this crate is | `::apperr` |
///
/// | On a field | Meaning |
/// |---|---|
/// | `base` | An embedded parent, which gives its fields, message, source and backtrace |
/// | `public`, `log` | Goes to clients and logs, or to logs only |
/// | `header = "allow"` | Becomes that response header |
/// | `serialize` | Sends such a field through `Serialize`. Needs the `serde` feature |
/// | `status`, `exit_code`, `operational`, `retryable`, `retry_after` | Decides that setting at run time |
/// | `hint` | Is a hint, or an `Option` or a list of them |
/// | `label = "..{field}"` | Is a [span](tools::Span) of source text, which reports point at |
/// | `source_code` | Is the [text](tools::Source) that the labels point into |
/// | `boxed` | With `#[from]` on a `Box<E>`, converts from `E` too |
///
/// ```
/// use apperr::{NamedError, NamedErrorExt};
///
/// #[derive(Debug, NamedError)]
/// enum CouponError {
///     #[error("coupon {code} has expired")]
///     #[named(extends = apperr::ValidationError, status = 410)]
///     Expired { #[named(public)] code: String },
///     #[error("the coupon file is unreadable")]
///     Io(#[from] std::io::Error),
/// }
///
/// let error = CouponError::Expired { code: "SPRING".into() };
/// assert!(error.is::<apperr::ValidationError>());
/// assert_eq!((error.name(), error.status()), ("CouponError::Expired", 410));
/// ```
///
pub use apperr_derive::NamedError;

pub use crate::backtrace::{Backtrace, location::Location};
pub use crate::class::Class;
#[doc(no_inline)]
pub use crate::classes::*;
pub use crate::named::{NamedError, NamedErrorExt};
#[cfg(feature = "std")]
pub use crate::{
    backtrace::frame::Frame,
    backtrace::hidden_frames::hide_frames_of,
    backtrace::policy::{BacktracePolicy, set_backtrace_policy},
    backtrace::stack::preload_symbols,
    catching::by_class::Catch,
    catching::panic::catch_panic,
    error::ext::ErrorExt,
    error::shared::SharedError,
    error::{Error, Result},
    mask::redactor::set_redactor,
    raise::classify::{Classify, classify, classify_into},
    raise::context::{Context, ResultContext},
    raise::or_raise::OrRaise,
    report::{Exit, Report, install_panic_hook},
};

#[cfg(feature = "utoipa")]
pub use crate::catalog::utoipa;
#[cfg(feature = "catalog")]
pub use crate::catalog::{Catalog, CatalogEntry, catalog};
#[cfg(feature = "actix")]
pub use crate::integrations::actix;
#[cfg(feature = "axum")]
pub use crate::integrations::axum;
#[cfg(feature = "http")]
pub use crate::integrations::http;
#[cfg(feature = "miette")]
pub use crate::integrations::miette;
#[cfg(feature = "sentry")]
pub use crate::integrations::sentry;
#[cfg(feature = "tonic")]
pub use crate::integrations::tonic;
#[cfg(feature = "tracing")]
pub use crate::integrations::tracing;
#[cfg(feature = "serde")]
pub use crate::wire::{Problem, Record, set_development_mode, set_problem_type_base};

// Each of these fits one version of its crate. The macros in `rules` fit any, so the reference lists only those.
#[cfg(feature = "reqwest")]
#[doc(hidden)]
pub use crate::integrations::reqwest;
#[cfg(feature = "sqlx")]
#[doc(hidden)]
pub use crate::integrations::sqlx;
#[cfg(feature = "validator")]
#[doc(hidden)]
pub use crate::integrations::validator;

/// The manual: one page for each topic.
#[cfg(all(docsrs, has_guide))]
#[doc(auto_cfg = false)]
pub mod guide {
    include!(concat!(env!("OUT_DIR"), "/guide.rs"));
}

/// The derive, the traits and the macros: `use apperr::prelude::*` is enough for everyday use.
///
/// It leaves out `Error` and `Result`, so it shadows nothing of std's.
pub mod prelude {
    #[cfg(feature = "std")]
    pub use crate::{
        Catch as _, Classify as _, Context, ErrorExt as _, OrRaise as _, ResultContext as _,
        assert_is, bail, catch, ensure, err,
    };
    pub use crate::{NamedError, NamedErrorExt as _};
}
