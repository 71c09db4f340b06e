//! The second service. It turns its first request away, and takes too long over product 2.

use apperr::{UnavailableError, prelude::*};
use axum::extract::{Path, State};
use axum::{Json, Router, routing::get};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

pub(crate) fn app() -> Router {
    Router::new().route("/stock/{product}", get(stock)).with_state(Arc::default())
}

async fn stock(
    State(is_open): State<Arc<AtomicBool>>,
    Path(product): Path<i64>,
) -> apperr::Result<Json<u32>> {
    let opening = || UnavailableError::new().with_retry_after(Duration::from_secs(1));
    ensure!(is_open.swap(true, Ordering::Relaxed), opening());
    if product == 2 {
        tokio::time::sleep(Duration::from_secs(10)).await;
    }
    Ok(Json(12))
}
