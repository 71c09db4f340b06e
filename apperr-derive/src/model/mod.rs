//! Stage 2: one description of the type. A struct is an enum of one case.

mod annotations;
pub(crate) mod message;
pub(crate) mod naming;
pub(crate) mod types;

use crate::diagnostics::Diagnostics;
use crate::parse::conversions::Conversion;
use crate::parse::options::{ClassOptions, FieldOptions, Slot};
use crate::parse::values::Required;
use crate::parse::{Attrs, ErrorAttr, Site};
use annotations::Annotations;
use message::Message;
use naming::Identity;
use proc_macro2::{Ident, Span};
use syn::ext::IdentExt;
use syn::{Data, DeriveInput, Member, Type};

pub(crate) struct Input<'a> {
    pub(crate) item: &'a DeriveInput,
    /// The class of an enum as a whole. A struct has only the class of its one case.
    pub(crate) enum_class: Option<Class<'a>>,
    pub(crate) cases: Vec<Case<'a>>,
    /// False where the user writes `Display` by hand.
    pub(crate) derives_display: bool,
    /// Whether it has attributes of miette's derive.
    pub(crate) may_be_a_diagnostic: bool,
}

/// What a struct, an enum or a variant says about its class.
pub(crate) struct Class<'a> {
    pub(crate) identity: Identity,
    pub(crate) options: ClassOptions,
    pub(crate) docs: Vec<&'a syn::Expr>,
}

/// A struct, or one variant.
pub(crate) struct Case<'a> {
    pub(crate) variant: Option<&'a Ident>,
    pub(crate) class: Class<'a>,
    pub(crate) message: Option<Message>,
    pub(crate) annotations: Annotations,
    pub(crate) fields: Vec<Field<'a>>,
}

pub(crate) struct Field<'a> {
    pub(crate) index: usize,
    pub(crate) member: Member,
    /// The name without `r#`, or the index.
    pub(crate) name: String,
    pub(crate) ty: &'a Type,
    pub(crate) attrs: Attrs<'a, FieldOptions>,
}

impl<'a> Input<'a> {
    pub(crate) fn new(item: &'a DeriveInput, diagnostics: &mut Diagnostics) -> Self {
        let site = if matches!(item.data, Data::Enum(_)) { Site::Enum } else { Site::Struct };
        let Attrs { error, options, docs, .. } =
            Attrs::<ClassOptions>::parse(&item.attrs, site, diagnostics);
        let identity = Identity::of_type(&item.ident, &options, diagnostics);
        let class = Class { identity, options, docs };
        let has_own_message = error.is_some();

        let (enum_class, cases) = match &item.data {
            Data::Struct(data) => {
                (None, vec![Case::new(None, class, None, error, &data.fields, diagnostics)])
            }
            Data::Enum(data) => {
                let case = |variant: &'a syn::Variant| {
                    let attrs =
                        Attrs::<ClassOptions>::parse(&variant.attrs, Site::Variant, diagnostics);
                    let identity = class.identity.of_variant(&variant.ident, &attrs.options);
                    let own = Class { identity, options: attrs.options, docs: attrs.docs };
                    let error = attrs.error.or_else(|| error.clone());
                    let (ident, of_enum) = (Some(&variant.ident), Some(&class.options));
                    Case::new(ident, own, of_enum, error, &variant.fields, diagnostics)
                };
                let cases = data.variants.iter().map(case).collect();
                (Some(class), cases)
            }
            Data::Union(data) => {
                diagnostics.error(data.union_token, "a union can't be an error; use an enum");
                (Some(class), Vec::new())
            }
        };

        // As in thiserror, a transparent variant alone doesn't rule out a hand-written `Display`.
        let derives_display = has_own_message
            || cases.iter().any(|case| case.message.is_some() && case.transparent().is_none())
            || cases.iter().all(|case| case.message.is_some() || case.base().is_some());
        let may_be_a_diagnostic = annotations::has_miette_attributes(item);
        Self { item, enum_class, cases, derives_display, may_be_a_diagnostic }
    }

    /// Each entry of a `from(..)` that has a rule, with its case. The runtime knows a rule by its place here.
    pub(crate) fn rules(&self) -> impl Iterator<Item = (&Case<'a>, &Conversion)> {
        let listed = self.cases.iter().flat_map(|case| {
            case.class.options.conversions().iter().map(move |listed| (case, listed))
        });
        listed.filter(|(_, listed)| listed.rule.is_some())
    }

    /// The options of the struct, or of the enum as a whole.
    pub(crate) fn options(&self) -> Option<&ClassOptions> {
        Some(&self.classes().next()?.options)
    }

    /// The class of the type itself, then those of its variants.
    pub(crate) fn classes(&self) -> impl Iterator<Item = &Class<'a>> {
        self.enum_class.iter().chain(self.cases.iter().map(|case| &case.class))
    }
}

impl<'a> Case<'a> {
    fn new(
        variant: Option<&'a Ident>,
        class: Class<'a>,
        of_enum: Option<&ClassOptions>,
        error: Option<ErrorAttr>,
        fields: &'a syn::Fields,
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let field = |(index, (field, member)): (usize, (&'a syn::Field, Member))| Field {
            index,
            name: field.ident.as_ref().map_or_else(|| index.to_string(), |i| i.unraw().to_string()),
            member,
            ty: &field.ty,
            attrs: Attrs::parse(&field.attrs, Site::Field, diagnostics),
        };
        let fields: Vec<Field<'a>> =
            fields.iter().zip(fields.members()).enumerate().map(field).collect();
        let message = error.map(|error| Message::new(error, &fields, diagnostics));
        let annotations = Annotations::new(&class.options, of_enum, &fields, diagnostics);
        Self { variant, class, message, annotations, fields }
    }

    /// The first field that has the given `#[named(..)]` option.
    pub(crate) fn marked<T>(&self, option: fn(&FieldOptions) -> &Slot<T>) -> Option<&Field<'a>> {
        self.fields.iter().find(|field| option(&field.attrs.options).is_set())
    }

    /// Whether the case itself gives `option` a value: by an attribute, a field or a parent of its own.
    pub(crate) fn sets(&self, option: Required) -> bool {
        let (own, has_parent) = (&self.class.options, self.parent().is_some());
        let by_field = |option: fn(&FieldOptions) -> &Slot<()>| self.marked(option).is_some();
        match option {
            Required::Extends => own.extends.is_set() || has_parent,
            Required::Name => own.name.is_set(),
            Required::Code => own.code.is_set(),
            Required::Status => own.status.is_set() || by_field(|it| &it.status) || has_parent,
            Required::ExitCode => own.exit_code.is_set() || by_field(|it| &it.exit_code),
            Required::GrpcCode => own.grpc_code.is_set(),
            Required::Operational => {
                own.operational.is_set() || by_field(|it| &it.operational) || has_parent
            }
            Required::Retryable => {
                own.retryable.is_set() || by_field(|it| &it.retryable) || has_parent
            }
            Required::Help => own.help.is_set(),
            Required::Public => own.public.is_set(),
        }
    }

    pub(crate) fn base(&self) -> Option<&Field<'a>> {
        self.marked(|options| &options.base)
    }

    /// The field that `#[error(transparent)]` forwards to.
    pub(crate) fn transparent(&self) -> Option<&Field<'a>> {
        self.fields.first().filter(|_| matches!(self.message, Some(Message::Transparent(_))))
    }

    /// The field marked `#[from]`.
    pub(crate) fn converted(&self) -> Option<&Field<'a>> {
        self.fields.iter().find(|field| field.attrs.from.is_some())
    }

    /// The field that `from(..)` converts into: the only one besides a backtrace.
    pub(crate) fn conversion_target(&self) -> Option<&Field<'a>> {
        let backtrace = self.backtrace().map(|field| field.index);
        let mut others = self.fields.iter().filter(|field| Some(field.index) != backtrace);
        others.next().filter(|_| others.next().is_none())
    }

    /// The field that `source()` returns.
    pub(crate) fn source(&self) -> Option<&Field<'a>> {
        let marked = self.fields.iter().find(|field| field.attrs.source.is_some());
        // As in thiserror, `r#source` is how to have a field of that name that isn't one.
        let is_source =
            |field: &&Field<'a>| matches!(&field.member, Member::Named(name) if name == "source");
        let named = || self.fields.iter().find(is_source);
        // `from(..)` makes its field a source, as `#[from]` does.
        let listed = || {
            let mut fields = self.fields.iter().filter(|_| self.class.options.from.is_set());
            fields.find(|field| !types::is_backtrace(field.ty))
        };
        let source = marked.or_else(|| self.converted()).or_else(named).or_else(listed);
        source.filter(|field| self.transparent().is_none() && !field.attrs.options.base.is_set())
    }

    /// Whether nothing but its name makes `source` the source.
    pub(crate) fn is_source_by_its_name(&self, source: &Field<'_>) -> bool {
        source.attrs.source.is_none()
            && source.attrs.from.is_none()
            && !self.class.options.from.is_set()
    }

    /// The field that holds a backtrace. On a source, `#[backtrace]` only asks to share the
    /// source's, which a chain always does.
    pub(crate) fn backtrace(&self) -> Option<&Field<'a>> {
        let inner = [self.source(), self.transparent(), self.base()];
        let is_own = |field: &&Field<'a>| inner.iter().flatten().all(|i| i.index != field.index);
        let own = || self.fields.iter().filter(is_own);
        let marked = own().find(|field| field.attrs.backtrace.is_some());
        marked.or_else(|| own().find(|field| types::is_backtrace(field.ty)))
    }

    /// The parent that the case names itself, through `extends` or a `base` field.
    pub(crate) fn parent(&self) -> Option<&Type> {
        self.class.options.extends.value().or_else(|| self.base().map(Field::unboxed))
    }

    /// Whether the message may show `field`. One that is taken from the field, or written by hand, may.
    pub(crate) fn may_quote(&self, field: &Field<'_>) -> bool {
        match &self.message {
            Some(Message::Literal(_)) => false,
            Some(Message::Format(format)) => {
                format.needs_scope || format.uses.iter().any(|used| used.field == field.index)
            }
            _ => true,
        }
    }

    /// Whether it has a hint, a label or source text.
    pub(crate) fn is_annotated(&self) -> bool {
        self.annotations.hint.is_some()
            || self.marked(|options| &options.hint).is_some()
            || self.marked(|options| &options.label).is_some()
            || self.marked(|options| &options.source_code).is_some()
    }

    /// The fields that go to clients, headers or logs.
    pub(crate) fn reported(&self) -> impl Iterator<Item = &Field<'a>> {
        self.fields.iter().filter(|field| field.attrs.options.is_reported())
    }
}

impl Field<'_> {
    /// The local that generated code binds this field to. No token of the user's can name it.
    pub(crate) fn binding(&self) -> Ident {
        Ident::new(&format!("__field{}", self.index), Span::mixed_site())
    }

    /// The field's type without an outer `Option`.
    pub(crate) fn required(&self) -> &Type {
        types::argument_of(self.ty, &["Option"]).unwrap_or(self.ty)
    }

    /// The field's type without an outer `Box`.
    pub(crate) fn unboxed(&self) -> &Type {
        types::argument_of(self.ty, &["Box"]).unwrap_or(self.ty)
    }

    pub(crate) fn is_optional(&self) -> bool {
        types::argument_of(self.ty, &["Option"]).is_some()
    }
}
