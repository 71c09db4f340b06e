//! An axum shop on SQLite, the warehouse that it calls, and a client, all on loopback.
//!
//! ```text
//! cargo run --example shop --features services
//! ```
//!
//! The shop has no code that maps errors to responses, and registers no rule. The client has none of the shop's types.

mod client;
mod errors;
mod server;
mod warehouse;

use apperr::{Result, prelude::*};
use tokio::net::TcpListener;

#[tokio::main]
async fn main() -> Result<()> {
    // Each service's one event for each failed request goes to standard error.
    tracing_subscriber::fmt().json().with_writer(std::io::stderr).init();
    // Otherwise the first 500 would read the debug information, while its client waits.
    std::thread::spawn(apperr::preload_symbols);

    let warehouse = serve(warehouse::app()).await?;
    let shop = serve(server::Shop::open(&warehouse).await?.app()).await?;
    client::go_shopping(&shop, |line| println!("{line}")).await
}

/// Starts a service, and gives its URL.
async fn serve(app: axum::Router) -> Result<String> {
    let listener = TcpListener::bind("127.0.0.1:0").await.context("opening a port")?;
    let base = format!("http://{}", listener.local_addr()?);
    tokio::spawn(axum::serve(listener, app).into_future());
    Ok(base)
}
