//! `impl Declared`: the class of a value, and its fields that have a role.

use super::{Bounds, arm, class, fields, match_self, value_of};
use crate::model::{Case, Field, Input, types};
use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};

pub(super) fn declared(input: &Input<'_>) -> TokenStream {
    let mut bounds = Bounds::new(input);
    let part = part(input, &mut bounds);
    let fields = fields::fields(input, &mut bounds);
    let header = bounds.header(Some(quote!(__apperr::Declared)));
    let class = class::name(None);
    quote!(#header {
        const CLASS: &'static __apperr::Class = &#class;
        #part
        #fields
        __apperr::upcast! {}
    })
}

/// The `part` method, unless the default will do: it does for a struct whose fields are just data.
fn part(input: &Input<'_>, bounds: &mut Bounds<'_>) -> Option<TokenStream> {
    let mut is_needed = input.enum_class.is_some();
    let arm = |(index, case): (usize, &Case<'_>)| {
        let (used, calls): (Vec<&Field<'_>>, TokenStream) = roles(case, bounds).into_iter().unzip();
        is_needed |= !used.is_empty();
        let class = class::name(case.variant.map(|_| index));
        let is_concrete = input.item.generics.params.is_empty();
        let any = (is_concrete && case.base().is_some())
            .then(|| quote!(.any({ use __apperr::Unknown as _; __apperr::ByType(self).any() })));
        arm(case, used, &quote!(__apperr::Part::new(&#class) #any #calls))
    };
    let body = match_self(&input.cases.iter().enumerate().map(arm).collect::<Vec<_>>());
    is_needed.then(|| {
        quote! {
            #[inline]
            fn part<'__value>(&self) -> __apperr::Part<'_, '__value> where Self: __apperr::Error + '__value {
                #body
            }
        }
    })
}

/// Each field that has a role, with the call that hands it to `Part`.
fn roles<'a>(case: &'a Case<'a>, bounds: &mut Bounds<'_>) -> Vec<(&'a Field<'a>, TokenStream)> {
    let mut roles = Vec::new();
    if let Some(field) = case.base() {
        bounds.on_field(field.unboxed(), quote!(__apperr::Declared + __apperr::Error));
        let (value, span) = value_of(field);
        let unbox = types::argument_of(field.ty, &["Box"]).map(|_| quote!(&**));
        // With the type spelled out, rustc reports a bad one once, and not again for `extends`.
        let (parent, may_quote) = (field.unboxed(), case.may_quote(field));
        roles.push((field, quote_spanned!(span=> .base::<#parent>(#unbox #value, #may_quote))));
    }
    if let Some(field) = case.transparent() {
        bounds.on_other_field(field.ty, quote!(__apperr::Error));
        let (value, span) = value_of(field);
        let unbox = types::argument_of(field.ty, &["Box", "Arc"]).map(|_| quote!(&**));
        let call = quote_spanned! {span=>
            .transparent({
                use __apperr::{AsError as _, Unknown as _};
                (__apperr::ByType(#unbox #value).inner(#value.__as_error()), #value.__is_catch_all())
            })
        };
        roles.push((field, call));
    }
    if let Some(field) = case.backtrace() {
        let (value, span) = value_of(field);
        let held = if field.attrs.backtrace.is_some() {
            bounds.on_field(field.ty, quote!(__apperr::BacktraceField));
            quote_spanned!(span=> __apperr::BacktraceField::held(#value))
        } else {
            // Only its name says that it is one, and it may be some other crate's `Backtrace`.
            quote!({ use __apperr::Unknown as _; __apperr::ByType(#value).held() })
        };
        roles.push((field, quote!(.backtrace(#held))));
    }
    let settings =
        case.fields.iter().flat_map(|it| it.attrs.options.settings().map(move |key| (key, it)));
    for (setting, field) in settings {
        let (value, span) = value_of(field);
        let role = Ident::new(&setting.to_string(), span);
        let optional = if field.is_optional() {
            quote_spanned!(span=> *#value)
        } else {
            quote_spanned!(span=> __apperr::Some(*#value))
        };
        roles.push((field, quote_spanned!(span=> .#role(#optional))));
    }
    roles
}
