//! The part of the `fields` method that hands over hints, labels and source text.

use super::display::with_arguments;
use super::fields::{Form, form};
use super::{Bounds, arm, local, match_self, value_of};
use crate::model::message::Message;
use crate::model::{Case, Field, Input};
use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};
use syn::Type;

/// Nothing at all for a type that has none.
pub(super) fn annotations(
    input: &Input<'_>,
    fields: &Ident,
    bounds: &mut Bounds<'_>,
) -> Option<TokenStream> {
    let has_own = input.cases.iter().any(Case::is_annotated);
    if !has_own && !input.may_be_a_diagnostic {
        return None;
    }
    let out = local("__annotations");
    let own = has_own.then(|| {
        match_self(&input.cases.iter().map(|case| of_case(case, &out, bounds)).collect::<Vec<_>>())
    });
    let of_miette = input.may_be_a_diagnostic.then(|| {
        quote!({
            use __apperr::NotADiagnostic as _;
            __apperr::MaybeDiagnostic { value: self }.__annotate(#out);
        })
    });
    Some(quote!(if let __apperr::Some(#out) = #fields.annotations() { #own #of_miette }))
}

/// The source comes last, as a label points into the first that follows it.
fn of_case(case: &Case<'_>, out: &Ident, bounds: &mut Bounds<'_>) -> TokenStream {
    let (mut used, mut calls) = (Vec::<&Field<'_>>::new(), TokenStream::new());
    for (index, text) in &case.annotations.labels {
        let field = &case.fields[*index];
        bounds.on_field(field.ty, quote!(__apperr::Span));
        let (value, span) = value_of(field);
        used.push(field);
        let call = |text: TokenStream| quote_spanned!(span=> #out.label(#value, &#text));
        calls.extend(with_text(case, text, call, &mut used, bounds));
    }
    if let Some(hint) = &case.annotations.hint {
        calls.extend(with_text(case, hint, |text| quote!(#out.hint(&#text)), &mut used, bounds));
    }
    for field in case.fields.iter().filter(|field| field.attrs.options.hint.is_set()) {
        let (value, span) = value_of(field);
        used.push(field);
        calls.extend(for_each(field.ty, quote!(#value), &mut |ty, item| {
            bounds.on_field(ty, quote!(__apperr::fmt::Display));
            quote_spanned!(span=> #out.hint(&#item);)
        }));
    }
    if let Some(field) = case.marked(|options| &options.source_code) {
        let (value, span) = value_of(field);
        used.push(field);
        calls.extend(for_each(field.ty, quote!(#value), &mut |ty, item| {
            bounds.on_field(ty, quote!(__apperr::SourceField));
            quote_spanned!(span=> #out.source(#item);)
        }));
    }
    arm(case, used, &quote!({ #calls }))
}

/// The statement that makes `call` with the value of `text`. The fields that it needs are added to `used`.
fn with_text<'a>(
    case: &'a Case<'a>,
    text: &Message,
    call: impl FnOnce(TokenStream) -> TokenStream,
    used: &mut Vec<&'a Field<'a>>,
    bounds: &mut Bounds<'_>,
) -> TokenStream {
    let call = match text {
        Message::Literal(text) => call(quote!(#text)),
        Message::Format(format) => {
            let (fields, block) = with_arguments(case, format, bounds, call);
            used.extend(fields);
            block
        }
        Message::Function(_) | Message::Transparent(_) | Message::Invalid => TokenStream::new(),
    };
    quote!(#call;)
}

/// Runs `each` on what `reference`, a `&ty`, holds behind pointers, options and lists.
fn for_each(
    ty: &Type,
    reference: TokenStream,
    each: &mut dyn FnMut(&Type, TokenStream) -> TokenStream,
) -> TokenStream {
    let item = local("__item");
    match form(ty) {
        Form::Pointer(pointee) => for_each(pointee, quote!(&**#reference), each),
        Form::List(element) => {
            let body = for_each(element, quote!(#item), each);
            quote!(for #item in #reference { #body })
        }
        Form::Optional(inner) => {
            let body = for_each(inner, quote!(#item), each);
            quote!(if let __apperr::Some(#item) = #reference { #body })
        }
        Form::Path | Form::Other => each(ty, reference),
    }
}
