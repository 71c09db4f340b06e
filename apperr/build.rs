//! Notes a compiler that can't cast a trait object to its supertrait, which came in Rust 1.86.

use std::env;
use std::process::Command;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(lacks_upcasting)");
    let version =
        env::var_os("RUSTC").and_then(|rustc| Command::new(rustc).arg("-V").output().ok());
    if version.is_some_and(|version| version.stdout.starts_with(b"rustc 1.85.")) {
        println!("cargo::rustc-cfg=lacks_upcasting");
    }
}
