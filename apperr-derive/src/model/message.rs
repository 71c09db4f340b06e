//! Ties the placeholders and arguments of a message to the fields that they name.

use super::Field;
use crate::diagnostics::{Diagnostics, nearest};
use crate::parse::ErrorAttr;
use crate::parse::arguments::{Argument, replace_shorthand};
use crate::parse::format::{self, Piece, Placeholder};
use proc_macro2::{Ident, Span, TokenStream};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::{ExprPath, LitStr, Member};

pub(crate) enum Message {
    /// Text with nothing to format.
    Literal(LitStr),
    Format(Format),
    Function(ExprPath),
    Transparent(Ident),
    Invalid,
}

pub(crate) struct Format {
    /// The user's text, with each field renamed to its [`Use::argument`].
    pub(crate) text: LitStr,
    pub(crate) arguments: Vec<Argument>,
    pub(crate) uses: Vec<Use>,
    /// Each named field that an argument has as `.field`, at the place where the user wrote it.
    pub(crate) shorthands: Vec<Member>,
    /// Whether the user's own tokens may name fields, which must then be in scope by name.
    pub(crate) needs_scope: bool,
}

/// A field that the text formats, or takes a width or a precision from.
#[derive(PartialEq)]
pub(crate) struct Use {
    pub(crate) field: usize,
    /// The `core::fmt` trait, or `None` for a width or a precision.
    pub(crate) format_trait: Option<&'static str>,
}

impl Use {
    pub(crate) fn argument(&self) -> String {
        format!("__{}{}", self.format_trait.unwrap_or("Count"), self.field)
    }
}

impl Message {
    pub(super) fn new(
        attr: ErrorAttr,
        fields: &[Field<'_>],
        diagnostics: &mut Diagnostics,
    ) -> Self {
        match attr {
            ErrorAttr::Function(path) => Self::Function(path),
            ErrorAttr::Transparent(keyword) => Self::Transparent(keyword),
            ErrorAttr::Invalid => Self::Invalid,
            ErrorAttr::Format(text, arguments) => {
                if arguments.is_empty() && !text.value().contains(['{', '}']) {
                    return Self::Literal(text);
                }
                let needs_scope = !arguments.is_empty();
                let (uses, shorthands) = (Vec::new(), Vec::new());
                let format = Format { text, arguments, uses, shorthands, needs_scope };
                Self::Format(Resolver { format, fields, diagnostics, next: 0 }.resolve())
            }
        }
    }
}

const FORMATS_SELF: &str = "a message can't display `self`, because that would call itself \
    forever; name the fields to show, or use `{self:?}`";

struct Resolver<'a> {
    format: Format,
    fields: &'a [Field<'a>],
    diagnostics: &'a mut Diagnostics,
    /// The argument that the next `{}` takes.
    next: usize,
}

impl Resolver<'_> {
    fn resolve(mut self) -> Format {
        let source = self.format.text.value();
        let mut text = String::new();
        match format::parse(&source) {
            Ok(pieces) => pieces.iter().for_each(|piece| match piece {
                Piece::Text(literal) => text += literal,
                Piece::Placeholder(placeholder) => text += &self.placeholder(placeholder),
            }),
            Err(message) => self.complain(&message),
        }
        self.format.text = LitStr::new(&text, self.format.text.span());

        for argument in &mut self.format.arguments {
            if spelling(&argument.value).starts_with("self.to_string(") {
                self.diagnostics.error(&argument.value, FORMATS_SELF);
            }
            let mut binding = |name: &str, span: Span| match find(self.fields, name) {
                Some(field) => {
                    if let Member::Named(mut name) = field.member.clone() {
                        name.set_span(span);
                        self.format.shorthands.push(name.into());
                    }
                    let mut binding = field.binding();
                    binding.set_span(binding.span().located_at(span));
                    binding.into_token_stream()
                }
                None => {
                    // Something must take its place, or the `.len` of `.lines.len()` would be read as a field.
                    let stand_in = Ident::new("_", span);
                    self.diagnostics.error(&stand_in, no_field(self.fields, name));
                    stand_in.into_token_stream()
                }
            };
            argument.value = replace_shorthand(argument.value.clone(), &mut binding);
        }
        self.format
    }

    fn placeholder(&mut self, placeholder: &Placeholder<'_>) -> String {
        self.next += usize::from(placeholder.takes_precision());
        let argument = self.argument(placeholder.argument, Some(placeholder.format_trait()));
        let spec = placeholder.map_counts(|count| self.count(count));
        if spec.is_empty() { format!("{{{argument}}}") } else { format!("{{{argument}:{spec}}}") }
    }

    /// As [`Self::argument`], but `1$` means an argument whenever there are any, as in thiserror.
    fn count(&mut self, name: &str) -> String {
        let is_index = name.parse::<usize>().is_ok() && !self.format.arguments.is_empty();
        if is_index || name.is_empty() { name.to_owned() } else { self.argument(name, None) }
    }

    /// What to call the argument `name` in the rewritten text.
    fn argument(&mut self, name: &str, format_trait: Option<&'static str>) -> String {
        let arguments = &self.format.arguments;
        let is_named =
            |argument: &&Argument| argument.name.as_ref().is_some_and(|n| n.unraw() == name);
        let index = if name.is_empty() { Some(self.next) } else { name.parse().ok() };
        self.next += usize::from(name.is_empty());

        let named = arguments.iter().find(is_named);
        if let Some(field) = find(self.fields, name).filter(|_| named.is_none()) {
            let unnamed = arguments.iter().find(|argument| argument.name.is_none());
            if let Some(unnamed) = unnamed.filter(|_| index.is_some()) {
                let message = format!(
                    "`{{{name}}}` could mean a field or an argument; give this argument a name"
                );
                self.diagnostics.error(&unnamed.value, message);
            }
            let field_use = Use { field: field.index, format_trait };
            let argument = field_use.argument();
            if !self.format.uses.contains(&field_use) {
                self.format.uses.push(field_use);
            }
            return argument;
        }

        let displays = format_trait == Some("Display");
        match named.or_else(|| arguments.get(index?)) {
            Some(argument) if displays && spelling(&argument.value) == "self" => {
                self.diagnostics.error(&argument.value, FORMATS_SELF);
            }
            Some(_) => {}
            None if name.is_empty() => {
                self.complain("`{}` has no argument; name a field, as in `{0}` or `{id}`");
            }
            None if index.is_some() => self.complain(&no_field(self.fields, name)),
            None if displays && name == "self" => self.complain(FORMATS_SELF),
            // A constant, or a typo. With the fields in scope, rustc suggests the one meant.
            None => self.format.needs_scope = true,
        }
        name.to_owned()
    }

    fn complain(&mut self, message: &str) {
        self.diagnostics.error(&self.format.text, message);
    }
}

/// The field called `name`. A tuple's first field answers to both `0` and `_0`.
pub(crate) fn find<'a>(fields: &'a [Field<'a>], name: &str) -> Option<&'a Field<'a>> {
    fields.iter().find(|field| match field.member {
        Member::Named(_) => field.name == name,
        Member::Unnamed(_) => name.strip_prefix('_').unwrap_or(name).parse() == Ok(field.index),
    })
}

fn no_field(fields: &[Field<'_>], name: &str) -> String {
    let names: Vec<&str> = fields.iter().map(|field| field.name.as_str()).collect();
    match nearest(name, names.iter().copied()).filter(|_| name.len() > 1) {
        Some(meant) => format!("there is no field `{name}`; did you mean `{meant}`?"),
        None if names.is_empty() => format!("there is no field `{name}`; add one, or remove this"),
        None => format!("there is no field `{name}`; use one of: {}", names.join(", ")),
    }
}

/// An expression's text without spaces, or the `&` and `*` that leave a reference's target the same.
/// `**self` keeps its stars, as it goes on through `Deref`.
fn spelling(tokens: &TokenStream) -> String {
    let text = tokens.to_string().replace(' ', "");
    let bare = text.trim_start_matches(['&', '*']);
    if text[..text.len() - bare.len()].contains("**") { text.clone() } else { bare.to_owned() }
}
