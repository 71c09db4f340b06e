//! Errors on the wire, with real servers and clients on loopback.

mod dialects;
mod disclosure;
mod frameworks;
mod grpc;
mod handlers;
mod leaks;
mod logging;
mod records;
mod relays;
mod replies;
mod servers;
mod shop;
mod words;
