//! Errors on the wire, with real servers and clients on loopback.

mod as_anyhow;
mod dialects;
mod disclosure;
mod exporters;
mod frameworks;
mod grpc;
mod grpc_layer;
mod handlers;
mod leaks;
mod logging;
mod middleware;
mod records;
mod relays;
mod replies;
mod schema;
mod servers;
mod shop;
mod words;
