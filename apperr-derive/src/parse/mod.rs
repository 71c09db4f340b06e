//! Stage 1: reads the attributes of one type, variant or field.

pub(crate) mod arguments;
pub(crate) mod conversions;
pub(crate) mod format;
pub(crate) mod options;
pub(crate) mod values;

use crate::diagnostics::{Diagnostics, nearest};
use arguments::Argument;
use options::Options;
use proc_macro2::{Delimiter, Ident, Spacing, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Attribute, ExprPath, LitStr, Meta, Token};

/// What an attribute is written on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Site {
    Struct,
    Enum,
    Variant,
    Field,
}

/// The contents of `#[error(..)]`.
#[derive(Clone)]
pub(crate) enum ErrorAttr {
    Format(LitStr, Vec<Argument>),
    Function(ExprPath),
    Transparent(Ident),
    /// Already reported. Kept so that the variant isn't also told that its message is missing.
    Invalid,
}

#[derive(Default)]
pub(crate) struct Attrs<'a, O> {
    pub(crate) error: Option<ErrorAttr>,
    pub(crate) source: Option<&'a Attribute>,
    pub(crate) from: Option<&'a Attribute>,
    pub(crate) backtrace: Option<&'a Attribute>,
    pub(crate) options: O,
    pub(crate) docs: Vec<&'a syn::Expr>,
}

impl<'a, O: Options> Attrs<'a, O> {
    pub(crate) fn parse(attrs: &'a [Attribute], site: Site, diagnostics: &mut Diagnostics) -> Self {
        let mut parsed = Self::default();
        for attr in attrs {
            let Some(name) = attr.path().get_ident() else { continue };
            match (name.to_string().as_str(), &attr.meta) {
                ("named", _) => parsed.options.parse(attr, site, diagnostics),
                ("error", _) => parsed.parse_error(attr, site, diagnostics),
                ("source", _) => mark(&mut parsed.source, name, attr, site, diagnostics),
                ("backtrace", _) => mark(&mut parsed.backtrace, name, attr, site, diagnostics),
                // `#[from(..)]` belongs to other derives, such as derive_more's.
                ("from", Meta::Path(_)) => mark(&mut parsed.from, name, attr, site, diagnostics),
                ("doc", Meta::NameValue(doc)) => parsed.docs.push(&doc.value),
                _ => {}
            }
        }
        parsed
    }

    fn parse_error(&mut self, attr: &Attribute, site: Site, diagnostics: &mut Diagnostics) {
        if site == Site::Field {
            diagnostics.error(attr, "move `#[error(..)]` from this field to its struct or variant");
        } else if self.error.is_some() {
            diagnostics.error(attr, "only one `#[error(..)]` is allowed here; remove this one");
        } else {
            let parsed = match &attr.meta {
                Meta::List(list) if !list.tokens.is_empty() => list.parse_args_with(error_attr),
                _ => Err(syn::Error::new_spanned(attr, ERROR_FORMS)),
            };
            self.error = Some(diagnostics.keep(parsed).unwrap_or(ErrorAttr::Invalid));
        }
    }
}

const ERROR_FORMS: &str =
    "expected `#[error(\"message\")]`, `#[error(transparent)]` or `#[error(fmt = path)]`";

fn error_attr(input: ParseStream<'_>) -> syn::Result<ErrorAttr> {
    if input.peek(LitStr) {
        let text = input.parse()?;
        if !input.is_empty() && input.parse::<Option<Token![,]>>()?.is_none() {
            return Err(input.error("expected `,` between the message and its arguments"));
        }
        return Ok(ErrorAttr::Format(text, arguments::parse(input.parse()?)?));
    }
    let word =
        Ident::parse_any(input).map_err(|error| syn::Error::new(error.span(), ERROR_FORMS))?;
    let attr = if word == "transparent" {
        ErrorAttr::Transparent(word)
    } else if word == "fmt" {
        input.parse::<Token![=]>()?;
        ErrorAttr::Function(input.parse()?)
    } else {
        let message = match nearest(&word.to_string(), ["transparent", "fmt"]) {
            Some(meant) => format!("unknown form `{word}`; did you mean `{meant}`?"),
            None => ERROR_FORMS.to_owned(),
        };
        return Err(syn::Error::new(word.span(), message));
    };
    input.parse::<Option<Token![,]>>()?;
    if input.is_empty() {
        Ok(attr)
    } else {
        Err(input.error("`transparent` and `fmt = path` take no further arguments; remove this"))
    }
}

/// Records one of the bare field attributes: `#[source]`, `#[from]` or `#[backtrace]`.
fn mark<'a>(
    slot: &mut Option<&'a Attribute>,
    name: &Ident,
    attr: &'a Attribute,
    site: Site,
    diagnostics: &mut Diagnostics,
) {
    if site != Site::Field {
        diagnostics.error(attr, format!("move `#[{name}]` to the field that it describes"));
    } else if slot.replace(attr).is_some() {
        diagnostics.error(attr, format!("`#[{name}]` is repeated; remove this one"));
    } else if !matches!(attr.meta, Meta::Path(_)) {
        diagnostics.error(attr, format!("`#[{name}]` takes no arguments; remove them"));
    }
}

/// Splits at the commas that separate items, which are those outside `<..>` and `|..|`.
///
/// In an expression, a `<` after an operand compares, unless that is the type of a cast. Among types it always opens a list.
fn split_commas(tokens: TokenStream, types: bool) -> Vec<Vec<TokenTree>> {
    let mut items = Vec::new();
    let mut item: Vec<TokenTree> = Vec::new();
    let (mut angles, mut in_closure_head) = (0_usize, false);
    for token in tokens {
        if let TokenTree::Punct(punct) = &token {
            let joined = |to: &str| {
                matches!(item.last(), Some(TokenTree::Punct(last))
                    if last.spacing() == Spacing::Joint && to.contains(last.as_char()))
            };
            let starts_operand = !arguments::ends_operand(&item);
            let opens = || {
                types
                    || angles > 0
                    || (starts_operand && !joined("<"))
                    || arguments::ends_in_type(&item)
            };
            match punct.as_char() {
                ',' if angles == 0 && !in_closure_head => {
                    items.push(std::mem::take(&mut item));
                    continue;
                }
                '<' if opens() => angles += 1,
                '>' if !joined("-=") => angles = angles.saturating_sub(1),
                '|' if in_closure_head || (starts_operand && !joined("|")) => {
                    in_closure_head = !in_closure_head
                }
                _ => {}
            }
        }
        item.push(token);
    }
    items.push(item);
    items.retain(|item| !item.is_empty());
    items
}

fn is_punct(token: Option<&TokenTree>, wanted: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == wanted)
}

/// The identifier that `token` is, looking through the invisible group of a `macro_rules!` fragment.
fn as_ident(token: &TokenTree) -> Option<Ident> {
    match token {
        TokenTree::Ident(ident) => Some(ident.clone()),
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
            let mut inside = group.stream().into_iter();
            inside.next().filter(|_| inside.next().is_none()).as_ref().and_then(as_ident)
        }
        _ => None,
    }
}

/// Opens the invisible groups that `macro_rules!` puts around whole `$option:meta` fragments.
fn ungroup(mut tokens: Vec<TokenTree>) -> Vec<TokenTree> {
    loop {
        match tokens.as_slice() {
            [TokenTree::Group(group)] if group.delimiter() == Delimiter::None => {
                tokens = group.stream().into_iter().collect();
            }
            _ => return tokens,
        }
    }
}
