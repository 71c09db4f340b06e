//! Refuses a target on which the crate can't work, and notes a compiler that lacks trait upcasting.
//!
//! A `compile_error!` would be followed by every error that it is there to explain.

use std::env;
use std::process::Command;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let has = |name: &str, value: &str| {
        env::var(name).is_ok_and(|list| list.split(',').any(|it| it == value))
    };
    if !has("CARGO_CFG_TARGET_HAS_ATOMIC", "ptr") {
        println!("cargo::error=apperr needs a target with atomic pointers, as it uses `Arc`");
    }
    if has("CARGO_FEATURE_CATALOG", "1") && has("CARGO_CFG_TARGET_FAMILY", "wasm") {
        println!(
            "cargo::error=the `catalog` feature needs linker sections, which WebAssembly lacks"
        );
    }

    println!("cargo::rustc-check-cfg=cfg(lacks_upcasting)");
    let version =
        env::var_os("RUSTC").and_then(|rustc| Command::new(rustc).arg("-V").output().ok());
    if version.is_some_and(|version| version.stdout.starts_with(b"rustc 1.85.")) {
        println!("cargo::rustc-cfg=lacks_upcasting");
    }
}
