//! The source keeps to the layers in `docs/architecture.md`.

use std::fs;
use std::path::{Path, PathBuf};

const LAYERS: [&str; 10] = [
    "class",
    "backtrace",
    "named",
    "error",
    "builtin",
    "account",
    "report",
    "wire",
    "integrations",
    "catalog",
];

/// A layer, and how it may begin a path into a later one.
const EXCEPTIONS: [(&str, &str); 2] =
    [("named", "builtin::InternalError"), ("error", "builtin::InternalError")];

fn files(directory: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

#[test]
fn imports_point_toward_class() {
    let mut seen = 0;
    for (index, layer) in LAYERS.iter().enumerate() {
        for file in files(&Path::new("apperr/src").join(layer)) {
            let source = fs::read_to_string(&file).unwrap();
            let code = source.lines().filter(|line| !line.trim_start().starts_with("//"));
            for path in code.flat_map(|line| line.split("crate::").skip(1)) {
                let is_later =
                    LAYERS[index + 1..].iter().any(|later| path.starts_with(&format!("{later}::")));
                let is_excepted =
                    EXCEPTIONS.iter().any(|(from, to)| from == layer && path.starts_with(to));
                assert!(!is_later || is_excepted, "{} imports {path}", file.display());
                seen += 1;
            }
        }
    }
    assert!(seen > 100);
}

#[test]
fn the_files_of_class_and_of_backtrace_import_each_other_in_no_circle() {
    for module in ["class", "backtrace"] {
        // A folder counts as one file, and the items of `mod.rs` as another.
        let name = |file: &Path| file.iter().nth(3).unwrap().to_str().unwrap().replace(".rs", "");
        let files = files(&Path::new("apperr/src").join(module));
        let mut left: Vec<(String, String)> =
            files.iter().map(|file| (name(file), fs::read_to_string(file).unwrap())).collect();
        let imports = |(from, source): &(String, String), to: &str| match (from.as_str(), to) {
            (from, to) if from == to => false,
            ("mod", to) => source.contains(&format!(" {to}::")),
            (_, "mod") => source.lines().any(|line| {
                line.strip_prefix("use super::")
                    .is_some_and(|it| it.starts_with(|c: char| !c.is_lowercase()))
            }),
            (_, to) => source.contains(&format!("super::{to}")),
        };
        while let Some(leaf) =
            left.iter().position(|file| !left.iter().any(|(to, _)| imports(file, to)))
        {
            left.remove(leaf);
        }
        assert!(left.is_empty(), "{:?}", left.iter().map(|file| &file.0).collect::<Vec<_>>());
    }
}
