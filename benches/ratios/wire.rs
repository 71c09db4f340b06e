//! Writing a problem.

use crate::table::Table;
use apperr::{Error, NamedError, NotFoundError, Problem};
use std::hint::black_box;

#[derive(Debug, NamedError)]
#[named(extends = NotFoundError, namespace = "shop")]
#[error("product {id} was not found")]
pub(crate) struct ProductNotFound {
    #[named(public)]
    pub(crate) id: u64,
}

/// What a careful user would write by hand, for the same bytes.
#[derive(serde::Serialize)]
pub(crate) struct ByHand {
    r#type: &'static str,
    title: &'static str,
    status: u16,
    detail: String,
    name: &'static str,
    code: &'static str,
    lineage: [&'static str; 3],
    retryable: bool,
    fields: Fields,
}

#[derive(serde::Serialize)]
struct Fields {
    id: u64,
}

impl ByHand {
    pub(crate) fn new(id: u64) -> Self {
        Self {
            r#type: "/errors/shop.ProductNotFound",
            title: "Not Found",
            status: 404,
            detail: format!("product {id} was not found"),
            name: "ProductNotFound",
            code: "PRODUCT_NOT_FOUND",
            lineage: ["shop.ProductNotFound", "apperr.NotFoundError", "apperr.AppError"],
            retryable: false,
            fields: Fields { id },
        }
    }
}

pub(crate) fn measure(table: &mut Table) {
    let error = Error::from(ProductNotFound { id: 7 });
    let ours = || serde_json::to_vec(&Problem::from(black_box(&error))).unwrap();
    let by_hand = || serde_json::to_vec(&ByHand::new(black_box(7))).unwrap();
    assert_eq!(ours(), by_hand());
    let (ours, by_hand) = Table::time_in_turns(ours, by_hand);
    table.row("disclose and serialise a `Problem`", ours, ("a hand-written struct", by_hand));
}
