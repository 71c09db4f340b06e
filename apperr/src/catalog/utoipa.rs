//! Errors in the OpenAPI documents of utoipa 6. For any other version, use
//! [`utoipa_types!`](crate::utoipa_types).
//!
//! [`Problem`](crate::Problem) is a schema. Among `responses(..)` it is a `default` response, for any problem.
//!
//! ```
//! use apperr::{Problem, utoipa::Responses};
//!
//! #[derive(Debug, apperr::NamedError)]
//! enum CartError {
//!     #[error("there is no such cart")]
//!     #[named(extends = apperr::NotFoundError)]
//!     Missing,
//! }
//!
//! #[utoipa::path(get, path = "/cart", responses(Responses<CartError>, Problem))]
//! async fn cart() {}
//! ```

crate::__utoipa_responses!(::utoipa, crate::Problem);
