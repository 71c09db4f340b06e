//! Finds the path of an `async fn`, an async block or a closure.
//!
//! With only line tables, such a frame has a bare name, as in `{async_fn#0}`. But the framework's function that
//! calls it is generic over its type, and has that in its own name: `poll<shop::pay::{async_fn_env#0}>`.

use std::format;
use std::string::String;

/// `name` with its path, if `caller` is generic over just one type that could be its own.
pub(super) fn path(name: &str, caller: &str) -> Option<String> {
    let (kind, rest) = name.strip_prefix('{')?.split_once('#')?;
    // The rest is a number, and any generic arguments, which its type has too.
    let suffix = format!("::{{{kind}_env#{rest}");
    let is_outside_a_path = |byte: u8| b" <([&=".contains(&byte);
    let mut parents = caller.match_indices(&suffix).filter_map(|(at, _)| {
        let is_whole = !caller[at + suffix.len()..].starts_with('<');
        let start = caller.bytes().take(at).rposition(is_outside_a_path)? + 1;
        caller.get(start..at).filter(|_| is_whole)
    });
    let parent = parents.next()?;
    parents.all(|other| other == parent).then(|| format!("{parent}::{name}"))
}

#[cfg(test)]
mod tests {
    use super::path;
    use std::format;

    #[test]
    fn a_path_is_given_only_where_one_type_fits() {
        let pay = "shop::{impl#1}::pay::{async_fn_env#0}";
        let retry = format!("shop::retry::{{async_fn_env#0}}<{pay}>");
        for (name, arguments, parent) in [
            ("{async_fn#0}", &*format!("fn() -> {pay}, &mut {pay}"), Some("shop::{impl#1}::pay")),
            ("{async_fn#0}", &retry, Some("shop::{impl#1}::pay")),
            (&format!("{{async_fn#0}}<{pay}>"), &retry, Some("shop::retry")),
            ("{closure#1}", "a::{closure_env#0}, café::{closure_env#1}", Some("café")),
            ("{async_fn#0}", "a::{async_fn_env#0}, b::{async_fn_env#0}", None),
            ("{async_block#0}", pay, None),
            ("pay", pay, None),
        ] {
            let expected = parent.map(|parent| format!("{parent}::{name}"));
            assert_eq!(path(name, &format!("poll<{arguments}>")), expected);
        }
    }
}
