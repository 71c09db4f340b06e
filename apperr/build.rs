//! Refuses a target on which the crate can't work, notes a compiler that lacks trait upcasting, and puts the
//! manual into the API reference.

use std::process::Command;
use std::{env, fs, io};

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // The derive takes a class's namespace from this, and ours must not change if the package is renamed.
    println!("cargo::rustc-env=CARGO_PKG_NAME=apperr");

    // A `compile_error!` would be followed by every error that it is there to explain.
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

    println!("cargo::rustc-check-cfg=cfg(has_guide)");
    println!("cargo::rerun-if-env-changed=DOCS_RS");
    if env::var_os("DOCS_RS").is_some() {
        println!("cargo::rerun-if-changed=docs");
        match write_the_guide() {
            Ok(()) => println!("cargo::rustc-cfg=has_guide"),
            Err(error) => println!("cargo::warning=the guide is left out: {error}"),
        }
    }
}

/// Makes a module of each page in `docs`, with its links pointed at the other modules.
fn write_the_guide() -> io::Result<()> {
    let mut pages = Vec::new();
    for entry in fs::read_dir("docs")? {
        pages.extend(entry?.file_name().to_string_lossy().strip_suffix(".md").map(String::from));
    }
    let mut modules = String::new();
    for page in &pages {
        let mut text = fs::read_to_string(format!("docs/{page}.md"))?;
        for other in &pages {
            let module = format!("](crate::guide::{}", other.replace('-', "_"));
            text = text.replace(&format!("]({other}.md"), &module);
        }
        modules += &format!("#[doc = {text:?}] pub mod {} {{}}\n", page.replace('-', "_"));
    }
    fs::write(env::var("OUT_DIR").map_err(io::Error::other)? + "/guide.rs", modules)
}
