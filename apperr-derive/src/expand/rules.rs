//! `impl ListedRules`: the rules of `from(..)`, each written once for all of a type's conversions.

use super::constructors::{as_target, boxed_for, present_in};
use super::{Bounds, at, local, member, path};
use crate::model::{Case, Input};
use crate::parse::conversions::Conversion;
use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;

/// Nothing at all for a type that lists no rule.
pub(super) fn listed_rules(input: &Input<'_>) -> TokenStream {
    let count = input.rules().count();
    if count == 0 {
        return TokenStream::new();
    }
    let (index, error) = (local("__index"), local("__error"));
    // The last arm takes any number, so that no arm has to panic.
    let numbers: Vec<TokenStream> =
        (0..count - 1).map(|number| quote!(#number)).chain([quote!(_)]).collect();
    let questions = input.rules().map(|(_, Conversion { from, rule })| {
        quote_spanned!(at(from.span())=> __apperr::ask_listed::<#from>(#error, #rule))
    });
    let variants = input.rules().map(|(case, _)| variant(case, &error));
    let header = Bounds::new(input).header(Some(quote!(__apperr::ListedRules)));
    quote!(#header {
        const COUNT: __apperr::usize = #count;

        fn ask(
            #index: __apperr::usize,
            #error: &(dyn __apperr::Error + 'static),
        ) -> __apperr::Option<__apperr::AnyError> {
            match #index { #(#numbers => #questions,)* }
        }

        #[inline(always)]
        fn variant(#index: __apperr::usize, #error: __apperr::AnyError) -> Self {
            match #index { #(#numbers => #variants,)* }
        }
    })
}

/// Builds `case` around `error`. A backtrace goes by that error alone, as asking `Self` would need a bound.
fn variant(case: &Case<'_>, error: &Ident) -> TokenStream {
    let backtrace = case.backtrace().map(|field| {
        let member = member(&field.member);
        quote!(#member: __apperr::BacktraceField::for_error(&*#error),)
    });
    let value = case.conversion_target().map(|field| {
        let value = present_in(field, boxed_for(field, as_target(field, &quote!(#error))));
        let member = member(&field.member);
        quote!(#member: #value)
    });
    let path = path(case);
    quote!(#path { #backtrace #value })
}
