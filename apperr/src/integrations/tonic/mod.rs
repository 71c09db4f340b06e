//! Errors to and from gRPC's `Status`.
//!
//! `?` turns an [`Error`](crate::Error) into a `Status` that discloses what its
//! [`Problem`](crate::Problem) would, as the standard `ErrorInfo`, `RetryInfo` and `BadRequest` details.
//! [`from_status`] reads one back, and [`layer()`] answers for panics and middleware.
//!
//! ```
//! use apperr::{Error, ItemNotFoundError, NotFoundError};
//!
//! let status = tonic::Status::from(Error::from(ItemNotFoundError::new(7, "user")));
//! assert_eq!(status.code(), tonic::Code::NotFound);
//! assert!(apperr::tonic::from_status(&status).is::<NotFoundError>());
//! ```

mod codes;
mod dropped;
mod layer;
mod read;
mod write;

pub use layer::{ErrorLayer, ErrorService, layer};
pub use read::from_status;
