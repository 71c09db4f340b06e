//! All of the shop's error code: its classes, and the enum that lists what `?` may convert.

use apperr::{ConflictError, NamedError, NotFoundError, rules};

pub(crate) type Result<T> = std::result::Result<T, ShopError>;

/// What a handler fails with. `?` on an error that is not listed here doesn't compile.
#[derive(Debug, NamedError)]
#[named(namespace = "shop", respond(axum))]
pub(crate) enum ShopError {
    #[error(transparent)]
    #[named(from(ProductNotFound))]
    Order(#[from] OrderError),
    #[error(transparent)]
    #[named(from(
        reqwest::Error = rules::reqwest!(),
        sqlx::Error = rules::sqlx!(),
        validator::ValidationErrors = rules::validator!(),
    ))]
    Other(#[from] apperr::Error),
}

/// No product has this id.
#[derive(Debug, NamedError)]
#[named(extends = NotFoundError, namespace = "shop")]
#[error("product {id} was not found")]
pub(crate) struct ProductNotFound {
    #[named(public)]
    pub(crate) id: i64,
}

#[derive(Debug, NamedError)]
#[named(extends = ConflictError, namespace = "shop")]
pub(crate) enum OrderError {
    #[error("only {available} are in stock")]
    OutOfStock {
        #[named(public)]
        available: u32,
    },
    #[error(transparent)]
    Product(#[from] ProductNotFound),
}
