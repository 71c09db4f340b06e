//! Classes, errors, backtraces and reports, with default features.

mod aggregates;
mod auto_traits;
mod beyond_thiserror;
mod builtins;
mod catching;
mod classes;
mod conversions;
mod coroutines;
mod exit_codes;
mod hygiene;
mod locations;
mod reports;
mod robustness;
mod stacks;
mod tiers;
