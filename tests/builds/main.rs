//! Builds the programs in `tests/fixtures` in many ways, and runs them.

#![cfg(all(target_arch = "x86_64", target_os = "linux", target_env = "gnu"))]

mod cargo;
mod copies;
mod environment;
mod generated;
mod limits;
mod lints;
mod naming;
mod plugins;
mod servers;
mod stripped;
mod survival;
mod tools;
mod unwinding;
