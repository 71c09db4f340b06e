//! The list in `#[named(from(A, B = rule))]`.

use super::split_commas;
use proc_macro2::{TokenStream, TokenTree};
use syn::parse::{ParseStream, Parser};
use syn::{Token, Type};

pub(crate) struct Conversion {
    pub(crate) from: Type,
    pub(crate) rule: Option<TokenStream>,
}

/// `None` unless `tokens` is such a list, in parentheses.
pub(super) fn parse(tokens: &[TokenTree]) -> Option<Vec<Conversion>> {
    let [TokenTree::Group(list)] = tokens else { return None };
    entries.parse2(list.stream()).ok().filter(|conversions| !conversions.is_empty())
}

fn entries(input: ParseStream<'_>) -> syn::Result<Vec<Conversion>> {
    let mut conversions = Vec::new();
    while !input.is_empty() {
        let from = input.parse()?;
        let rule = input.parse::<Option<Token![=]>>()?.map(|_| expression(input)).transpose()?;
        conversions.push(Conversion { from, rule });
        if !input.is_empty() {
            input.parse::<Token![,]>()?;
        }
    }
    Ok(conversions)
}

/// The tokens up to the next entry. Parsing them would need syn's `full` feature, which is slow to build.
fn expression(input: ParseStream<'_>) -> syn::Result<TokenStream> {
    let items = split_commas(input.fork().parse()?, false);
    match items.first().filter(|_| !input.peek(Token![,])) {
        Some(tokens) => tokens.iter().map(|_| input.parse::<TokenTree>()).collect(),
        None => Err(input.error("expected a rule")),
    }
}
