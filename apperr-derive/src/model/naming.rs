//! The name, namespace and code of a class, and their defaults.

use crate::diagnostics::Diagnostics;
use crate::parse::options::ClassOptions;
use proc_macro2::Ident;
use syn::ext::IdentExt;

pub(crate) struct Identity {
    pub(crate) namespace: String,
    pub(crate) name: String,
    pub(crate) code: String,
}

impl Identity {
    pub(super) fn of_type(
        ident: &Ident,
        options: &ClassOptions,
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let package = std::env::var("CARGO_PKG_NAME").unwrap_or_default();
        if package.is_empty() && !options.namespace.is_set() {
            diagnostics.error(
                ident,
                "there is no package name to use as the namespace; set CARGO_PKG_NAME, \
                 or add `#[named(namespace = \"..\")]`",
            );
        }
        Self::new(package, ident.unraw().to_string(), options)
    }

    pub(super) fn of_variant(&self, ident: &Ident, options: &ClassOptions) -> Self {
        Self::new(self.namespace.clone(), format!("{}::{}", self.name, ident.unraw()), options)
    }

    fn new(namespace: String, name: String, options: &ClassOptions) -> Self {
        let name = options.name.value().cloned().unwrap_or(name);
        Self {
            namespace: options.namespace.value().cloned().unwrap_or(namespace),
            code: options.code.value().cloned().unwrap_or_else(|| words(&name).to_uppercase()),
            name,
        }
    }

    pub(crate) fn id(&self) -> String {
        format!("{}.{}", self.namespace, self.name)
    }
}

/// Joins the words of a name with `_`: `HTTPError::Gone2` becomes `HTTP_Error_Gone2`.
pub(crate) fn words(name: &str) -> String {
    let chars: Vec<char> = name.chars().collect();
    let mut out = String::new();
    for (at, &c) in chars.iter().enumerate().filter(|(_, c)| c.is_alphanumeric()) {
        let starts_word = at.checked_sub(1).map(|at| chars[at]).is_some_and(|previous| {
            let ends_acronym = chars.get(at + 1).is_some_and(|next| next.is_lowercase());
            !previous.is_alphanumeric()
                || (c.is_uppercase() && (!previous.is_uppercase() || ends_acronym))
        });
        if starts_word && !out.is_empty() {
            out.push('_');
        }
        out.push(c);
    }
    out
}
