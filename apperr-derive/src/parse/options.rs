//! `#[named(..)]`: one table of the options, with what each takes and where it is legal.

use super::Site::{self, Enum, Field, Struct, Variant};
use super::conversions::{self, Conversion};
use super::values::{self, Required};
use super::{ErrorAttr, as_ident, is_punct, split_commas, ungroup};
use crate::diagnostics::{Diagnostics, nearest};
use proc_macro2::{Ident, TokenStream, TokenTree};
use syn::{Attribute, LitStr, Meta, Path, Type};

/// Declares a struct of options. A row gives a field and its type, the option's name, what follows the name in a
/// correct use, the function that reads that, and where the option is legal.
macro_rules! options {
    ($(#[$doc:meta])* $options:ident {
        $($field:ident: $ty:ty = $name:literal $example:literal, $read:expr, $sites:expr;)*
    }) => {
        $(#[$doc])*
        #[derive(Default)]
        pub(crate) struct $options {
            $(pub(crate) $field: Slot<$ty>,)*
        }

        impl Options for $options {
            const USAGES: &[Usage] = &[$(Usage { name: $name, example: $example, sites: $sites },)*];

            fn set(&mut self, usage: &Usage, key: Ident, rest: &[TokenTree]) -> syn::Result<()> {
                match usage.name {
                    $($name => self.$field.fill(usage, key, rest, $read),)*
                    _ => Ok(()),
                }
            }
        }
    };
}

const CLASS: &[Site] = &[Struct, Enum, Variant];

options! {
    /// Those of a struct, an enum or a variant.
    ClassOptions {
        extends: Type = "extends" " = NotFoundError", values::a_type, CLASS;
        name: String = "name" " = \"UserNotFound\"", |rest| values::word(rest, ":"), CLASS;
        namespace: String = "namespace" " = \"shop\"", |rest| values::word(rest, "."), CLASS;
        code: String = "code" " = \"USER_NOT_FOUND\"", |rest| values::word(rest, ".:"), CLASS;
        status: u16 = "status" " = 404", values::status, CLASS;
        exit_code: u8 = "exit_code" " = 2", values::exit_code, CLASS;
        grpc_code: u8 = "grpc_code" " = \"ALREADY_EXISTS\"", values::grpc_code, CLASS;
        operational: bool = "operational" " = false", values::boolean, CLASS;
        retryable: bool = "retryable" " = true", values::boolean, CLASS;
        help: LitStr = "help" " = \"advice for the operator\"", values::text, CLASS;
        hint: ErrorAttr = "hint" " = \"did you mean `{nearest}`?\"", values::format, CLASS;
        public: LitStr = "public" " = \"what clients read\"", values::text, CLASS;
        private: () = "private" "", values::nothing, CLASS;
        backtrace: bool = "backtrace" " = always", values::always_or_never, CLASS;
        new: () = "new" "", values::nothing, &[Struct, Variant];
        from: Vec<Conversion> = "from" "(io::Error, sqlx::Error = rules::sqlx!())", conversions::parse, &[Struct, Variant];
        crate_path: Path = "crate" " = my_facade::apperr", values::path, &[Struct, Enum];
        respond: Vec<Ident> = "respond" "(axum)", values::frameworks, &[Struct, Enum];
        require: Vec<Required> = "require" "(code, exit_code)", values::required, &[Enum];
    }
}

options! {
    /// Those of a field.
    FieldOptions {
        base: () = "base" "", values::nothing, &[Field];
        public: () = "public" "", values::nothing, &[Field];
        log: () = "log" "", values::nothing, &[Field];
        header: String = "header" " = \"allow\"", values::header, &[Field];
        serialize: () = "serialize" "", values::nothing, &[Field];
        hint: () = "hint" "", values::nothing, &[Field];
        label: ErrorAttr = "label" " = \"not a number\"", values::format, &[Field];
        source_code: () = "source_code" "", values::nothing, &[Field];
        boxed: () = "boxed" "", values::nothing, &[Field];
        status: () = "status" "", values::nothing, &[Field];
        exit_code: () = "exit_code" "", values::nothing, &[Field];
        operational: () = "operational" "", values::nothing, &[Field];
        retryable: () = "retryable" "", values::nothing, &[Field];
        retry_after: () = "retry_after" "", values::nothing, &[Field];
    }
}

impl ClassOptions {
    /// What `from(..)` lists.
    pub(crate) fn conversions(&self) -> &[Conversion] {
        self.from.value().map_or(&[], Vec::as_slice)
    }

    /// A correct use of the option `name`, such as `status = 404`.
    pub(crate) fn example(name: &str) -> String {
        let usage = Self::USAGES.iter().find(|usage| usage.name == name);
        format!("{name}{}", usage.map_or("", |usage| usage.example))
    }
}

impl FieldOptions {
    /// The name of each setting that the field decides at run time.
    pub(crate) fn settings(&self) -> impl Iterator<Item = &Ident> {
        let Self { status, exit_code, operational, retryable, retry_after, .. } = self;
        [status, exit_code, operational, retryable, retry_after].into_iter().filter_map(Slot::key)
    }

    /// Whether the field goes to clients, headers or logs.
    pub(crate) fn is_reported(&self) -> bool {
        self.public.is_set() || self.log.is_set() || self.header.is_set()
    }
}

/// The place of one option. One whose value was wrong is set but has no value, so that no second error follows.
pub(crate) struct Slot<T> {
    key: Option<Ident>,
    value: Option<T>,
}

impl<T> Default for Slot<T> {
    fn default() -> Self {
        Self { key: None, value: None }
    }
}

impl<T> Slot<T> {
    pub(crate) fn is_set(&self) -> bool {
        self.key.is_some()
    }

    /// The option's name, where the user wrote it.
    pub(crate) fn key(&self) -> Option<&Ident> {
        self.key.as_ref()
    }

    pub(crate) fn value(&self) -> Option<&T> {
        self.value.as_ref()
    }

    fn fill(
        &mut self,
        usage: &Usage,
        key: Ident,
        rest: &[TokenTree],
        read: fn(&[TokenTree]) -> values::Read<T>,
    ) -> syn::Result<()> {
        if self.is_set() {
            return Err(syn::Error::new(key.span(), format!("`{key}` is repeated; keep one")));
        }
        let key = self.key.insert(key);
        self.value = Some(read(rest).map_err(|problem| usage.mistake(key, rest, &problem))?);
        Ok(())
    }
}

/// How and where an option is written.
pub(crate) struct Usage {
    name: &'static str,
    example: &'static str,
    sites: &'static [Site],
}

impl Usage {
    fn find(name: &str, site: Site) -> Result<&'static Self, String> {
        let all = || ClassOptions::USAGES.iter().chain(FieldOptions::USAGES);
        let legal = || all().filter(|usage| usage.sites.contains(&site));
        if let Some(usage) = legal().find(|usage| usage.name == name) {
            return Ok(usage);
        }
        if let Some(usage) = all().find(|usage| usage.name == name) {
            let home = match usage.sites {
                [Field] => "a field",
                [Enum] => "an enum",
                [Struct, Variant] => "a struct or a variant",
                [Struct, Enum] => "the struct or enum itself",
                _ => "a struct, an enum or a variant",
            };
            return Err(format!("`{name}` is not allowed here; move it to {home}"));
        }
        let names: Vec<&str> = legal().map(|usage| usage.name).collect();
        Err(match nearest(name, names.iter().copied()) {
            Some(meant) => format!("unknown option `{name}`; did you mean `{meant}`?"),
            None => format!("unknown option `{name}`; expected one of: {}", names.join(", ")),
        })
    }

    /// The error for a `problem` with `rest`, the tokens after the option's name.
    fn mistake(&self, key: &Ident, rest: &[TokenTree], problem: &str) -> syn::Error {
        let message = format!("`{key}` {problem}, as in `#[named({key}{})]`", self.example);
        match &rest[usize::from(is_punct(rest.first(), '='))..] {
            [] => syn::Error::new(key.span(), message),
            value => syn::Error::new_spanned(TokenStream::from_iter(value.to_vec()), message),
        }
    }
}

/// The options of one type, variant or field, across all of its `#[named]` attributes.
pub(crate) trait Options: Default {
    const USAGES: &[Usage];

    /// Reads `rest` into the slot for `usage`, which is one of [`Self::USAGES`].
    fn set(&mut self, usage: &Usage, key: Ident, rest: &[TokenTree]) -> syn::Result<()>;

    fn parse(&mut self, attr: &Attribute, site: Site, diagnostics: &mut Diagnostics) {
        let Meta::List(list) = &attr.meta else {
            return diagnostics.error(attr, "expected a list, as in `#[named(status = 404)]`");
        };
        for item in split_commas(list.tokens.clone(), true) {
            diagnostics.keep(self.parse_one(&ungroup(item), site));
        }
    }

    fn parse_one(&mut self, item: &[TokenTree], site: Site) -> syn::Result<()> {
        let Some((first, rest)) = item.split_first() else { return Ok(()) };
        let key = as_ident(first)
            .ok_or_else(|| syn::Error::new(first.span(), "expected the name of an option"))?;
        let usage = Usage::find(&key.to_string(), site)
            .map_err(|message| syn::Error::new(key.span(), message))?;
        self.set(usage, key, rest)
    }
}
