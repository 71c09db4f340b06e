//! All of the shop's error code: the classes that it declares, and the rules that it registers.

use apperr::{ConflictError, NamedError, NotFoundError};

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

pub(crate) fn register_rules() {
    apperr::classify::<sqlx::Error>(apperr::sqlx::rule);
    apperr::classify::<validator::ValidationErrors>(apperr::validator::rule);
    apperr::classify::<reqwest::Error>(apperr::reqwest::rule);
}
