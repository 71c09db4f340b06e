//! Finds the path of an `async fn`, an async block or a closure.
//!
//! With only line tables, such a frame has a bare name, as in `{async_fn#0}`. But the framework's function that
//! calls it is generic over its type, and has that in its own name: `poll<shop::pay::{async_fn_env#0}>`.

use super::search;
use std::format;
use std::string::String;

/// `name` with its path, if `caller` is generic over just one type that could be its own.
pub(super) fn path(name: &str, caller: &str) -> Option<String> {
    // After the `#` come a number and any generic arguments, which its type has too.
    let (kind, number) = search::split(name.strip_prefix('{')?, "#")?;
    let suffix = format!("::{{{kind}_env#{number}");
    let (mut parent, mut rest) = (None, caller);
    while let Some((before, after)) = search::split(rest, &suffix) {
        rest = after;
        if after.starts_with('<') {
            continue;
        }
        let start = before.bytes().rposition(|byte| b" <([&=".contains(&byte))? + 1;
        let found = before.get(start..)?;
        if parent.replace(found).is_some_and(|other| other != found) {
            return None;
        }
    }
    Some(format!("{}::{name}", parent?))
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
