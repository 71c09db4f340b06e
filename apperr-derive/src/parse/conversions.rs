//! The list in `#[named(from(A, B = rule))]`.

use super::split_commas;
use super::values::{Read, in_parentheses};
use proc_macro2::{TokenStream, TokenTree};
use syn::parse::{ParseStream, Parser};
use syn::{Token, Type};

pub(crate) struct Conversion {
    pub(crate) from: Type,
    pub(crate) rule: Option<TokenStream>,
}

pub(super) fn parse(rest: &[TokenTree]) -> Read<Vec<Conversion>> {
    let conversions = in_parentheses(rest).and_then(|list| entries.parse2(list).ok());
    let wanted = || "takes a list of types, each with or without a rule".to_owned();
    conversions.filter(|conversions| !conversions.is_empty()).ok_or_else(wanted)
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
