//! The source keeps to the layers in `docs/architecture.md`.

use std::fs;
use std::path::{Path, PathBuf};

const LAYERS: [&str; 9] = [
    "class",
    "backtrace",
    "error",
    "builtin",
    "account",
    "report",
    "wire",
    "integrations",
    "catalog",
];

/// A layer, and how it may begin a path into a later one.
const EXCEPTIONS: [(&str, &str); 3] = [
    ("class", "backtrace::Backtrace"),
    ("class", "backtrace::field"),
    ("error", "builtin::InternalError"),
];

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
