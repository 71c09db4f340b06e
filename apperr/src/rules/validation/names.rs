//! A field's name, as the JSON spells it.

use std::string::String;

/// Respells the name of one field.
pub(super) type Rename = fn(&str) -> String;

/// What `#[serde(rename_all = case)]` does to a field. The macros call it in a constant, so an
/// unknown case fails to compile.
#[must_use]
pub const fn rename_all(case: &str) -> Rename {
    match case.as_bytes() {
        b"snake_case" | b"lowercase" => |name| name.into(),
        b"SCREAMING_SNAKE_CASE" | b"UPPERCASE" => str::to_ascii_uppercase,
        b"kebab-case" => |name| name.replace('_', "-"),
        b"SCREAMING-KEBAB-CASE" => |name| name.replace('_', "-").to_ascii_uppercase(),
        b"PascalCase" => pascal_case,
        b"camelCase" => |name| with_first(&pascal_case(name), char::to_ascii_lowercase),
        _ => panic!(
            "`rename_all` takes one of serde's cases, such as \"camelCase\" or \"kebab-case\""
        ),
    }
}

/// The derives of validator and garde both leave the `r#` on a name such as `r#type`.
pub(super) fn spell(name: &str, rename: Rename) -> String {
    rename(name.strip_prefix("r#").unwrap_or(name))
}

fn pascal_case(name: &str) -> String {
    name.split('_').map(|word| with_first(word, char::to_ascii_uppercase)).collect()
}

fn with_first(word: &str, change: fn(&char) -> char) -> String {
    let mut letters = word.chars();
    letters.next().iter().map(change).chain(letters).collect()
}
