//! Stage 3: the rules that span more than one attribute.

use crate::diagnostics::Diagnostics;
use crate::model::message::Message;
use crate::model::{Case, Field, Input, types};
use crate::parse::options::ClassOptions;
use quote::ToTokens;
use std::collections::BTreeSet;
use syn::Type;

pub(crate) fn check(input: &Input<'_>, diagnostics: &mut Diagnostics) {
    if let Some(parent) = input.enum_class.as_ref().and_then(|class| class.options.extends.value())
    {
        check_parent(input, parent, true, diagnostics);
    }
    for case in &input.cases {
        if let Some(parent) = case.parent() {
            check_parent(input, parent, case.variant.is_none(), diagnostics);
        }
        check_message(input, case, diagnostics);
        check_base(case, diagnostics);
        check_roles_are_unique(case, diagnostics);
        check_source(case, diagnostics);
        check_conversion_target(case, diagnostics);
        check_required(input, case, diagnostics);
        case.fields.iter().for_each(|field| check_field(field, diagnostics));
    }
    check_ids_are_unique(input, diagnostics);
    check_conversions_are_unique(input, diagnostics);
}

fn check_parent(input: &Input<'_>, parent: &Type, of_type: bool, diagnostics: &mut Diagnostics) {
    let (ident, generics) = (&input.item.ident, &input.item.generics);
    let is_itself = matches!(types::bare(parent), Type::Path(path)
        if path.path.segments.len() == 1
            && path.path.segments.iter().all(|s| s.ident == *ident || s.ident == "Self"));
    if is_itself && of_type {
        diagnostics
            .error(parent, "a class can't extend itself; name another error, or remove this");
    } else if is_itself {
        diagnostics.error(parent, "a variant extends its enum already; remove this");
    } else if types::mentions(parent, |name| types::is_parameter(name, generics)) {
        diagnostics.error(
            parent,
            "a parent can't depend on a type parameter, as all instances of a type share one \
             class; name any one instance, as in `#[named(extends = Parent<u8>)]`",
        );
    }
}

fn check_message(input: &Input<'_>, case: &Case<'_>, diagnostics: &mut Diagnostics) {
    match &case.message {
        Some(Message::Transparent(keyword)) => {
            if case.fields.len() != 1 {
                diagnostics.error(
                    keyword,
                    "`transparent` needs exactly one field to forward to; write a message instead",
                );
            }
            for field in &case.fields {
                if let Some(source) = field.attrs.source {
                    diagnostics.error(
                        source,
                        "a transparent error forwards its field's source; remove `#[source]`",
                    );
                }
                if let Some(base) = field.attrs.options.base.key() {
                    diagnostics.error(
                        base,
                        "a `base` field gives its message already; remove `#[error(transparent)]`",
                    );
                }
            }
        }
        None if input.derives_display && case.base().is_none() => {
            diagnostics.error(case.variant, "this variant has no message; add `#[error(\"..\")]`");
        }
        _ => {}
    }
}

fn check_base(case: &Case<'_>, diagnostics: &mut Diagnostics) {
    let Some(base) = case.base() else { return };
    let name = |ty: &Type| types::last_segment(ty).map(|segment| segment.ident.to_string());
    if let Some(parent) =
        case.class.options.extends.value().filter(|it| name(it) != name(base.unboxed()))
    {
        diagnostics.error(parent, "the `base` field is the parent already; remove this `extends`");
    }
    if let Some(source) = base.attrs.source {
        diagnostics.error(source, "a `base` field gives its own source; remove `#[source]`");
    }
    if base.is_optional() {
        diagnostics.error(base.ty, "a `base` field must always be there; remove the `Option`");
    }
}

fn check_roles_are_unique(case: &Case<'_>, diagnostics: &mut Diagnostics) {
    let mut only_one =
        |role: &str, mark: &dyn Fn(&Field<'_>) -> Option<proc_macro2::TokenStream>| {
            for extra in case.fields.iter().filter_map(mark).skip(1) {
                diagnostics
                    .error(extra, format!("only one field can be `{role}`; remove this one"));
            }
        };
    only_one("#[source]", &|field| field.attrs.source.map(ToTokens::to_token_stream));
    only_one("#[from]", &|field| field.attrs.from.map(ToTokens::to_token_stream));
    only_one("#[backtrace]", &|field| field.attrs.backtrace.map(ToTokens::to_token_stream));
    let mut seen = BTreeSet::new();
    for options in case.fields.iter().map(|field| &field.attrs.options) {
        let roles = options.base.key().into_iter().chain(options.source_code.key());
        for role in roles.chain(options.settings()).filter(|role| !seen.insert(role.to_string())) {
            diagnostics.error(role, format!("only one field can be `{role}`; remove this one"));
        }
    }
}

fn check_source(case: &Case<'_>, diagnostics: &mut Diagnostics) {
    if let Some(source) = case.source().filter(|source| types::borrows(source.ty)) {
        diagnostics.error(
            source.ty,
            "a source can't borrow, as `Error::source` needs `'static`; store an owned error",
        );
    }
    let Some(from) = case.converted() else { return };
    let backtrace = case.backtrace().map(|field| field.index);
    let is_unfilled =
        |field: &&Field<'_>| field.attrs.from.is_none() && Some(field.index) != backtrace;
    if let Some(unfilled) = case.fields.iter().find(is_unfilled) {
        let message = format!(
            "`From` has no value for the field `{}`; use `#[source]` in place of `#[from]`",
            unfilled.name
        );
        diagnostics.error(from.attrs.from, message);
    }
}

fn check_conversion_target(case: &Case<'_>, diagnostics: &mut Diagnostics) {
    let from = case.class.options.from.key();
    if let Some(from) = from.filter(|_| case.conversion_target().is_none()) {
        diagnostics
            .error(from, "`from(..)` needs exactly one field to convert into, besides a backtrace");
    }
}

/// Checks a variant against its enum's `require(..)`. A transparent one has the settings of its inner error.
fn check_required(input: &Input<'_>, case: &Case<'_>, diagnostics: &mut Diagnostics) {
    let required = input.options().and_then(|options| options.require.value());
    let (Some(required), None) = (required, case.transparent()) else { return };
    let missing: Vec<&str> =
        required.iter().filter(|it| !case.sets(**it)).map(|it| it.name()).collect();
    if !missing.is_empty() {
        let examples: Vec<String> = missing.iter().copied().map(ClassOptions::example).collect();
        let message = format!(
            "the enum requires each variant to set `{}`; add that here, as in `#[named({})]`",
            missing.join("` and `"),
            examples.join(", "),
        );
        diagnostics.error(case.variant, message);
    }
}

fn check_field(field: &Field<'_>, diagnostics: &mut Diagnostics) {
    let options = &field.attrs.options;
    if let Some(log) = options.log.key().filter(|_| options.public.is_set()) {
        diagnostics.error(log, "a `public` field goes to logs already; keep one of the two");
    }
    if let Some(serialize) =
        options.serialize.key().filter(|_| !options.public.is_set() && !options.log.is_set())
    {
        diagnostics.error(serialize, "`serialize` says how a field is sent; add `public` or `log`");
    }
    if let Some(source_code) = options.source_code.key().filter(|_| options.is_reported()) {
        diagnostics.error(
            source_code,
            "source text goes to no client or log; remove `public`, `log` or `header`",
        );
    }
    if let Some(boxed) = options.boxed.key() {
        if field.attrs.from.is_none() {
            diagnostics.error(boxed, "`boxed` adds a conversion to `#[from]`; add that too");
        } else if types::argument_of(field.required(), &["Box"])
            .is_none_or(|inner| matches!(types::bare(inner), Type::TraitObject(_)))
        {
            diagnostics.error(
                field.ty,
                "`boxed` needs a `Box<E>` of one error type; use one, or remove `boxed`",
            );
        }
    }
}

fn check_ids_are_unique(input: &Input<'_>, diagnostics: &mut Diagnostics) {
    let mut seen = BTreeSet::new();
    for class in input.classes() {
        let id = class.identity.id();
        if !seen.insert(id.clone()) {
            let message = format!("two classes here have the id `{id}`; give each its own name");
            diagnostics.error(class.options.name.key().unwrap_or(&input.item.ident), message);
        }
    }
}

fn check_conversions_are_unique(input: &Input<'_>, diagnostics: &mut Diagnostics) {
    let mut seen = BTreeSet::new();
    for field in input.cases.iter().filter_map(Case::converted) {
        if !seen.insert(field.required().to_token_stream().to_string()) {
            diagnostics.error(
                field.attrs.from,
                "another variant converts from this type already; use `#[source]` for one of them",
            );
        }
    }
    for listed in input.cases.iter().flat_map(|case| case.class.options.conversions()) {
        if !seen.insert(listed.from.to_token_stream().to_string()) {
            diagnostics
                .error(&listed.from, "there is a conversion from this type already; keep one");
        }
    }
}
