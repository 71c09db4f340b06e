//! What follows the name of an option in `#[named(..)]`.

use super::conversions::Conversion;
use super::{ErrorAttr, as_ident, error_attr, split_commas};
use proc_macro2::{Ident, TokenStream, TokenTree};
use syn::parse::Parser;
use syn::{LitBool, LitInt, LitStr, Path, Type};

/// What follows an option's name.
#[derive(Clone, Copy)]
pub(super) enum Takes {
    Nothing,
    Text,
    /// A format string after `=`, or one and its arguments in parentheses.
    Format,
    /// Text that goes into ids and codes: letters, digits, `_`, `-` and these characters.
    Word(&'static str),
    Status,
    ExitCode,
    GrpcCode,
    Bool,
    Capture,
    Type,
    Path,
    Header,
    /// Some of these words, in parentheses.
    Any(&'static [&'static str]),
    /// Types, each with or without a rule, in parentheses.
    Conversions,
}

/// Ids and codes travel in headers, whose total size is small.
const MAX_WORD_LEN: usize = 128;

/// In the order of their numbers, from 1.
const GRPC_CODES: &str = "CANCELLED, UNKNOWN, INVALID_ARGUMENT, DEADLINE_EXCEEDED, NOT_FOUND, \
    ALREADY_EXISTS, PERMISSION_DENIED, RESOURCE_EXHAUSTED, FAILED_PRECONDITION, ABORTED, OUT_OF_RANGE, \
    UNIMPLEMENTED, INTERNAL, UNAVAILABLE, DATA_LOSS, UNAUTHENTICATED";

pub(crate) enum Value {
    Flag,
    Text(LitStr),
    Format(ErrorAttr),
    Status(u16),
    Code(u8),
    Bool(bool),
    Type(Box<Type>),
    Path(Path),
    Words(Vec<Ident>),
    Conversions(Vec<Conversion>),
    /// Already reported. Kept so that a repeat of the option is noticed.
    Invalid,
}

impl Takes {
    /// Parses a value, or finishes a sentence that starts with the option's name.
    pub(super) fn parse(self, tokens: TokenStream) -> Result<Value, String> {
        let (value, wanted) = match self {
            Self::Nothing | Self::Any(_) | Self::Conversions => (None, "no value"),
            Self::Text => (syn::parse2(tokens).ok().map(Value::Text), "a string"),
            Self::Format => {
                let format =
                    syn::parse2(tokens).ok().map(|text| ErrorAttr::Format(text, Vec::new()));
                (format.map(Value::Format), "a string")
            }
            Self::Word(also) => match syn::parse2(tokens) {
                Ok(word) => return check_word(word, also),
                Err(_) => (None, "a string"),
            },
            Self::Header => match syn::parse2(tokens) {
                Ok(name) => return check_header(&name),
                Err(_) => (None, "a string"),
            },
            Self::Status => {
                let number = syn::parse2::<LitInt>(tokens).and_then(|n| n.base10_parse());
                let status = number.ok().filter(|status| (400..=599).contains(status));
                (status.map(Value::Status), "a number from 400 to 599")
            }
            Self::ExitCode => {
                let number = syn::parse2::<LitInt>(tokens).and_then(|n| n.base10_parse());
                (number.ok().filter(|&code| code != 0).map(Value::Code), "a number from 1 to 255")
            }
            Self::GrpcCode => {
                let name =
                    syn::parse2::<LitStr>(tokens).map(|name| name.value()).unwrap_or_default();
                let found = (1..).zip(GRPC_CODES.split(", ")).find(|(_, known)| *known == name);
                return found
                    .map(|(code, _)| Value::Code(code))
                    .ok_or(format!("must be one of {GRPC_CODES}"));
            }
            Self::Bool => {
                let flag = syn::parse2::<LitBool>(tokens).ok();
                (flag.map(|flag| Value::Bool(flag.value)), "`true` or `false`")
            }
            Self::Capture => {
                let word = syn::parse2::<Ident>(tokens).ok();
                let word = word.filter(|word| word == "always" || word == "never");
                (word.map(|word| Value::Bool(word == "always")), "`always` or `never`")
            }
            Self::Type => (syn::parse2(tokens).ok().map(Value::Type), "a type"),
            Self::Path => (Path::parse_mod_style.parse2(tokens).ok().map(Value::Path), "a path"),
        };
        value.ok_or_else(|| format!("must be {wanted}"))
    }
}

fn check_word(word: LitStr, also: &str) -> Result<Value, String> {
    let text = word.value();
    let is_legal = |c: char| c.is_alphanumeric() || matches!(c, '_' | '-') || also.contains(c);
    if text.is_empty() {
        Err("must not be empty; give it some text".to_owned())
    } else if text.len() > MAX_WORD_LEN {
        Err(format!("must be at most {MAX_WORD_LEN} bytes long"))
    } else if let Some(bad) = text.chars().find(|&c| !is_legal(c)) {
        Err(format!("must not contain {bad:?}; use letters, digits and `_-{also}`"))
    } else {
        Ok(Value::Text(word))
    }
}

fn check_header(name: &LitStr) -> Result<Value, String> {
    const OURS: [&str; 6] = [
        "connection",
        "content-encoding",
        "content-length",
        "content-type",
        "transfer-encoding",
        "x-request-id",
    ];
    let text = name.value().to_ascii_lowercase();
    let is_token = |c: char| c.is_ascii_alphanumeric() || "!#$%&'*+-.^_`|~".contains(c);
    if !(1..=MAX_WORD_LEN).contains(&text.len()) || !text.chars().all(is_token) {
        Err("must be the name of a header".to_owned())
    } else if OURS.contains(&text.as_str()) {
        Err(format!("can't be `{text}`, which describes the response itself; name another"))
    } else {
        Ok(Value::Text(LitStr::new(&text, name.span())))
    }
}

/// Reads `("text", arguments)`.
pub(super) fn format_with_arguments(tokens: &[TokenTree]) -> Option<Value> {
    let [TokenTree::Group(list)] = tokens else { return None };
    let format = error_attr.parse2(list.stream()).ok()?;
    matches!(format, ErrorAttr::Format(..)).then_some(Value::Format(format))
}

pub(super) fn any_of(words: &[&str], tokens: &[TokenTree]) -> Option<Vec<Ident>> {
    let [TokenTree::Group(list)] = tokens else { return None };
    let mut chosen: Vec<Ident> = Vec::new();
    for item in split_commas(list.stream(), false) {
        let [word] = item.as_slice() else { return None };
        let is_new =
            |word: &Ident| words.iter().any(|known| word == known) && !chosen.contains(word);
        chosen.push(as_ident(word).filter(is_new)?);
    }
    (!chosen.is_empty()).then_some(chosen)
}
