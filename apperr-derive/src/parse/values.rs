//! Reads what follows the name of an option in `#[named(..)]`. There is a function for each kind of value.

use super::{ErrorAttr, as_ident, error_attr, is_punct, split_commas};
use proc_macro2::{Ident, TokenStream, TokenTree};
use syn::parse::{Parse, Parser};
use syn::{LitBool, LitInt, LitStr, Path, Type};

/// A value, or the end of a sentence that starts with the option's name.
pub(super) type Read<T> = Result<T, String>;

/// Ids and codes travel in headers, whose total size is small.
const MAX_WORD_LEN: usize = 128;

/// In the order of their numbers, from 1.
const GRPC_CODES: &str = "CANCELLED, UNKNOWN, INVALID_ARGUMENT, DEADLINE_EXCEEDED, NOT_FOUND, \
    ALREADY_EXISTS, PERMISSION_DENIED, RESOURCE_EXHAUSTED, FAILED_PRECONDITION, ABORTED, OUT_OF_RANGE, \
    UNIMPLEMENTED, INTERNAL, UNAVAILABLE, DATA_LOSS, UNAUTHENTICATED";

/// An option that an enum can require of its variants.
#[derive(Clone, Copy)]
pub(crate) enum Required {
    Extends,
    Name,
    Code,
    Status,
    ExitCode,
    GrpcCode,
    Operational,
    Retryable,
    Help,
    Public,
}

impl Required {
    /// In the order of the variants.
    const ALL: [(Self, &str); 10] = [
        (Self::Extends, "extends"),
        (Self::Name, "name"),
        (Self::Code, "code"),
        (Self::Status, "status"),
        (Self::ExitCode, "exit_code"),
        (Self::GrpcCode, "grpc_code"),
        (Self::Operational, "operational"),
        (Self::Retryable, "retryable"),
        (Self::Help, "help"),
        (Self::Public, "public"),
    ];

    pub(crate) fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }
}

pub(super) fn nothing(rest: &[TokenTree]) -> Read<()> {
    if rest.is_empty() { Ok(()) } else { Err("takes no value here".to_owned()) }
}

pub(super) fn text(rest: &[TokenTree]) -> Read<LitStr> {
    assigned(rest, "a string", Some)
}

pub(super) fn a_type(rest: &[TokenTree]) -> Read<Type> {
    assigned(rest, "a type", Some)
}

pub(super) fn path(rest: &[TokenTree]) -> Read<Path> {
    Path::parse_mod_style.parse2(after_equals(rest)?).map_err(|_| "must be a path".to_owned())
}

pub(super) fn boolean(rest: &[TokenTree]) -> Read<bool> {
    assigned(rest, "`true` or `false`", |flag: LitBool| Some(flag.value))
}

pub(super) fn always_or_never(rest: &[TokenTree]) -> Read<bool> {
    assigned(rest, "`always` or `never`", |word: Ident| {
        (word == "always" || word == "never").then(|| word == "always")
    })
}

pub(super) fn status(rest: &[TokenTree]) -> Read<u16> {
    assigned(rest, "a number from 400 to 599", |number: LitInt| {
        number.base10_parse().ok().filter(|status| (400..=599).contains(status))
    })
}

pub(super) fn exit_code(rest: &[TokenTree]) -> Read<u8> {
    assigned(rest, "a number from 1 to 255", |number: LitInt| {
        number.base10_parse().ok().filter(|&code| code != 0)
    })
}

pub(super) fn grpc_code(rest: &[TokenTree]) -> Read<u8> {
    assigned(rest, &format!("one of {GRPC_CODES}"), |name: LitStr| {
        Some((1..).zip(GRPC_CODES.split(", ")).find(|(_, known)| *known == name.value())?.0)
    })
}

/// A format string after `=`, or one and its arguments in parentheses.
pub(super) fn format(rest: &[TokenTree]) -> Read<ErrorAttr> {
    if is_punct(rest.first(), '=') {
        return Ok(ErrorAttr::Format(text(rest)?, Vec::new()));
    }
    match in_parentheses(rest).map(|list| error_attr.parse2(list)) {
        Some(Ok(format @ ErrorAttr::Format(..))) => Ok(format),
        _ => Err("needs a format string".to_owned()),
    }
}

/// Text that goes into ids and codes: letters, digits, `_`, `-` and the characters in `also`.
pub(super) fn word(rest: &[TokenTree], also: &str) -> Read<String> {
    let word = text(rest)?.value();
    let is_legal = |c: char| c.is_alphanumeric() || matches!(c, '_' | '-') || also.contains(c);
    if word.is_empty() {
        Err("must not be empty; give it some text".to_owned())
    } else if word.len() > MAX_WORD_LEN {
        Err(format!("must be at most {MAX_WORD_LEN} bytes long"))
    } else if let Some(bad) = word.chars().find(|&c| !is_legal(c)) {
        Err(format!("must not contain {bad:?}; use letters, digits and `_-{also}`"))
    } else {
        Ok(word)
    }
}

/// The name of a header, in lower case.
pub(super) fn header(rest: &[TokenTree]) -> Read<String> {
    const OURS: [&str; 6] = [
        "connection",
        "content-encoding",
        "content-length",
        "content-type",
        "transfer-encoding",
        "x-request-id",
    ];
    let name = text(rest)?.value().to_ascii_lowercase();
    let is_token = |c: char| c.is_ascii_alphanumeric() || "!#$%&'*+-.^_`|~".contains(c);
    if !(1..=MAX_WORD_LEN).contains(&name.len()) || !name.chars().all(is_token) {
        Err("must be the name of a header".to_owned())
    } else if OURS.contains(&name.as_str()) {
        Err(format!("can't be `{name}`, which describes the response itself; name another"))
    } else {
        Ok(name)
    }
}

pub(super) fn frameworks(rest: &[TokenTree]) -> Read<Vec<Ident>> {
    some_of(&["actix", "axum", "tonic"], rest)
}

pub(super) fn required(rest: &[TokenTree]) -> Read<Vec<Required>> {
    let option = |word: Ident| Some(Required::ALL.iter().find(|(_, name)| word == name)?.0);
    Ok(some_of(&Required::ALL.map(|(_, name)| name), rest)?
        .into_iter()
        .filter_map(option)
        .collect())
}

pub(super) fn in_parentheses(rest: &[TokenTree]) -> Option<TokenStream> {
    if let [TokenTree::Group(list)] = rest { Some(list.stream()) } else { None }
}

/// One or more of `words`, in parentheses.
fn some_of(words: &[&str], rest: &[TokenTree]) -> Read<Vec<Ident>> {
    let read = |list: TokenStream| {
        let mut chosen: Vec<Ident> = Vec::new();
        for item in split_commas(list, false) {
            let [word] = item.as_slice() else { return None };
            let is_new =
                |word: &Ident| words.iter().any(|known| word == known) && !chosen.contains(word);
            chosen.push(as_ident(word).filter(is_new)?);
        }
        (!chosen.is_empty()).then_some(chosen)
    };
    let wanted = || format!("takes a list of {}, each at most once", words.join(", "));
    in_parentheses(rest).and_then(read).ok_or_else(wanted)
}

/// What `check` makes of the syntax after `=`. `wanted` says what that must be.
fn assigned<S: Parse, T>(
    rest: &[TokenTree],
    wanted: &str,
    check: impl FnOnce(S) -> Option<T>,
) -> Read<T> {
    syn::parse2(after_equals(rest)?).ok().and_then(check).ok_or_else(|| format!("must be {wanted}"))
}

fn after_equals(rest: &[TokenTree]) -> Read<TokenStream> {
    if is_punct(rest.first(), '=') {
        Ok(rest[1..].iter().cloned().collect())
    } else {
        Err("needs `=` and a value".to_owned())
    }
}
