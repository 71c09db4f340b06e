//! `#[named(..)]`: one table of the options, where each is legal and what it takes.

use super::Site::{self, Enum, Field, Struct, Variant};
use super::conversions::{self, Conversion};
use super::values::{Takes, Value, any_of, format_with_arguments};
use super::{ErrorAttr, as_ident, is_punct, split_commas, ungroup};
use crate::diagnostics::{Diagnostics, nearest};
use proc_macro2::{Ident, TokenStream, TokenTree};
use syn::{Attribute, Meta, Type};

struct Rule {
    name: &'static str,
    sites: &'static [Site],
    takes: Takes,
    /// What follows the name in a correct use.
    example: &'static str,
}

const fn rule(
    name: &'static str,
    sites: &'static [Site],
    takes: Takes,
    example: &'static str,
) -> Rule {
    Rule { name, sites, takes, example }
}

const CLASS: &[Site] = &[Struct, Enum, Variant];

const REQUIRABLE: &[&str] = &[
    "extends",
    "name",
    "code",
    "status",
    "exit_code",
    "grpc_code",
    "operational",
    "retryable",
    "help",
    "public",
];

const RULES: &[Rule] = &[
    rule("extends", CLASS, Takes::Type, " = NotFoundError"),
    rule("name", CLASS, Takes::Word(":"), " = \"UserNotFound\""),
    rule("namespace", CLASS, Takes::Word("."), " = \"shop\""),
    rule("code", CLASS, Takes::Word(".:"), " = \"USER_NOT_FOUND\""),
    rule("status", CLASS, Takes::Status, " = 404"),
    rule("exit_code", CLASS, Takes::ExitCode, " = 2"),
    rule("grpc_code", CLASS, Takes::GrpcCode, " = \"ALREADY_EXISTS\""),
    rule("operational", CLASS, Takes::Bool, " = false"),
    rule("retryable", CLASS, Takes::Bool, " = true"),
    rule("help", CLASS, Takes::Text, " = \"advice for the operator\""),
    rule("hint", CLASS, Takes::Format, " = \"did you mean `{nearest}`?\""),
    rule("public", CLASS, Takes::Text, " = \"what clients read\""),
    rule("private", CLASS, Takes::Nothing, ""),
    rule("backtrace", CLASS, Takes::Capture, " = always"),
    rule("new", &[Struct, Variant], Takes::Nothing, ""),
    rule(
        "from",
        &[Struct, Variant],
        Takes::Conversions,
        "(io::Error, sqlx::Error = rules::sqlx!())",
    ),
    rule("crate", &[Struct, Enum], Takes::Path, " = my_facade::apperr"),
    rule("respond", &[Struct, Enum], Takes::Any(&["actix", "axum", "tonic"]), "(axum)"),
    rule("require", &[Enum], Takes::Any(REQUIRABLE), "(code, exit_code)"),
    rule("base", &[Field], Takes::Nothing, ""),
    rule("public", &[Field], Takes::Nothing, ""),
    rule("log", &[Field], Takes::Nothing, ""),
    rule("header", &[Field], Takes::Header, " = \"allow\""),
    rule("serialize", &[Field], Takes::Nothing, ""),
    rule("hint", &[Field], Takes::Nothing, ""),
    rule("label", &[Field], Takes::Format, " = \"not a number\""),
    rule("source_code", &[Field], Takes::Nothing, ""),
    rule("boxed", &[Field], Takes::Nothing, ""),
    rule("status", &[Field], Takes::Nothing, ""),
    rule("exit_code", &[Field], Takes::Nothing, ""),
    rule("operational", &[Field], Takes::Nothing, ""),
    rule("retryable", &[Field], Takes::Nothing, ""),
    rule("retry_after", &[Field], Takes::Nothing, ""),
];

/// The options of one type, variant or field, across all of its `#[named]` attributes.
#[derive(Default)]
pub(crate) struct Options(Vec<(&'static str, Ident, Value)>);

impl Options {
    /// The option's name where the user wrote it, if they did.
    pub(crate) fn key(&self, name: &str) -> Option<&Ident> {
        self.0.iter().find(|option| option.0 == name).map(|option| &option.1)
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.key(name).is_some()
    }

    pub(crate) fn get(&self, name: &str) -> Option<&Value> {
        self.iter().find(|option| option.0 == name).map(|option| option.1)
    }

    pub(crate) fn text(&self, name: &str) -> Option<String> {
        match self.get(name)? {
            Value::Text(text) => Some(text.value()),
            _ => None,
        }
    }

    /// The value of `hint` or `label`, in the form of a message.
    pub(crate) fn format(&self, name: &str) -> Option<ErrorAttr> {
        match self.get(name)? {
            Value::Format(format) => Some(format.clone()),
            _ => None,
        }
    }

    pub(crate) fn extends(&self) -> Option<&Type> {
        match self.get("extends")? {
            Value::Type(parent) => Some(parent),
            _ => None,
        }
    }

    /// What `from(..)` lists.
    pub(crate) fn conversions(&self) -> &[Conversion] {
        match self.get("from") {
            Some(Value::Conversions(list)) => list,
            _ => &[],
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&'static str, &Value)> {
        self.0.iter().map(|(name, _, value)| (*name, value))
    }

    pub(super) fn parse(&mut self, attr: &Attribute, site: Site, diagnostics: &mut Diagnostics) {
        let Meta::List(list) = &attr.meta else {
            return diagnostics.error(attr, "expected a list, as in `#[named(status = 404)]`");
        };
        for item in split_commas(list.tokens.clone(), true) {
            let parsed = self.parse_one(&ungroup(item), site);
            diagnostics.keep(parsed);
        }
    }

    fn parse_one(&mut self, item: &[TokenTree], site: Site) -> syn::Result<()> {
        let Some((first, rest)) = item.split_first() else { return Ok(()) };
        let key = as_ident(first)
            .ok_or_else(|| syn::Error::new(first.span(), "expected the name of an option"))?;
        let rule = find_rule(&key.to_string(), site)
            .map_err(|message| syn::Error::new(key.span(), message))?;
        if self.has(rule.name) {
            return Err(syn::Error::new(key.span(), format!("`{key}` is repeated; keep one")));
        }
        let (value, outcome) = match rule.value(&key, rest) {
            Ok(value) => (value, Ok(())),
            Err(error) => (Value::Invalid, Err(error)),
        };
        self.0.push((rule.name, key, value));
        outcome
    }
}

/// A correct use of the option `name` on a variant, such as `status = 404`.
pub(crate) fn example(name: &str) -> String {
    format!("{name}{}", find_rule(name, Variant).map_or("", |rule| rule.example))
}

fn find_rule(name: &str, site: Site) -> Result<&'static Rule, String> {
    let legal = || RULES.iter().filter(|rule| rule.sites.contains(&site));
    if let Some(rule) = legal().find(|rule| rule.name == name) {
        return Ok(rule);
    }
    if let Some(rule) = RULES.iter().find(|rule| rule.name == name) {
        let home = match rule.sites {
            [Field] => "a field",
            [Enum] => "an enum",
            [Struct, Variant] => "a struct or a variant",
            [Struct, Enum] => "the struct or enum itself",
            _ => "a struct, an enum or a variant",
        };
        return Err(format!("`{name}` is not allowed here; move it to {home}"));
    }
    let names: Vec<&str> = legal().map(|rule| rule.name).collect();
    Err(match nearest(name, names.iter().copied()) {
        Some(meant) => format!("unknown option `{name}`; did you mean `{meant}`?"),
        None => format!("unknown option `{name}`; expected one of: {}", names.join(", ")),
    })
}

impl Rule {
    /// Reads the tokens after the option's name.
    fn value(&self, key: &Ident, rest: &[TokenTree]) -> syn::Result<Value> {
        let assigned = is_punct(rest.first(), '=');
        let tokens: TokenStream = rest.iter().skip(usize::from(assigned)).cloned().collect();
        let problem = match (self.takes, assigned) {
            (Takes::Nothing, _) if rest.is_empty() => return Ok(Value::Flag),
            (Takes::Nothing, _) => "takes no value here".to_owned(),
            (Takes::Any(words), _) => match any_of(words, rest) {
                Some(chosen) => return Ok(Value::Words(chosen)),
                None => format!("takes a list of {}, each at most once", words.join(", ")),
            },
            (Takes::Conversions, _) => match conversions::parse(rest) {
                Some(list) => return Ok(Value::Conversions(list)),
                None => "takes a list of types, each with or without a rule".to_owned(),
            },
            (Takes::Format, false) => match format_with_arguments(rest) {
                Some(format) => return Ok(format),
                None => "needs a format string".to_owned(),
            },
            (_, false) => "needs `=` and a value".to_owned(),
            (takes, true) => match takes.parse(tokens.clone()) {
                Ok(value) => return Ok(value),
                Err(problem) => problem,
            },
        };
        let message = format!("`{key}` {problem}, as in `#[named({key}{})]`", self.example);
        Err(if tokens.is_empty() {
            syn::Error::new(key.span(), message)
        } else {
            syn::Error::new_spanned(tokens, message)
        })
    }
}
