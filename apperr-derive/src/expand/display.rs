//! `impl Display`.

use super::{Bounds, all_attributes, arm, local, match_self, path, value_of};
use crate::model::message::{Format, Message, Use};
use crate::model::{Case, Field, Input, types};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::{Attribute, Member};

pub(super) fn display(input: &Input<'_>) -> TokenStream {
    if !input.derives_display {
        return TokenStream::new();
    }
    let mut bounds = Bounds::new(input);
    let formatter = local("__formatter");
    let arms: Vec<TokenStream> =
        input.cases.iter().map(|case| message(case, &formatter, &mut bounds)).collect();
    let (header, body) = (bounds.header(Some(quote!(__apperr::fmt::Display))), match_self(&arms));
    quote!(#header {
        #[inline]
        fn fmt(&self, #formatter: &mut __apperr::fmt::Formatter<'_>) -> __apperr::fmt::Result {
            #body
        }
    })
}

fn message(case: &Case<'_>, formatter: &Ident, bounds: &mut Bounds<'_>) -> TokenStream {
    match &case.message {
        Some(Message::Literal(text)) => arm(case, [], &quote!(#formatter.write_str(#text))),
        Some(Message::Format(format)) => {
            let write = |arguments: TokenStream| quote!(#formatter.write_fmt(#arguments));
            let (used, block) = with_arguments(case, format, bounds, write);
            arm(case, used, &block)
        }
        Some(Message::Function(function)) => {
            let fields = case.fields.iter().map(Field::binding);
            arm(case, &case.fields, &quote!(#function(#(#fields,)* #formatter)))
        }
        Some(Message::Transparent(_) | Message::Invalid) | None => {
            let Some(inner) = case.transparent().or_else(|| case.base()) else {
                return TokenStream::new();
            };
            bounds.on_other_field(inner.ty, quote!(__apperr::fmt::Display));
            let (value, span) = value_of(inner);
            arm(
                case,
                [inner],
                &quote_spanned!(span=> __apperr::fmt::Display::fmt(#value, #formatter)),
            )
        }
    }
}

/// The block that makes `call` with the `format_args!` of `format`, and the fields that it needs bound.
pub(super) fn with_arguments<'a>(
    case: &'a Case<'a>,
    format: &Format,
    bounds: &mut Bounds<'_>,
    call: impl FnOnce(TokenStream) -> TokenStream,
) -> (Vec<&'a Field<'a>>, TokenStream) {
    let own = format.arguments.iter().map(|argument| {
        let (name, value) = (argument.name.iter(), &argument.value);
        quote!(#(#name =)* #value)
    });
    let mut may_be_path = false;
    let fields: Vec<TokenStream> = (format.uses.iter())
        .map(|used| field_argument(&case.fields[used.field], used, bounds, &mut may_be_path))
        .collect();
    let import = may_be_path.then(|| {
        quote!(
            use __apperr::AsDisplay as _;
        )
    });
    let text = &format.text;
    let call = call(quote!(__apperr::format_args!(#text, #(#own,)* #(#fields,)*)));

    if format.needs_scope {
        let scope = bind_by_name(case, text.span());
        let mentions = mentions(bounds.input, case, &format.shorthands);
        (case.fields.iter().collect(), quote!({ #import #mentions #scope #call }))
    } else {
        let used = format.uses.iter().map(|used| &case.fields[used.field]);
        (used.collect(), quote!({ #import #call }))
    }
}

fn field_argument(
    field: &Field<'_>,
    used: &Use,
    bounds: &mut Bounds<'_>,
    may_be_path: &mut bool,
) -> TokenStream {
    let name = Ident::new(&used.argument(), Span::call_site());
    let (value, span) = value_of(field);
    if let Some(format_trait) = used.format_trait {
        let format_trait = Ident::new(format_trait, Span::call_site());
        let bound = quote!(__apperr::fmt::#format_trait);
        if format_trait == "Display" {
            bounds.on_other_field(field.ty, bound)
        } else {
            bounds.on_field(field.ty, bound)
        }
    }
    if used.format_trait == Some("Display") && !types::is_plain_text_or_number(field.ty) {
        *may_be_path = true;
        quote_spanned!(span=> #name = #value.__display())
    } else if matches!(used.format_trait, Some("Pointer") | None) {
        // The field itself: `{:p}` would tell a reference to it apart, and a width must be a `usize`.
        quote_spanned!(span=> #name = *#value)
    } else {
        quote_spanned!(span=> #name = #value)
    }
}

/// Statements that do nothing but name each field where the user wrote `.field`, so that an editor finds it there.
///
/// An editor needs the user's own span, at which a deprecated field would be warned of.
fn mentions(input: &Input<'_>, case: &Case<'_>, fields: &[Member]) -> TokenStream {
    let is_deprecated = |attr: &&Attribute| attr.path().is_ident("deprecated");
    if fields.is_empty() || all_attributes(input.item).iter().any(is_deprecated) {
        return TokenStream::new();
    }
    let (path, others) = (path(case), (input.cases.len() > 1).then(|| quote!(_ => {})));
    quote!(#(match self { #path { #fields: _, .. } => {} #others })*)
}

/// Puts each field in scope under its own name, or as `_0`, for the user's expressions.
fn bind_by_name(case: &Case<'_>, message: Span) -> TokenStream {
    let names = case.fields.iter().map(|field| match &field.member {
        Member::Named(name) => name.clone(),
        Member::Unnamed(index) => format_ident!("_{}", index.index, span = message),
    });
    let values = case.fields.iter().map(Field::binding);
    // Using each name once spares an `allow(unused_variables)`, which a `forbid` would reject.
    let names: Vec<Ident> = names.collect();
    quote!(#(let #names = #values; let _ = #names;)*)
}
