//! What can be told about a type from how it is spelled. A macro has nothing else to go on.

use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use quote::ToTokens;
use syn::{GenericArgument, Generics, PathArguments, PathSegment, Type};

/// Looks through parentheses, and through the invisible group of a `$ty` fragment.
pub(crate) fn bare(ty: &Type) -> &Type {
    match ty {
        Type::Group(group) => bare(&group.elem),
        Type::Paren(paren) => bare(&paren.elem),
        other => other,
    }
}

pub(crate) fn last_segment(ty: &Type) -> Option<&PathSegment> {
    match bare(ty) {
        Type::Path(path) => path.path.segments.last(),
        _ => None,
    }
}

/// `T`, if `ty` is `Wrapper<T, ..>` for one of `wrappers`.
pub(crate) fn argument_of<'a>(ty: &'a Type, wrappers: &[&str]) -> Option<&'a Type> {
    let segment = last_segment(ty)?;
    let PathArguments::AngleBracketed(list) = &segment.arguments else { return None };
    let argument = list.args.iter().find_map(|argument| match argument {
        GenericArgument::Type(ty) => Some(ty),
        _ => None,
    });
    argument.filter(|_| wrappers.iter().any(|wrapper| segment.ident == wrapper))
}

pub(crate) fn is_backtrace(ty: &Type) -> bool {
    match argument_of(ty, &["Option", "Box", "Arc"]) {
        Some(inner) => is_backtrace(inner),
        None => last_segment(ty).is_some_and(|s| s.ident == "Backtrace" && s.arguments.is_empty()),
    }
}

/// Whether `ty` is known to implement `Display` itself, and so can't be a path.
pub(crate) fn is_plain_text_or_number(ty: &Type) -> bool {
    const PLAIN: [&str; 18] = [
        "String", "str", "bool", "char", "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize",
        "u8", "u16", "u32", "u64", "u128", "usize",
    ];
    match bare(ty) {
        Type::Reference(reference) => is_plain_text_or_number(&reference.elem),
        other => last_segment(other).is_some_and(|s| PLAIN.contains(&s.ident.to_string().as_str())),
    }
}

pub(crate) fn is_unit(ty: &Type) -> bool {
    matches!(bare(ty), Type::Tuple(tuple) if tuple.elems.is_empty())
}

/// Whether `ty` names one of the type parameters, so that using it needs a bound.
pub(crate) fn is_generic(ty: &Type, generics: &Generics) -> bool {
    generics.type_params().next().is_some()
        && mentions(ty, |name| generics.type_params().any(|param| param.ident == *name))
}

/// Whether any identifier that could be a parameter in `ty` passes `test`.
pub(crate) fn mentions(ty: &Type, test: impl Fn(&Ident) -> bool) -> bool {
    fn search(tokens: TokenStream, test: &dyn Fn(&Ident) -> bool) -> bool {
        let mut qualified = false;
        tokens.into_iter().any(|token| {
            let found = match &token {
                TokenTree::Ident(ident) => !qualified && test(ident),
                TokenTree::Group(group) => search(group.stream(), test),
                _ => false,
            };
            qualified = matches!(token, TokenTree::Punct(p) if matches!(p.as_char(), ':' | '\''));
            found
        })
    }
    search(ty.to_token_stream(), &test)
}

/// `ty` as it can be written outside the item's impls, unless it depends on a parameter.
pub(crate) fn standalone(ty: &Type, generics: &Generics) -> Option<TokenStream> {
    let is_dependent = mentions(ty, |name| name == "Self" || is_parameter(name, generics));
    (!is_dependent).then(|| with_static_lifetimes(ty.to_token_stream(), generics))
}

pub(crate) fn is_parameter(name: &Ident, generics: &Generics) -> bool {
    generics.type_params().any(|param| param.ident == *name)
        || generics.const_params().any(|param| param.ident == *name)
}

/// `tokens` with each of the item's lifetimes replaced by `'static`.
pub(crate) fn with_static_lifetimes(tokens: TokenStream, generics: &Generics) -> TokenStream {
    let mut is_lifetime = false;
    let replace = |token: TokenTree| {
        let is_own = |name: &Ident| generics.lifetimes().any(|param| param.lifetime.ident == *name);
        let token = match token {
            TokenTree::Ident(name) if is_lifetime && is_own(&name) => {
                Ident::new("static", name.span()).into()
            }
            TokenTree::Group(group) => {
                Group::new(group.delimiter(), with_static_lifetimes(group.stream(), generics))
                    .into()
            }
            other => other,
        };
        is_lifetime = matches!(&token, TokenTree::Punct(p) if p.as_char() == '\'');
        token
    };
    tokens.into_iter().map(replace).collect()
}

/// Whether `ty` is a reference, or has a type or lifetime argument, that isn't `'static`.
pub(crate) fn borrows(ty: &Type) -> bool {
    if let Type::Reference(reference) = bare(ty) {
        return reference.lifetime.as_ref().is_some_and(|lifetime| lifetime.ident != "static");
    }
    let Some(PathArguments::AngleBracketed(list)) = last_segment(ty).map(|s| &s.arguments) else {
        return false;
    };
    list.args.iter().any(|argument| match argument {
        GenericArgument::Lifetime(lifetime) => lifetime.ident != "static",
        GenericArgument::Type(ty) => borrows(ty),
        _ => false,
    })
}

/// Whether `ty` is the type called `own`, alone or behind pointers and options.
///
/// A path such as `crate::parser::Step` may lead anywhere. It is taken to lead back here, unless the name is
/// `Error`, which many modules of one crate have.
pub(crate) fn is_itself(ty: &Type, own: &Ident) -> bool {
    if let Some(inner) = argument_of(ty, &["Option", "Box", "Arc", "Rc"]) {
        return is_itself(inner, own);
    }
    let path = match bare(ty) {
        Type::Reference(reference) => return is_itself(&reference.elem, own),
        Type::Path(path) if path.qself.is_none() && path.path.leading_colon.is_none() => &path.path,
        _ => return false,
    };
    let names: Vec<String> =
        path.segments.iter().map(|segment| segment.ident.to_string()).collect();
    match names.iter().map(String::as_str).collect::<Vec<&str>>()[..] {
        ["Self"] => true,
        [name] | ["self", name] => own == name,
        ["crate" | "$crate" | "super", .., name] => own == name && name != "Error",
        _ => false,
    }
}
