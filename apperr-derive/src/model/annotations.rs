//! The hints and labels of a struct or a variant.

use super::Field;
use super::message::Message;
use crate::diagnostics::Diagnostics;
use crate::parse::options::ClassOptions;
use syn::Attribute;

/// The attributes of miette's derive that give something that we print.
const OF_MIETTE: [&str; 6] =
    ["diagnostic", "diagnostic_source", "help", "label", "related", "source_code"];

#[derive(Default)]
pub(crate) struct Annotations {
    /// The text of `hint = ".."`.
    pub(crate) hint: Option<Message>,
    /// The index of each field marked `label`, and its text.
    pub(crate) labels: Vec<(usize, Message)>,
}

impl Annotations {
    /// A variant with no hint of its own has that of its enum, as with a message.
    pub(super) fn new(
        own: &ClassOptions,
        of_enum: Option<&ClassOptions>,
        fields: &[Field<'_>],
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let hint = own.hint.value().cloned().or_else(|| of_enum?.hint.value().cloned());
        let hint = hint.map(|hint| Message::new(hint, fields, diagnostics));
        let label = |field: &Field<'_>| {
            let text = field.attrs.options.label.value().cloned()?;
            Some((field.index, Message::new(text, fields, diagnostics)))
        };
        Self { hint, labels: fields.iter().filter_map(label).collect() }
    }
}

/// Whether the type may derive miette's `Diagnostic` too. A derive is not shown the others.
pub(super) fn has_miette_attributes(item: &syn::DeriveInput) -> bool {
    let any = |attrs: &[Attribute]| {
        attrs.iter().any(|attr| OF_MIETTE.iter().any(|name| attr.path().is_ident(name)))
    };
    let in_fields = |fields: &syn::Fields| fields.iter().any(|field| any(&field.attrs));
    any(&item.attrs)
        || match &item.data {
            syn::Data::Struct(data) => in_fields(&data.fields),
            syn::Data::Enum(data) => {
                data.variants.iter().any(|it| any(&it.attrs) || in_fields(&it.fields))
            }
            syn::Data::Union(_) => false,
        }
}
