//! The shop: products in SQLite, and orders that ask a warehouse for its stock.

use super::errors::{OrderError, ProductNotFound, Result, ShopError};
use apperr::http::check_reqwest;
use apperr::prelude::*;
use axum::extract::{Path, State};
use axum::routing::{get, post};
use axum::{Json, Router};
use serde::{Deserialize, Serialize};
use sqlx::sqlite::{SqlitePool, SqlitePoolOptions};
use std::time::Duration;
use utoipa::{OpenApi, ToSchema};
use validator::Validate;

#[derive(Clone)]
pub(crate) struct Shop {
    pub(crate) database: SqlitePool,
    client: reqwest::Client,
    warehouse: String,
}

impl Shop {
    pub(crate) async fn open(warehouse: &str) -> Result<Self> {
        // The database is in memory, and lasts as long as this one connection.
        let options =
            SqlitePoolOptions::new().max_connections(1).idle_timeout(None).max_lifetime(None);
        let database = options.connect("sqlite::memory:").await?;
        let schema =
            "CREATE TABLE products (id INTEGER PRIMARY KEY, sku TEXT UNIQUE, cents INTEGER)";
        sqlx::query(schema).execute(&database).await.context("creating the schema")?;
        let client =
            reqwest::Client::builder().no_proxy().timeout(Duration::from_secs(2)).build()?;
        Ok(Self { database, client, warehouse: warehouse.into() })
    }

    pub(crate) fn app(self) -> Router {
        Router::new()
            .route("/products", post(add_product))
            .route("/products/{id}", get(product))
            .route("/orders", post(order))
            .route("/openapi.json", get(Json(Api::openapi())))
            .with_state(self)
            .layer(apperr::axum::layer().strict())
    }

    async fn find(&self, id: i64) -> Result<Product> {
        let query = sqlx::query_as("SELECT sku, cents FROM products WHERE id = ?").bind(id);
        let (sku, cents) =
            query.fetch_optional(&self.database).await?.ok_or(ProductNotFound { id })?;
        Ok(Product { sku, cents })
    }
}

apperr::utoipa_types!();

#[derive(OpenApi)]
#[openapi(info(title = "Shop"), paths(add_product, product, order))]
struct Api;

#[derive(Deserialize, Serialize, ToSchema, Validate)]
struct Product {
    #[validate(length(min = 3, max = 20))]
    sku: String,
    #[validate(range(min = 1, max = 1_000_000))]
    cents: u32,
}

#[derive(Deserialize, ToSchema, Validate)]
struct Order {
    product: i64,
    #[validate(range(min = 1, max = 100))]
    quantity: u32,
}

/// Adds a product, and gives its id.
#[utoipa::path(post, path = "/products", responses(
    (status = 200, description = "The product's id", body = i64),
    Problem,
))]
async fn add_product(State(shop): State<Shop>, Json(product): Json<Product>) -> Result<Json<i64>> {
    product.validate()?;
    let query = sqlx::query("INSERT INTO products (sku, cents) VALUES (?, ?)");
    let inserted = query.bind(product.sku).bind(product.cents).execute(&shop.database).await?;
    Ok(Json(inserted.last_insert_rowid()))
}

#[utoipa::path(get, path = "/products/{id}", params(("id" = i64, Path)), responses(
    (status = 200, description = "The product", body = Product),
    Responses<ProductNotFound>,
    Problem,
))]
async fn product(State(shop): State<Shop>, Path(id): Path<i64>) -> Result<Json<Product>> {
    Ok(Json(shop.find(id).await?))
}

/// Prices an order, in cents.
#[utoipa::path(post, path = "/orders", responses(
    (status = 200, description = "The price", body = u32),
    Responses<ShopError>,
))]
async fn order(State(shop): State<Shop>, Json(order): Json<Order>) -> Result<Json<u32>> {
    order.validate()?;
    let product = shop.find(order.product).await?;
    let stock =
        shop.client.get(format!("{}/stock/{}", shop.warehouse, order.product)).send().await?;
    let available: u32 = check_reqwest!(stock).await.context("asking for stock")?.json().await?;
    ensure!(order.quantity <= available, OrderError::OutOfStock { available });
    Ok(Json(product.cents * order.quantity))
}
