//! `From` impls and `new` functions: the two ways in that fill a backtrace.

use super::{Bounds, arm, at, in_macro, local, member, path};
use crate::model::{Case, Field, Input, naming, types};
use crate::parse::conversions::Conversion;
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote, quote_spanned};
use std::collections::BTreeSet;
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Member, Type};

/// With `working` false, the bodies are left out: the input is known to be wrong.
pub(super) fn constructors(input: &Input<'_>, working: bool) -> TokenStream {
    let mut out = TokenStream::new();
    let mut converted = BTreeSet::new();
    // A repeat has been reported; a second impl would only conflict with the first.
    let mut is_first = |ty: &Type| converted.insert(ty.to_token_stream().to_string());
    for case in &input.cases {
        let emitter = Emitter { input, case, working };
        let marked = case.converted().filter(|field| is_first(field.required()));
        out.extend(marked.map(|field| emitter.marked_conversions(field)));
        for listed in case.class.options.conversions().iter().filter(|it| is_first(&it.from)) {
            out.extend(
                case.conversion_target().map(|field| emitter.listed_conversion(field, listed)),
            );
        }
        out.extend(case.class.options.has("new").then(|| emitter.constructor()));
    }
    out
}

struct Emitter<'a> {
    input: &'a Input<'a>,
    case: &'a Case<'a>,
    working: bool,
}

impl Emitter<'_> {
    /// The impls that `#[from]` asks for.
    fn marked_conversions(&self, field: &Field<'_>) -> TokenStream {
        let source = local("__source");
        let from = |ty: &Type, value: TokenStream| self.conversion(self.bounds(), field, ty, value);
        let boxing = unboxed(field).map(|ty| from(ty, quote!(__apperr::Box::new(#source))));
        let direct = from(field.required(), quote!(#source));
        quote!(#direct #boxing)
    }

    /// The impl for one entry of `from(..)`.
    fn listed_conversion(
        &self,
        field: &Field<'_>,
        Conversion { from, rule }: &Conversion,
    ) -> TokenStream {
        let (source, mut bounds) = (local("__source"), self.bounds());
        let (target, span) = (unboxed(field).unwrap_or(field.required()), at(from.span()));
        let value = match rule {
            Some(rule) => {
                quote_spanned!(span=> __apperr::classified::<#from, #target>(#source, #rule))
            }
            None => {
                bounds.on_field(target, quote!(__apperr::From<#from>));
                quote_spanned!(span=> <#target as __apperr::From<#from>>::from(#source))
            }
        };
        let value =
            if unboxed(field).is_some() { quote!(__apperr::Box::new(#value)) } else { value };
        self.conversion(bounds, field, from, value)
    }

    /// An `impl From<from>` that puts `value` in `field`.
    fn conversion(
        &self,
        bounds: Bounds<'_>,
        field: &Field<'_>,
        from: &Type,
        value: TokenStream,
    ) -> TokenStream {
        let source = local("__source");
        let value = if field.is_optional() { quote!(__apperr::Some(#value)) } else { value };
        let header = bounds.header(Some(quote!(__apperr::From<#from>)));
        let (attributes, body) = self.function(&[(&field.member, value)]);
        quote!(#header { #attributes fn from(#source: #from) -> Self { #body } })
    }

    fn constructor(&self) -> TokenStream {
        let name = self.case.variant.map_or_else(
            || format_ident!("new"),
            |variant| {
                format_ident!("new_{}", naming::words(&variant.unraw().to_string()).to_lowercase())
            },
        );
        let backtrace = self.case.backtrace().map(|field| field.index);
        let given = self.case.fields.iter().filter(|field| Some(field.index) != backtrace);
        let (parameters, values): (Vec<TokenStream>, Vec<(&Member, TokenStream)>) = given
            .map(|field| {
                let name = match &field.member {
                    Member::Named(name) => in_macro(name),
                    Member::Unnamed(index) => local(&format!("_{}", index.index)),
                };
                let ty = field.ty;
                (quote!(#name: #ty), (&field.member, quote!(#name)))
            })
            .unzip();
        let (header, visibility) = (self.bounds().header(None), &self.input.item.vis);
        let (attributes, body) = self.function(&values);
        let doc = format!("Creates a `{}`.", self.case.class.identity.name);
        // Only where it is needed, as an `allow` is an error under a `forbid`.
        let many = (parameters.len() > 7).then(|| quote!(#[allow(clippy::too_many_arguments)]));
        quote!(#header {
            #many
            #[doc = #doc]
            #[must_use]
            #attributes
            #visibility fn #name(#(#parameters),*) -> Self { #body }
        })
    }

    fn bounds(&self) -> Bounds<'_> {
        let mut bounds = Bounds::new(self.input);
        if self.case.backtrace().is_some() {
            bounds.on_self(quote!(__apperr::NamedError));
        }
        bounds
    }

    /// The attributes and body of a function that builds the case from `values`.
    fn function(&self, values: &[(&Member, TokenStream)]) -> (TokenStream, TokenStream) {
        if !self.working {
            return (quote!(#[allow(unused)]), quote!(loop {}));
        }
        let path = path(self.case);
        let values = values.iter().map(|(name, value)| {
            let name = member(name);
            quote!(#name: #value)
        });
        // Always inlined, so that the first frame of a stack is the caller's.
        let at_the_caller = quote!(#[track_caller] #[inline(always)]);
        let Some(field) = self.case.backtrace() else {
            let may_raise = self.case.class.options.has("from");
            let attributes = if may_raise { at_the_caller } else { quote!(#[inline]) };
            return (attributes, quote!(#path { #(#values),* }));
        };
        // Whether to capture depends on the finished value: on its status, and on its source.
        let (error, backtrace) = (local("__error"), local("__backtrace"));
        let (member, slot) = (member(&field.member), field.binding());
        let store = arm(self.case, [field], &quote!(*#slot = #backtrace));
        let others = (self.input.cases.len() > 1).then(|| quote!(_ => {}));
        let body = quote! {
            let mut #error = #path { #(#values,)* #member: __apperr::BacktraceField::empty() };
            let #backtrace = __apperr::BacktraceField::for_error(&#error);
            match &mut #error { #store #others }
            #error
        };
        (at_the_caller, body)
    }
}

/// The `E` of a `Box<E>` that is marked `boxed`.
fn unboxed<'a>(field: &'a Field<'_>) -> Option<&'a Type> {
    types::argument_of(field.required(), &["Box"])
        .filter(|inner| field.has("boxed") && !matches!(types::bare(inner), Type::TraitObject(_)))
}
