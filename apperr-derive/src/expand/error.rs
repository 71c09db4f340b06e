//! `impl Error`.

use super::{Bounds, arm, match_self, value_of};
use crate::model::{Case, Input};
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

pub(super) fn error(input: &Input<'_>) -> TokenStream {
    let mut bounds = Bounds::for_error(input);
    let has_source =
        |case: &Case<'_>| case.source().or(case.transparent()).or(case.base()).is_some();
    let source = if input.cases.iter().any(has_source) {
        let arms: Vec<TokenStream> =
            input.cases.iter().map(|case| source(case, &mut bounds)).collect();
        let source = match_self(&arms);
        quote!(use __apperr::AsError as _; #source)
    } else {
        quote!(__apperr::None)
    };
    // `announce` needs the bounds from `for_error`. The lint `unsafe_code` doesn't fire on a macro's own
    // tokens, so users can still forbid it.
    let header = bounds.header(Some(quote!(__apperr::Error)));
    quote!(#header {
        #[inline]
        fn source(&self) -> __apperr::Source<'_> {
            unsafe { __apperr::ByType(self).announce() };
            #source
        }
    })
}

fn source(case: &Case<'_>, bounds: &mut Bounds<'_>) -> TokenStream {
    if let Some(field) = case.source() {
        bounds.on_source(field.required());
        let (value, span) = value_of(field);
        let value = if field.is_optional() { quote!(#value.as_ref()?) } else { quote!(#value) };
        let value = if case.is_source_by_its_name(field) {
            quote_spanned!(span=> { use __apperr::source_field::*; CalledSource(#value).__checked() })
        } else {
            value
        };
        arm(case, [field], &quote_spanned!(span=> __apperr::Some(#value.__as_error())))
    } else if let Some(field) = case.transparent().or_else(|| case.base()) {
        bounds.on_other_field(field.ty, quote!(__apperr::Error));
        let (value, span) = value_of(field);
        arm(case, [field], &quote_spanned!(span=> __apperr::Error::source(#value.__as_error())))
    } else {
        arm(case, [], &quote!(__apperr::None))
    }
}
