//! Named errors. One derive gives an error a stable name, a status, a code, a place in a hierarchy and a backtrace.
//! The error keeps all that through `?`, other crates' wrappers, a stripped binary and the network.
//!
//! This page shows the items that most programs need, in the order in which you will meet them. The [`prelude`]
//! brings in the derive, the traits and the macros.
#![cfg_attr(
    all(docsrs, has_guide),
    doc = "The [`guide`] has a [tutorial](guide::getting_started), and a page for each topic."
)]
//!
//! # Define an error
//!
//! [`#[derive(NamedError)]`](derive@NamedError) takes thiserror's attributes, and gives each struct, enum and variant
//! a **class**: a kind of error with a name, a code, a status and a parent. A class inherits from the one that it
//! `extends`, which can be your own or one of the built-in [`classes`].
//!
//! ```
//! use apperr::{NotFoundError, prelude::*};
//!
//! #[derive(Debug, NamedError)]
//! #[named(extends = NotFoundError)]
//! #[error("user {0} was not found")]
//! struct UserNotFound(u64);
//!
//! let error = UserNotFound(7);
//! assert_eq!((error.name(), error.code(), error.status()), ("UserNotFound", "USER_NOT_FOUND", 404));
//! ```
//!
//! A library can stop here, and return its own types.
//!
//! # Raise it
//!
//! An application returns [`Result<T>`](Result), which holds an [`Error`]. `?` turns any error into one, keeps its
//! class, and records the line. [`bail!`] returns an error, and [`ensure!`] does so if a condition is false.
//!
//! ```
//! use apperr::{InvalidParameterError, prelude::*};
//!
//! fn page_size(text: &str) -> apperr::Result<u32> {
//!     let size = text.parse()?;
//!     ensure!(size <= 100, InvalidParameterError::one("size"));
//!     Ok(size)
//! }
//!
//! let error = page_size("500").unwrap_err();
//! assert_eq!((error.status(), error.is_operational()), (400, true));
//!
//! let error = page_size("many").unwrap_err();
//! assert_eq!((error.status(), error.is_operational()), (500, false));
//! ```
//!
//! An error is **operational** if a correct program can meet it, and is a bug otherwise. Nobody gave the
//! `ParseIntError` a class, so it counts as a bug, and captures a stack.
//!
//! # Add context, or give it a class
//!
//! [`context`](Context::context) says what the program was doing, and never changes the class.
//! [`or_raise`](OrRaise::or_raise) raises a new error, and keeps the old one as its cause.
//!
//! ```
//! use apperr::{InvalidParameterError, prelude::*};
//!
//! let size = "many".parse::<u32>().or_raise(|| InvalidParameterError::one("size"));
//! let error = size.context("listing the orders").unwrap_err();
//! assert_eq!(error.status(), 400);
//! assert_eq!(error.root_cause().to_string(), "invalid digit found in string");
//! ```
//!
//! To classify another crate's errors wherever they occur, use a rule. There are ready-made [`rules`] for sqlx,
//! diesel, reqwest and others.
//!
//! # Catch it
//!
//! [`is`](Error::is) matches a class and all that extend it, and [`downcast_ref`](Error::downcast_ref) gives the
//! value back. [`catch!`] chooses among several classes. On a `dyn Error` or an `anyhow::Error`, call
//! [`is_a`](ErrorExt::is_a), because their own `is` tests the exact type.
//!
//! ```
//! use apperr::{Error, ItemNotFoundError, NotFoundError, TimeoutError, prelude::*};
//!
//! let error = Error::from(ItemNotFoundError::new(7, "user"));
//! assert!(error.is::<NotFoundError>());
//!
//! let advice = catch!(error, {
//!     NotFoundError => "check the id",
//!     TimeoutError => "try again",
//!     _ => "report it",
//! });
//! assert_eq!(advice, "check the id");
//! ```
//!
//! # Print it
//!
//! `{}` prints the message, and `{:#}` adds the contexts and the causes on the same line. `{:?}` prints the full
//! [`Report`], which also has the code, the lines and any stack. The last two mask secrets, such as a URL's password.
//!
//! ```
//! let error = apperr::err!("postgres://ada:hunter2@db is down").context("saving the order");
//! assert_eq!(format!("{error:#}"), "saving the order: postgres://ada:***@db is down");
//! ```
//!
//! # Return it from a tool
//!
//! A `main` that returns [`Exit`] prints a brief report, and exits with the class's `exit_code`. The [`tools`] module
//! adds hints, and labels that point into a file.
//!
//! ```no_run
//! use apperr::prelude::*;
//!
//! #[derive(Debug, NamedError)]
//! #[named(exit_code = 78, help = "run `tool init` to create one")]
//! #[error("there is no tool.toml here")]
//! struct NoSettings;
//!
//! fn run() -> apperr::Result<()> {
//!     let settings = std::fs::read_to_string("tool.toml").or_raise(|| NoSettings)?;
//!     println!("{settings}");
//!     Ok(())
//! }
//!
//! fn main() -> apperr::Exit {
//!     run().into()
//! }
//! ```
//!
//! # Return it from a service
//!
//! With the `axum`, `actix` or `tonic` feature, a handler can return an [`Error`]. The client gets a `Problem`. An
//! operational 4xx class is **exposed**, so its problem has its code, its message and its `public` fields. A bug is
//! **opaque**: the client gets a bare 500. With the `tracing` feature, one log event has the rest.
//!
//! ```
//! # #[cfg(feature = "serde")] {
//! use apperr::{ItemNotFoundError, Problem, err};
//!
//! let problem = Problem::from(&err!(ItemNotFoundError::new(7, "user")));
//! assert_eq!((problem.status(), problem.detail()), (404, Some("user 7 was not found")));
//!
//! let problem = Problem::from(&err!("the index is corrupt"));
//! assert_eq!((problem.status(), problem.detail()), (500, None));
//! # }
//! ```
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | `std` (default) | `Error`, context, catching and reports. The rest needs only `alloc`. |
//! | `backtrace` (default) | Stacks. Without it, an error still has its file and line. |
//! | `fast-unwind` (default) | Much faster stacks on x86-64 and AArch64 Linux. |
//! | `anyhow`, `eyre`, `miette` | Conversions to and from that crate's error. |
//! | `snippets` | Brief reports draw each [label](tools) under its line. |
//! | `serde` | `Problem` and `Record`. |
//! | `http`, `axum`, `actix`, `tonic`, `tracing`, `sentry`, `utoipa` | The module of the same name. |
//! | `log` | The same as `tracing`, for a program that logs with the `log` crate. |
//! | `catalog` | `catalog()`, its exports and its snapshot test. |

#![no_std]
// The front page links to items that need `std`.
#![cfg_attr(not(feature = "std"), allow(rustdoc::broken_intra_doc_links))]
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
