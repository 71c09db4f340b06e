//! `#[named(respond(..))]`: the impls that let a handler return the type.

use super::{Bounds, at, in_macro, local};
use crate::model::Input;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote, quote_spanned};

pub(super) fn responses(input: &Input<'_>) -> TokenStream {
    let frameworks = input.options().and_then(|options| options.respond.value());
    frameworks.into_iter().flatten().map(|framework| response(input, framework)).collect()
}

fn response(input: &Input<'_>, framework: &Ident) -> TokenStream {
    let (ident, (_, arguments, _)) =
        (in_macro(&input.item.ident), input.item.generics.split_for_impl());
    let (this, error) = (quote!(#ident #arguments), local("__error"));
    let mut bounds = Bounds::new(input);
    if !input.item.generics.params.is_empty() {
        bounds
            .inferred
            .push(quote!(#this: __apperr::Error + __apperr::Send + __apperr::Sync + 'static));
    }
    let item = if framework == "axum" {
        let header = bounds.header(Some(quote!(__apperr::IntoResponse)));
        quote!(#header {
            fn into_response(self) -> __apperr::Response {
                __apperr::IntoResponse::into_response(__apperr::returned(self))
            }
        })
    } else {
        let target = if framework == "actix" {
            quote!(__apperr::ActixError)
        } else {
            quote!(__apperr::Status)
        };
        let header = bounds.header_for(Some(quote!(__apperr::From<#this>)), &target);
        quote!(#header {
            fn from(#error: #this) -> Self {
                __apperr::From::from(__apperr::returned(#error))
            }
        })
    };
    // The macro passes the impl on, or says which feature is missing.
    let gate = format_ident!("with_{framework}", span = at(framework.span()));
    quote_spanned!(at(framework.span())=> __apperr::#gate! { #item })
}
