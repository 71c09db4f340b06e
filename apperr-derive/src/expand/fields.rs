//! The `fields` method, which hands over the fields marked `public`, `log` or `header`, or else the
//! hints and labels.

use super::annotations::annotations;
use super::{Bounds, arm, local, match_self, value_of};
use crate::model::{Case, Field, Input, types};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::{Generics, Type};

const LISTS: &[&str] = &["Vec", "VecDeque", "LinkedList", "BTreeSet", "HashSet", "BinaryHeap"];
const POINTERS: &[&str] = &["Box", "Arc", "Rc", "Cow"];

pub(super) fn fields(input: &Input<'_>, bounds: &mut Bounds<'_>) -> Option<TokenStream> {
    let out = local("__fields");
    let annotations = annotations(input, &out, bounds);
    if annotations.is_none() {
        input.cases.iter().flat_map(Case::reported).next()?;
    }
    let arm = |case: &Case<'_>| {
        let pushes: TokenStream = case.reported().map(|field| push(field, &out, bounds)).collect();
        arm(case, case.reported(), &quote!({ #pushes }))
    };
    let body = match_self(&input.cases.iter().map(arm).collect::<Vec<_>>());
    Some(quote! {
        #[inline]
        fn fields(&self, #out: &mut __apperr::Fields) { #annotations #body }
    })
}

fn push(field: &Field<'_>, out: &Ident, bounds: &mut Bounds<'_>) -> TokenStream {
    let (binding, span) = value_of(field);
    let header = field.attrs.options.header.value().cloned().map(|name| {
        let value = value(field.ty, &quote!(#binding), span, bounds);
        quote!(#out.header(#name, #value);)
    });
    let (name, is_public) = (&field.name, field.attrs.options.public.is_set());
    let value = if field.attrs.options.serialize.is_set() {
        bounds.on_field(field.ty, quote!(__apperr::Serialize));
        quote_spanned!(span=> __apperr::serialize!(#binding))
    } else if is_public || field.attrs.options.log.is_set() {
        value(field.ty, &quote!(#binding), span, bounds)
    } else {
        return quote!(#header);
    };
    quote!(#header #out.push(#name, #is_public, #value);)
}

/// What a type is, going by how it is spelled.
pub(super) enum Form<'a> {
    Pointer(&'a Type),
    List(&'a Type),
    Optional(&'a Type),
    Path,
    Other,
}

pub(super) fn form(ty: &Type) -> Form<'_> {
    let is_path =
        types::last_segment(ty).is_some_and(|s| s.ident == "Path" || s.ident == "PathBuf");
    match types::bare(ty) {
        Type::Reference(pointer) => Form::Pointer(&pointer.elem),
        Type::Slice(slice) => Form::List(&slice.elem),
        Type::Array(array) => Form::List(&array.elem),
        _ => (types::argument_of(ty, POINTERS).map(Form::Pointer))
            .or_else(|| types::argument_of(ty, LISTS).map(Form::List))
            .or_else(|| types::argument_of(ty, &["Option"]).map(Form::Optional))
            .unwrap_or(if is_path { Form::Path } else { Form::Other }),
    }
}

/// Converts `reference`, a `&ty`. Options and lists keep their shape; the rest uses `Display`.
fn value(ty: &Type, reference: &TokenStream, span: Span, bounds: &mut Bounds<'_>) -> TokenStream {
    let item = local("__item");
    match form(ty) {
        Form::Pointer(pointee) => value(pointee, &quote!((&**#reference)), span, bounds),
        Form::List(element) => {
            let each = value(element, &quote!(#item), span, bounds);
            quote!(__apperr::Value::list(#reference, |#item| #each))
        }
        Form::Optional(inner) => {
            let some = value(inner, &quote!(#item), span, bounds);
            quote!(#reference.as_ref().map_or(__apperr::Value::Null, |#item| #some))
        }
        Form::Path => {
            quote!({ use __apperr::AsDisplay as _; __apperr::Value::of(&#reference.__display()) })
        }
        Form::Other => {
            bounds.on_field(ty, quote!(__apperr::fmt::Display));
            quote_spanned!(span=> __apperr::Value::of(#reference))
        }
    }
}

/// The JSON type of what [`value`] makes of a `ty`, for the catalog.
pub(super) fn shape(ty: &Type, generics: &Generics) -> TokenStream {
    match form(ty) {
        Form::Pointer(pointee) => shape(pointee, generics),
        Form::List(element) => {
            let element = shape(element, generics);
            quote!(__apperr::Shape::List(|| #element))
        }
        Form::Optional(inner) => {
            let inner = shape(inner, generics);
            quote!(__apperr::Shape::Optional(|| #inner))
        }
        Form::Path | Form::Other => match types::standalone(ty, generics) {
            Some(ty) => quote!(__apperr::Shape::of::<#ty>()),
            None => quote!(__apperr::Shape::Unknown),
        },
    }
}
