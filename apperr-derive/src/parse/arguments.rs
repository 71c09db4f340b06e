//! The arguments that follow a message, with `.field` as shorthand for a field.
//!
//! They stay tokens. Parsing them as expressions would need syn's `full` feature, which every
//! user would pay for in build time, and rustc gives better errors for them anyway.

use super::{as_ident, is_punct, split_commas};
use proc_macro2::{Delimiter, Group, Ident, Literal, Punct, Spacing, Span, TokenStream, TokenTree};
use syn::ext::IdentExt;

#[derive(Clone)]
pub(crate) struct Argument {
    pub(crate) name: Option<Ident>,
    pub(crate) value: TokenStream,
}

pub(super) fn parse(tokens: TokenStream) -> syn::Result<Vec<Argument>> {
    split_commas(tokens, false).into_iter().map(argument).collect()
}

fn argument(tokens: Vec<TokenTree>) -> syn::Result<Argument> {
    let assigns = is_punct(tokens.get(1), '=') && !is_punct(tokens.get(2), '=');
    let name = tokens.first().filter(|_| assigns).and_then(as_ident);
    let value: TokenStream = tokens.into_iter().skip(if name.is_some() { 2 } else { 0 }).collect();
    match name {
        Some(name) if value.is_empty() => {
            Err(syn::Error::new(name.span(), "this argument has no value; write one after the `=`"))
        }
        name => Ok(Argument { name, value }),
    }
}

/// Replaces each `.field` or `.0` that starts an operand by what `binding` gives for it.
pub(crate) fn replace_shorthand(
    tokens: TokenStream,
    binding: &mut impl FnMut(&str, Span) -> TokenStream,
) -> TokenStream {
    let mut out: Vec<TokenTree> = Vec::new();
    let mut tokens = tokens.into_iter().peekable();
    while let Some(token) = tokens.next() {
        match token {
            TokenTree::Punct(dot) if starts_shorthand(&dot, &out) => {
                match tokens.peek().and_then(member) {
                    Some((field, then, span)) => {
                        tokens.next();
                        out.extend(binding(&field, span));
                        out.extend(then.into_iter().flat_map(|index| access(index, span)));
                    }
                    None => out.push(dot.into()),
                }
            }
            TokenTree::Group(group) if group.delimiter() != Delimiter::None => {
                let inside = replace_shorthand(group.stream(), binding);
                let mut replaced = Group::new(group.delimiter(), inside);
                replaced.set_span(group.span());
                out.push(replaced.into());
            }
            other => out.push(other),
        }
    }
    out.into_iter().collect()
}

fn starts_shorthand(punct: &Punct, before: &[TokenTree]) -> bool {
    let ends_range = matches!(before.last(), Some(TokenTree::Punct(last))
        if last.as_char() == '.' && last.spacing() == Spacing::Joint);
    punct.as_char() == '.' && !ends_range && !ends_operand(before)
}

/// The field that a token names. `.0.1` arrives as the float `0.1`: field 0, then its index 1.
fn member(token: &TokenTree) -> Option<(String, Option<usize>, Span)> {
    if let Some(ident) = as_ident(token) {
        return Some((ident.unraw().to_string(), None, ident.span()));
    }
    let text = token.to_string();
    let (field, then) = match text.split_once('.') {
        Some((field, then)) => (field, Some(then.parse().ok()?)),
        None => (text.as_str(), None),
    };
    field.parse::<usize>().ok().map(|index| (index.to_string(), then, token.span()))
}

fn access(index: usize, span: Span) -> [TokenTree; 2] {
    let mut literal = Literal::usize_unsuffixed(index);
    literal.set_span(span);
    [Punct::new('.', Spacing::Alone).into(), literal.into()]
}

/// Whether `tokens` stop right after an operand, so that an operator or a `.method` comes next.
pub(super) fn ends_operand(tokens: &[TokenTree]) -> bool {
    const BEFORE_OPERAND: [&str; 10] =
        ["async", "break", "else", "if", "in", "match", "move", "mut", "return", "while"];
    match tokens.last() {
        None => false,
        Some(TokenTree::Ident(word)) => !BEFORE_OPERAND.iter().any(|keyword| word == keyword),
        Some(TokenTree::Punct(punct)) => {
            punct.as_char() == '?' || (punct.as_char() == '>' && closes_turbofish(tokens))
        }
        Some(_) => true,
    }
}

/// Whether `tokens` stop in the path of a type that follows `as` or `->`, as `.0 as &dyn Trait` does.
pub(super) fn ends_in_type(tokens: &[TokenTree]) -> bool {
    let mut is_in_path = true;
    for (at, token) in tokens.iter().enumerate().rev() {
        let previous = at.checked_sub(1).and_then(|at| tokens.get(at));
        match token {
            TokenTree::Ident(word) if word == "as" => return true,
            TokenTree::Punct(punct) if punct.as_char() == '>' => return is_punct(previous, '-'),
            TokenTree::Ident(word) if ["const", "dyn", "mut"].iter().any(|it| word == it) => {
                is_in_path = false
            }
            TokenTree::Ident(_) if is_in_path || is_punct(previous, '\'') => {}
            TokenTree::Punct(punct) if punct.as_char() == ':' => {}
            TokenTree::Punct(punct) if "&*'".contains(punct.as_char()) => is_in_path = false,
            _ => return false,
        }
    }
    false
}

/// Whether the `>` that ends `tokens` closes a `::<`, as in `None::<u8>`.
fn closes_turbofish(tokens: &[TokenTree]) -> bool {
    let mut depth = 0_usize;
    for (at, token) in tokens.iter().enumerate().rev() {
        let previous = at.checked_sub(1).and_then(|at| tokens.get(at));
        let is_arrow = is_punct(previous, '-') || is_punct(previous, '=');
        if is_punct(Some(token), '>') && !is_arrow {
            depth += 1;
        } else if is_punct(Some(token), '<') {
            depth = depth.saturating_sub(1);
        }
        if depth == 0 {
            return is_punct(Some(token), '<') && is_punct(previous, ':');
        }
    }
    false
}
