//! Every class in a binary, and what can be made from that list.

mod markdown;
mod openapi;
pub(crate) mod responses;
mod snapshot;
mod typescript;
#[cfg(feature = "utoipa")]
pub mod utoipa;
mod utoipa_types;

use crate::class::Class;
use crate::classes::InternalError;
use crate::named::fields::Shape;
use std::collections::HashMap;
use std::string::String;
use std::vec::Vec;
use std::{ptr, slice};

/// What the derive submits for each class.
#[doc(hidden)]
#[derive(Debug)]
pub struct Registration {
    pub class: &'static Class,
    pub docs: &'static [&'static str],
    pub public_fields: &'static [PublicField],
    pub embeds_parent: bool,
    pub status_varies: bool,
    pub is_transparent: bool,
    /// The class of a transparent field, if its type has one.
    pub wraps: Option<&'static Class>,
}

type PublicField = (&'static str, fn() -> Shape);

/// Filled in by the linker, so listing the classes costs a program nothing at start-up.
#[doc(hidden)]
#[linkme::distributed_slice]
pub static REGISTRATIONS: [Registration];

/// Lists every class that is linked into the program, sorted by id.
///
/// That includes variants, generic types and other crates' classes. A crate that the program never
/// names is not linked; `use that_crate as _;` is enough.
///
/// ```
/// let catalog = apperr::catalog();
/// let entry = catalog.entries().iter().find(|entry| entry.class().name() == "InvalidItemError");
/// assert_eq!(entry.unwrap().public_fields(), ["item", "item_name"]);
/// ```
#[must_use]
pub fn catalog() -> Catalog {
    let registrations = || REGISTRATIONS.iter();
    let by_class: HashMap<*const Class, &Registration> =
        registrations().map(|it| (ptr::from_ref(it.class), it)).collect();
    let base = |child: &&Registration| {
        by_class.get(&ptr::from_ref(child.class.parent().filter(|_| child.embeds_parent)?)).copied()
    };

    let entry = |registration: &'static Registration| {
        let embedded = || std::iter::successors(Some(registration), base);
        // The sort is stable, so a child's field is the one that stays.
        let mut fields: Vec<PublicField> =
            embedded().flat_map(|it| it.public_fields).copied().collect();
        fields.sort_by_key(|field| field.0);
        fields.dedup_by_key(|field| field.0);
        let (public_fields, shapes) =
            fields.into_iter().map(|(name, shape)| (name, shape())).unzip();
        let (class, own) = (registration.class, &registration.class.own);
        let status_varies = embedded()
            .find(|it| it.status_varies || it.class.own.status.is_some())
            .is_some_and(|it| it.status_varies)
            || (registration.is_transparent
                && own.sets_name
                && !own.sets_parent
                && own.status.is_none());
        CatalogEntry {
            class,
            doc: doc(registration.docs),
            public_fields,
            shapes,
            status_varies,
            is_transparent: registration.is_transparent,
            wraps: registration.wraps,
        }
    };
    let mut entries: Vec<CatalogEntry> = registrations().map(entry).collect();
    entries.sort_by(|a, b| a.sort_key().cmp(&b.sort_key()));
    Catalog { entries }
}

/// Joins the lines of a doc comment, without the space that follows each `///`.
fn doc(attributes: &[&str]) -> String {
    let lines = attributes.iter().flat_map(|text| text.split('\n'));
    let lines: Vec<&str> =
        lines.map(|line| line.strip_prefix(' ').unwrap_or(line).trim_end()).collect();
    lines.join("\n").trim().into()
}

/// The classes of a program, from [`catalog`].
#[derive(Clone, Debug)]
pub struct Catalog {
    entries: Vec<CatalogEntry>,
}

impl Catalog {
    /// The classes, sorted by id.
    #[must_use]
    pub fn entries(&self) -> &[CatalogEntry] {
        &self.entries
    }

    /// Keeps only the classes that pass `keep`, as to export one namespace.
    ///
    /// ```
    /// let ours = apperr::catalog().filter(|entry| entry.class().id().starts_with("shop."));
    /// assert!(ours.entries().is_empty());
    /// ```
    #[must_use]
    pub fn filter(mut self, keep: impl FnMut(&CatalogEntry) -> bool) -> Self {
        self.entries.retain(keep);
        self
    }

    /// The classes that a problem can name, one for each id.
    fn for_clients(&self) -> Vec<&CatalogEntry> {
        let mut entries: Vec<&CatalogEntry> =
            self.entries.iter().filter(|it| it.is_exposed()).collect();
        entries.dedup_by_key(|entry| entry.class.id());
        entries
    }
}

impl<'a> IntoIterator for &'a Catalog {
    type Item = &'a CatalogEntry;
    type IntoIter = slice::Iter<'a, CatalogEntry>;

    fn into_iter(self) -> Self::IntoIter {
        self.entries.iter()
    }
}

/// One class of a [`Catalog`].
#[derive(Clone, Debug)]
pub struct CatalogEntry {
    class: &'static Class,
    doc: String,
    public_fields: Vec<&'static str>,
    /// The JSON type of each of those.
    shapes: Vec<Shape>,
    is_transparent: bool,
    /// The class of a transparent field, if its type has one.
    wraps: Option<&'static Class>,
    /// Whether each value decides its own status.
    status_varies: bool,
}

impl CatalogEntry {
    /// The class, which has the id, parent, code, status and flags.
    #[must_use]
    pub fn class(&self) -> &'static Class {
        self.class
    }

    /// The doc comment of the type or variant.
    #[must_use]
    pub fn doc(&self) -> &str {
        &self.doc
    }

    /// The names of the `public` fields, those of a `base` included, sorted.
    #[must_use]
    pub fn public_fields(&self) -> &[&'static str] {
        &self.public_fields
    }

    /// Whether a client can ever be given a problem of this very class.
    #[must_use]
    pub fn is_exposed(&self) -> bool {
        let settings = &self.class.settings;
        self.class.is_exposed()
            || (self.status_varies && settings.operational && !settings.private)
            || self.is_opaque()
    }

    fn fields(&self) -> impl Iterator<Item = (&'static str, Shape)> {
        self.public_fields.iter().copied().zip(self.shapes.iter().copied())
    }

    /// Whether this is the class that every opaque error is shown as.
    fn is_opaque(&self) -> bool {
        self.class == Class::of::<InternalError>()
    }

    /// The status of every problem of this class, if they all have the same.
    fn fixed_status(&self) -> Option<u16> {
        (!self.status_varies && !self.is_opaque()).then_some(self.class.status())
    }

    /// Classes that share an id still sort the same way in every build.
    fn sort_key(&self) -> impl Ord {
        (self.class.id(), self.class.code(), self.class.status(), &self.doc, &self.public_fields)
    }
}
