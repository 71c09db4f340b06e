//! `From` impls and `new` functions: the two ways in that fill a backtrace.

use super::{Bounds, arm, at, in_macro, local, member, path};
use crate::model::{Case, Field, Input, naming, types};
use crate::parse::conversions::Conversion;
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote, quote_spanned};
use std::collections::BTreeSet;
use std::ptr;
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
        out.extend(case.class.options.new.is_set().then(|| emitter.constructor()));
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
        let from = |ty: &Type, value: TokenStream| {
            self.conversion(self.bounds(), field, ty, self.detour(ty), value)
        };
        let boxing = unboxed(field).map(|ty| from(ty, quote!(__apperr::Box::new(#source))));
        let direct = from(field.required(), quote!(#source));
        quote!(#direct #boxing)
    }

    /// The impl for one entry of `from(..)`.
    fn listed_conversion(&self, field: &Field<'_>, listed: &Conversion) -> TokenStream {
        let (from, source, mut bounds) = (&listed.from, local("__source"), self.bounds());
        let (target, span) = (target(field), at(from.span()));
        let (detour, value) = match self.input.rules().position(|(_, it)| ptr::eq(it, listed)) {
            Some(index) => {
                let error =
                    quote_spanned!(span=> __apperr::raise_listed::<Self, #from>(#index, #source));
                (None, as_target(field, &error))
            }
            None => {
                bounds.on_field(target, quote!(__apperr::From<#from>));
                let value = quote_spanned! {span=> {
                    use __apperr::PlainConversion as _;
                    __apperr::Conversion::<#from, #target>::into_field(#source)
                }};
                (self.detour(from), value)
            }
        };
        self.conversion(bounds, field, from, detour, boxed_for(field, value))
    }

    /// Returns another variant if the source holds any error, and a listed rule answers for one in its chain.
    fn detour(&self, from: &Type) -> Option<TokenStream> {
        let (source, other) = (local("__source"), local("__other"));
        self.input.rules().next().map(|_| {
            quote! {
                use __apperr::PlainConversion as _;
                let #source = match __apperr::Conversion::<#from, ()>::by_rules::<Self>(#source) {
                    __apperr::Ok(#other) => return #other,
                    __apperr::Err(#source) => #source,
                };
            }
        })
    }

    /// An `impl From<from>` that puts `value` in `field`, unless it takes the `detour`.
    fn conversion(
        &self,
        bounds: Bounds<'_>,
        field: &Field<'_>,
        from: &Type,
        detour: Option<TokenStream>,
        value: TokenStream,
    ) -> TokenStream {
        let (source, detour) = (local("__source"), detour.filter(|_| self.working));
        let header = bounds.header(Some(quote!(__apperr::From<#from>)));
        let (attributes, body) = self.function(&[(&field.member, present_in(field, value))]);
        quote!(#header { #attributes fn from(#source: #from) -> Self { #detour #body } })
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
            let may_raise =
                self.case.class.options.from.is_set() || self.input.rules().next().is_some();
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

/// The type that `from(..)` converts into: that of the field, without its `Option` or `Box`.
fn target<'a>(field: &'a Field<'_>) -> &'a Type {
    unboxed(field).unwrap_or(field.required())
}

/// A rule's answer, `error`, as the [`target`] of `field`.
pub(super) fn as_target(field: &Field<'_>, error: &TokenStream) -> TokenStream {
    let target = target(field);
    quote_spanned!(at(target.span())=> <#target as __apperr::RuleTarget>::of(#error))
}

/// `value`, in a box if `field` is marked `boxed`.
pub(super) fn boxed_for(field: &Field<'_>, value: TokenStream) -> TokenStream {
    if unboxed(field).is_some() { quote!(__apperr::Box::new(#value)) } else { value }
}

/// `value`, in a `Some` if `field` is optional.
pub(super) fn present_in(field: &Field<'_>, value: TokenStream) -> TokenStream {
    if field.is_optional() { quote!(__apperr::Some(#value)) } else { value }
}

/// The `E` of a `Box<E>` that is marked `boxed`.
fn unboxed<'a>(field: &'a Field<'_>) -> Option<&'a Type> {
    types::argument_of(field.required(), &["Box"]).filter(|inner| {
        field.attrs.options.boxed.is_set() && !matches!(types::bare(inner), Type::TraitObject(_))
    })
}
