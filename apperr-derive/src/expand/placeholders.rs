//! Warns of a `help` or a `public` text that looks like a format string, which neither is.
//!
//! On stable Rust, a derive can only warn by using a deprecated item.

use crate::model::{Case, Input, message};
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

const FOR_HELP: &str = "for advice that shows a field, write `hint = \"..\"`";
const FOR_PUBLIC: &str = "to send a field to clients, mark it `#[named(public)]`, and to show it to a tool's \
    user, write `hint = \"..\"`";

pub(super) fn warnings(input: &Input<'_>) -> TokenStream {
    let whole = input.enum_class.iter().map(|class| (class, &input.cases[..]));
    let each = input.cases.iter().map(|case| (&case.class, std::slice::from_ref(case)));
    let mut warnings = TokenStream::new();
    for (class, cases) in whole.chain(each) {
        for (slot, advice) in [(&class.options.help, FOR_HELP), (&class.options.public, FOR_PUBLIC)]
        {
            let (Some(option), Some(text)) = (slot.key(), slot.value()) else { continue };
            let value = text.value();
            let Some(name) = field_in_braces(&value, cases) else { continue };
            let note = format!("`{{{name}}}` is printed as it is, braces and all; {advice}");
            let item = format!("{option}_is_not_a_format_string");
            let (declared, used) =
                (Ident::new(&item, Span::call_site()), Ident::new(&item, text.span()));
            warnings.extend(quote! {
                const _: () = {
                    #[deprecated = #note]
                    const fn #declared() {}
                    #used();
                };
            });
        }
    }
    warnings
}

/// The first `{name}` or `{name:spec}` that names a field. Other braces need not be balanced.
fn field_in_braces<'a>(text: &'a str, cases: &[Case<'_>]) -> Option<&'a str> {
    let inside = text.split("{{").flat_map(|piece| piece.split('{').skip(1));
    let mut names = inside.filter_map(|rest| rest.split_once('}')?.0.split(':').next());
    names.find(|name| cases.iter().any(|case| message::find(&case.fields, name).is_some()))
}
