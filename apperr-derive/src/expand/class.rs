//! One `static` for each class, and its catalog entry.

use super::{at, fields};
use crate::model::{Case, Class, Input, types};
use crate::parse::options::ClassOptions;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::Type;
use syn::spanned::Spanned;

/// The static of the type itself, or of the variant at `index`.
pub(super) fn name(variant: Option<usize>) -> Ident {
    variant.map_or_else(|| format_ident!("__CLASS"), |index| format_ident!("__CLASS_{index}"))
}

pub(super) fn statics(input: &Input<'_>) -> TokenStream {
    let whole = input.enum_class.iter().map(|class| declare(input, class, None, None));
    let cases =
        input.cases.iter().enumerate().map(|(index, case)| {
            declare(input, &case.class, Some(case), case.variant.map(|_| index))
        });
    whole.chain(cases).collect()
}

fn declare(
    input: &Input<'_>,
    class: &Class<'_>,
    case: Option<&Case<'_>>,
    variant: Option<usize>,
) -> TokenStream {
    let this = name(variant);
    let own_parent = case.map_or_else(|| class.options.extends.value(), Case::parent);
    let whole = variant.map(|_| name(None));
    let mut settings: Vec<TokenStream> = settings(&class.options).collect();
    settings.extend(own_parent.map(|_| quote!(OwnParent)));
    settings.extend(whole.as_ref().map(|whole| quote!(VariantOf(&#whole))));

    let parent = match (own_parent, &whole) {
        (Some(parent), _) => parent_class(input, parent),
        (None, Some(whole)) => quote!(__apperr::Some(&#whole)),
        (None, None) => quote!(__apperr::DEFAULT_PARENT),
    };
    let (id, code) = (class.identity.id(), &class.identity.code);
    let name = &class.identity.name;
    // A cycle or too deep a lineage is found while this is evaluated, and reported at its span.
    let span = own_parent.map_or_else(Span::call_site, |parent| at(parent.span()));
    let declaration = quote_spanned! {span=>
        static #this: __apperr::Class = __apperr::declare(
            &#this, #parent, #id, #name, #code, [#(__apperr::Setting::#settings),*]
        );
    };
    let entry = cfg!(feature = "catalog").then(|| catalog_entry(input, &this, class, case));
    quote!(#declaration #entry)
}

fn parent_class(input: &Input<'_>, parent: &Type) -> TokenStream {
    if types::is_unit(parent) {
        return quote!(__apperr::None);
    }
    let span = at(parent.span());
    let parent = types::with_static_lifetimes(parent.to_token_stream(), &input.item.generics);
    quote_spanned!(span=> __apperr::Some(<#parent as __apperr::Declared>::CLASS))
}

fn settings(options: &ClassOptions) -> impl Iterator<Item = TokenStream> {
    let settings = [
        options.name.value().map(|_| quote!(OwnName)),
        options.code.value().map(|_| quote!(OwnCode)),
        options.private.value().map(|()| quote!(Private)),
        options.status.value().map(|status| quote!(Status(#status))),
        options.exit_code.value().map(|code| quote!(ExitCode(#code))),
        options.grpc_code.value().map(|code| quote!(GrpcCode(#code))),
        options.operational.value().map(|flag| quote!(Operational(#flag))),
        options.retryable.value().map(|flag| quote!(Retryable(#flag))),
        options.backtrace.value().map(|flag| quote!(Capture(#flag))),
        options.help.value().map(|text| quote!(Help(&#text))),
        options.public.value().map(|text| quote!(Public(&#text))),
    ];
    settings.into_iter().flatten()
}

fn catalog_entry(
    input: &Input<'_>,
    this: &Ident,
    class: &Class<'_>,
    case: Option<&Case<'_>>,
) -> TokenStream {
    let docs = &class.docs;
    let fields = case
        .iter()
        .flat_map(|case| &case.fields)
        .filter(|field| field.attrs.options.public.is_set());
    let generics = &input.item.generics;
    let fields = fields.map(|field| {
        let (name, shape) = (&field.name, fields::shape(field.ty, generics));
        if field.attrs.options.serialize.is_set() {
            quote!((#name, || __apperr::Shape::Unknown))
        } else {
            quote!((#name, || #shape))
        }
    });
    let inner = case
        .and_then(Case::transparent)
        .map(|field| types::argument_of(field.ty, &["Box", "Arc"]).unwrap_or(field.ty));
    let wraps = match inner.and_then(|ty| types::standalone(ty, generics)) {
        Some(ty) => quote!({ use __apperr::Unknown as _; __apperr::ByType::<#ty>::CLASS }),
        None => quote!(__apperr::None),
    };
    let embeds_parent = case.and_then(Case::base).is_some();
    let varies = case.and_then(|case| case.marked(|options| &options.status)).is_some();
    let is_transparent = case.and_then(Case::transparent).is_some();
    quote! {
        __apperr::register! {
            class: &#this,
            docs: &[#(#docs),*],
            public_fields: &[#(#fields),*],
            embeds_parent: #embeds_parent,
            status_varies: #varies,
            is_transparent: #is_transparent,
            wraps: #wraps,
        }
    }
}
