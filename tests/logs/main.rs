//! What a service's log says, and what it never does.

mod blame;
mod capture;
mod compressed;
mod grammars;
mod grpc;
mod masking;
mod requests;
mod secrets;
mod strict;
#[path = "../versions/wordings.rs"]
mod wordings;
