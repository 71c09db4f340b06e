//! Stage 4: writes the impls, as data and thin calls into `apperr::__private`.
//!
//! Generated code names everything through the one alias `__apperr`, so nothing that the user
//! shadows can reach it. Its locals are hygienic, and its tokens carry the macro's own span, so
//! lints leave them alone.

mod annotations;
mod class;
mod constructors;
mod declared;
mod display;
mod error;
mod fields;
mod placeholders;
mod respond;
mod rules;

use crate::model::{Case, Field, Input, types};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{Attribute, Data, DeriveInput, Generics, Member, Type};

pub(crate) fn impls(input: &Input<'_>) -> TokenStream {
    let items = [
        class::statics(input),
        declared::declared(input),
        display::display(input),
        error::error(input),
        constructors::constructors(input, true),
        rules::listed_rules(input),
        respond::responses(input),
        placeholders::warnings(input),
    ];
    in_scope(input, &items)
}

/// Impls with the right signatures and no behaviour, for input that has been reported as wrong.
/// They keep the user's other code from failing too.
pub(crate) fn fallback(input: &Input<'_>) -> TokenStream {
    let header = |name: TokenStream| Bounds::new(input).header(Some(name));
    let declared = header(quote!(__apperr::Declared));
    let display = input.derives_display.then(|| {
        let display = header(quote!(__apperr::fmt::Display));
        quote!(#display {
            fn fmt(&self, _: &mut __apperr::fmt::Formatter<'_>) -> __apperr::fmt::Result { loop {} }
        })
    });
    let error = Bounds::for_error(input).header(Some(quote!(__apperr::Error)));
    // A root of its own, so that no arm of a `catch!` seems to swallow another.
    let (class, name) = (class::name(None), input.item.ident.to_string());
    let items = quote! {
        static #class: __apperr::Class = __apperr::declare(&#class, __apperr::None, #name, #name, #name, []);
        #declared {
            const CLASS: &'static __apperr::Class = &#class;
        }
        #display
        #error {}
    };
    in_scope(input, &[items, constructors::constructors(input, false), respond::responses(input)])
}

fn in_scope(input: &Input<'_>, items: &[TokenStream]) -> TokenStream {
    let path = input.options().and_then(|options| options.crate_path.value());
    let apperr = path.map_or_else(|| quote!(::apperr), ToTokens::to_token_stream);
    // Only where the user has one, as an `allow` is an error under a `forbid`.
    let allow = allows_deprecated(input.item).then(|| quote!(#[allow(deprecated)]));
    quote! {
        #allow
        const _: () = {
            use #apperr::__private::{self as __apperr, Unsized as _};
            #(#items)*
        };
    }
}

/// Those of `item`, of its variants and of its fields.
fn all_attributes(item: &DeriveInput) -> Vec<&Attribute> {
    let mut attrs: Vec<&Attribute> = item.attrs.iter().collect();
    let fields: Vec<&syn::Field> = match &item.data {
        Data::Struct(data) => data.fields.iter().collect(),
        Data::Enum(data) => {
            attrs.extend(data.variants.iter().flat_map(|variant| &variant.attrs));
            data.variants.iter().flat_map(|variant| &variant.fields).collect()
        }
        Data::Union(_) => Vec::new(),
    };
    attrs.extend(fields.into_iter().flat_map(|field| &field.attrs));
    attrs
}

/// Whether the user lets some part of `item` name a deprecated type, which the impls then name too.
fn allows_deprecated(item: &DeriveInput) -> bool {
    all_attributes(item).into_iter().filter_map(|attr| attr.meta.require_list().ok()).any(|list| {
        let names_it = |token: TokenTree| matches!(token, TokenTree::Ident(it) if it == "deprecated" || it == "warnings");
        (list.path.is_ident("allow") || list.path.is_ident("expect")) && list.tokens.clone().into_iter().any(names_it)
    })
}

/// The `where` clause of one impl: the user's own, and what the generic fields in use need.
struct Bounds<'a> {
    input: &'a Input<'a>,
    generics: Generics,
    inferred: Vec<TokenStream>,
}

impl<'a> Bounds<'a> {
    fn new(input: &'a Input<'a>) -> Self {
        let mut generics = input.item.generics.clone();
        for parameter in generics.lifetimes_mut() {
            parameter.lifetime.set_span(at(parameter.lifetime.span()));
        }
        Self { input, generics, inferred: Vec::new() }
    }

    /// Starts from what `impl Error` needs of a generic type. The bound on `Declared` is needed for
    /// soundness: see `announce` in the runtime crate.
    fn for_error(input: &'a Input<'a>) -> Self {
        let mut bounds = Self::new(input);
        bounds.on_self(quote!(__apperr::fmt::Debug + __apperr::fmt::Display + __apperr::Declared));
        bounds
    }

    fn on_field(&mut self, ty: &Type, bound: impl ToTokens) {
        if types::is_generic(ty, &self.input.item.generics) {
            self.inferred.push(quote!(#ty: #bound));
        }
    }

    /// For a bound on a trait that this derive implements. A type that holds itself must not ask that of
    /// itself, as rustc would then look for the impl for ever.
    fn on_other_field(&mut self, ty: &Type, bound: impl ToTokens) {
        if !types::is_itself(ty, &self.input.item.ident) {
            self.on_field(ty, bound);
        }
    }

    fn on_source(&mut self, ty: &Type) {
        if types::is_itself(ty, &self.input.item.ident) {
            self.on_self(quote!('static));
        }
        self.on_other_field(ty, quote!(__apperr::Error + 'static));
    }

    fn on_self(&mut self, bound: impl ToTokens) {
        if self.input.item.generics.type_params().next().is_some() {
            self.inferred.push(quote!(Self: #bound));
        }
    }

    /// Everything of an impl up to its opening brace.
    fn header(&self, of_trait: Option<TokenStream>) -> TokenStream {
        let (ident, (_, arguments, _)) =
            (in_macro(&self.input.item.ident), self.generics.split_for_impl());
        self.header_for(of_trait, &quote!(#ident #arguments))
    }

    /// The same, where the impl is for some other type.
    fn header_for(&self, of_trait: Option<TokenStream>, target: &TokenStream) -> TokenStream {
        let (parameters, _, own) = self.generics.split_for_impl();
        let own = own.iter().flat_map(|clause| &clause.predicates).map(ToTokens::to_token_stream);
        let clauses: Vec<TokenStream> = own.chain(self.inferred.iter().cloned()).collect();
        let clauses = (!clauses.is_empty()).then(|| quote!(where #(#clauses,)*));
        let implement = match of_trait {
            Some(name) => quote!(#[automatically_derived] impl #parameters #name for),
            None => quote!(impl #parameters),
        };
        quote!(#implement #target #clauses)
    }
}

/// `ident`, still pointing at the user's token but counted as the macro's, so it fires no lint.
fn in_macro(ident: &Ident) -> Ident {
    let mut ident = ident.clone();
    ident.set_span(at(ident.span()));
    ident
}

/// A span of the macro's own whose errors are shown at the user's `span`.
fn at(span: Span) -> Span {
    span.resolved_at(Span::call_site())
}

/// A local that no token of the user's can name.
fn local(name: &str) -> Ident {
    Ident::new(name, Span::mixed_site())
}

/// `Self` or `Self::Variant`.
fn path(case: &Case<'_>) -> TokenStream {
    let variant = case.variant.map(in_macro).into_iter();
    quote!(Self #(::#variant)*)
}

/// As [`in_macro`], so that a deprecated field can be read.
fn member(member: &Member) -> Member {
    match member {
        Member::Named(name) => Member::Named(in_macro(name)),
        Member::Unnamed(index) => Member::Unnamed(syn::Index { span: at(index.span), ..*index }),
    }
}

/// One arm of a `match self`, which binds `fields` for `body`. Braces match a tuple's too.
fn arm<'a>(
    case: &Case<'_>,
    fields: impl IntoIterator<Item = &'a Field<'a>>,
    body: &TokenStream,
) -> TokenStream {
    let mut fields: Vec<&Field<'_>> = fields.into_iter().collect();
    fields.sort_by_key(|field| field.index);
    fields.dedup_by_key(|field| field.index);
    let members = fields.iter().map(|field| member(&field.member));
    let bindings = fields.iter().map(|field| field.binding());
    let path = path(case);
    quote!(#path { #(#members: #bindings,)* .. } => #body,)
}

fn match_self(arms: &[TokenStream]) -> TokenStream {
    if arms.is_empty() { quote!(match *self {}) } else { quote!(match self { #(#arms)* }) }
}

/// The field's binding, with errors about it shown at the field's type.
fn value_of(field: &Field<'_>) -> (Ident, Span) {
    let span = at(syn::spanned::Spanned::span(field.ty));
    let mut binding = field.binding();
    binding.set_span(binding.span().located_at(span));
    (binding, span)
}
