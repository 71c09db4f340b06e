//! The source keeps to the tiers in `docs/architecture.md`, and no files import each other in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// From the lowest up.
const TIERS: &str = "text util class backtrace tools named foreign mask error classes raise catching compat \
    account tools::annotate report wire rules integrations catalog __private";

/// The code of each module, by its path, without comments.
type Modules = BTreeMap<String, String>;

fn read(directory: &Path, prefix: &str, modules: &mut Modules) {
    for path in fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().path()) {
        let name = format!("{prefix}::{}", path.file_stem().unwrap().to_str().unwrap());
        if path.is_dir() {
            read(&path, &name, modules);
        } else {
            let source = fs::read_to_string(&path).unwrap();
            let code = source.lines().filter(|line| !line.trim_start().starts_with("//"));
            let name = name.trim_end_matches("::mod").trim_end_matches("::lib");
            modules.insert(name.into(), code.collect::<Vec<_>>().join("\n"));
        }
    }
}

fn modules() -> Modules {
    let mut modules = Modules::new();
    read(Path::new("apperr/src"), "crate", &mut modules);
    modules
}

/// Every path in `code` that has two or more segments, with the braces of a `use` multiplied out.
fn paths(code: &str) -> Vec<String> {
    let (mut paths, mut prefixes, mut path) = (Vec::new(), Vec::<String>::new(), String::new());
    for c in code.chars() {
        if c.is_alphanumeric() || c == '_' || c == ':' {
            path.push(c);
            continue;
        }
        let whole = prefixes.last().cloned().unwrap_or_default() + &path;
        match c {
            '{' => prefixes.push(if whole.ends_with("::") { whole } else { String::new() }),
            _ if !path.is_empty() && whole.contains("::") => paths.push(whole),
            _ => {}
        }
        if c == '}' {
            prefixes.pop();
        }
        path.clear();
    }
    paths
}

/// The other modules that `module` names, each with the path by which it does.
fn imports(module: &str, modules: &Modules) -> Vec<(String, String)> {
    let exported = paths(&modules["crate"]);
    let absolute = |path: String| {
        let (first, rest) = path.split_once("::")?;
        let item = rest.split("::").next()?;
        match first {
            "crate" if modules.contains_key(&format!("crate::{item}")) => Some(path),
            // The root re-exports it, by name or else by `classes::*`.
            "crate" => (exported.iter().find(|it| it.ends_with(&format!("::{item}"))).cloned())
                .or_else(|| item.ends_with("Error").then(|| format!("crate::classes::{rest}"))),
            "super" => Some(format!("{}::{rest}", module.rsplit_once("::")?.0)),
            child => modules
                .contains_key(&format!("{module}::{child}"))
                .then(|| format!("{module}::{path}")),
        }
    };
    let owner = |path: String| {
        let owners =
            modules.keys().filter(|it| format!("{path}::").starts_with(&format!("{it}::")));
        Some((owners.max_by_key(|it| it.len())?.clone(), path))
    };
    // A re-export of a child is not a use of it.
    let statements = modules[module].split(';').filter(|it| !it.contains("pub use "));
    // What a macro names is used where the macro is expanded.
    let paths = paths(&statements.collect::<Vec<_>>().join(";").replace("$crate", "elsewhere"));
    paths.into_iter().filter_map(absolute).filter_map(owner).filter(|it| it.0 != module).collect()
}

/// The place in [`TIERS`] of the longest entry that holds `module`. Only the root has none.
fn tier(module: &str) -> Option<usize> {
    let path = module.strip_prefix("crate::")?.to_owned() + "::";
    let holders =
        TIERS.split(' ').enumerate().filter(|it| path.starts_with(&format!("{}::", it.1)));
    Some(holders.max_by_key(|it| it.1.len()).unwrap_or_else(|| panic!("{module} has no tier")).0)
}

#[test]
fn a_tier_imports_only_from_those_before_it() {
    let (modules, mut seen) = (modules(), 0);
    for (module, own) in modules.keys().filter_map(|it| Some((it, tier(it)?))) {
        for (imported, path) in imports(module, &modules) {
            let is_the_exception =
                module == "crate::named::description" && path == "crate::classes::InternalError";
            assert!(tier(&imported) <= Some(own) || is_the_exception, "{module} imports {path}");
            seen += 1;
        }
    }
    assert!(seen > 500, "{seen}");
}

/// A later tier can add methods to `Error`, which are then called with no import.
#[test]
fn a_tier_calls_no_method_that_a_later_one_adds_to_error() {
    let (modules, mut seen) = (modules(), 0);
    for (later, code) in &modules {
        let blocks = code.split("\nimpl Error {").skip(1).map(|it| it.split("\n}").next().unwrap());
        for (before, after) in blocks.flat_map(str::lines).filter_map(|it| it.split_once(" fn ")) {
            let name = after.split(['(', '<']).next().unwrap();
            // Other types share the names of public methods, such as `field`.
            let mut calls = vec![format!(" Error::{name}("), format!("(Error::{name}(")];
            calls.extend((before.trim() != "pub").then(|| format!(".{name}(")));
            for (module, code) in
                modules.iter().filter(|it| tier(it.0).is_some() && tier(it.0) < tier(later))
            {
                assert!(
                    !calls.iter().any(|it| code.contains(it)),
                    "{module} calls {later}'s {name}"
                );
            }
            seen += 1;
        }
    }
    assert!(seen > 30, "{seen}");
}

#[test]
fn the_files_of_the_core_import_each_other_in_no_circle() {
    let modules = modules();
    for folder in ["class", "backtrace", "named", "mask", "error", "raise", "account", "wire"] {
        let files = modules.keys().filter(|it| it.split("::").nth(1) == Some(folder));
        let mut left: BTreeMap<&String, BTreeSet<String>> = files
            .map(|it| (it, imports(it, &modules).into_iter().map(|it| it.0).collect()))
            .collect();
        assert!(left.len() > 2 && left.values().any(|imports| !imports.is_empty()));
        while let Some(&leaf) =
            left.keys().find(|it| left[*it].iter().all(|to| !left.contains_key(to)))
        {
            left.remove(leaf);
        }
        assert!(left.is_empty(), "{:?}", left.keys());
    }
}

#[test]
fn below_the_rules_only_foreign_names_another_crates_errors() {
    let crates = ["actix_web", "anyhow", "axum", "eyre", "miette", "reqwest", "sqlx", "tonic"];
    let core = |module: &str| {
        tier(module).is_some_and(|own| Some(own) < tier("crate::rules"))
            && tier(module) != tier("crate::foreign")
    };
    for (module, code) in modules().iter().filter(|it| core(it.0)) {
        for path in paths(code) {
            let first = path.trim_start_matches("::").split("::").next().unwrap();
            // `mask` calls the files of `foreign`, which have those crates' names.
            assert!(!crates.contains(&first) || module == "crate::mask", "{module} names {path}");
        }
    }
}
