//! The values of the fields marked `public`, `log` or `header`, or else a value's hints and labels.
//!
//! One method gives either, so that a type with no hints or labels has no code or vtable entry for them.
//!
//! Generated code is the same under every set of features, so these types always exist. Only the
//! wire formats read them.

use crate::text;
use crate::tools::annotation::Annotations;
use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;
use core::any::TypeId;
use core::fmt::Display;
use core::num::NonZero;

pub(crate) type Field = (Cow<'static, str>, Value);

#[derive(Debug, Default)]
#[doc(hidden)]
pub struct Fields {
    pub(crate) public: Vec<Field>,
    pub(crate) log: Vec<Field>,
    pub(crate) headers: Vec<(String, String)>,
    /// `Some` if the caller wants these too. A problem doesn't, so they are not formatted for a client.
    pub(crate) annotations: Option<Annotations>,
}

#[doc(hidden)]
impl Fields {
    #[inline]
    pub fn annotations(&mut self) -> Option<&mut Annotations> {
        self.annotations.as_mut()
    }

    pub fn push(&mut self, name: &'static str, is_public: bool, value: Value) {
        let list = if is_public { &mut self.public } else { &mut self.log };
        list.push((name.into(), value));
    }

    /// Where a child and its `base` set one header, the child's field, which comes first, wins.
    pub fn header(&mut self, name: &'static str, value: Value) {
        if self.headers.iter().all(|(known, _)| known != name) {
            self.headers.extend(value.into_text().map(|text| (name.into(), text)));
        }
    }
}

/// A JSON value that needs no JSON crate, and no allocation for constant text.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(untagged))]
#[doc(hidden)]
pub enum Value {
    Null,
    Bool(bool),
    Unsigned(u64),
    Negative(i64),
    Float(f64),
    Text(Cow<'static, str>),
    List(Vec<Value>),
    #[cfg(feature = "serde")]
    #[serde(serialize_with = "as_object")]
    Object(Vec<Field>),
    #[cfg(feature = "serde")]
    Json(alloc::boxed::Box<serde_json::Value>),
}

#[doc(hidden)]
impl Value {
    #[inline]
    pub fn of<T: Display + ?Sized>(value: &T) -> Self {
        Self::parse(text::of(&value), Shape::of::<T>())
    }

    /// JSON has no NaN, and its readers would round a 128-bit integer. Those stay text.
    fn parse(text: String, shape: Shape) -> Self {
        let value = match shape {
            Shape::Bool => text.parse().ok().map(Self::Bool),
            Shape::Integer | Shape::WideInteger => {
                text.parse().map(Self::Unsigned).or_else(|_| text.parse().map(Self::Negative)).ok()
            }
            Shape::Float => text.parse().ok().filter(|it: &f64| it.is_finite()).map(Self::Float),
            _ => None,
        };
        value.unwrap_or(Self::Text(text.into()))
    }

    pub fn list<L: IntoIterator>(list: L, each: impl FnMut(L::Item) -> Self) -> Self {
        Self::List(list.into_iter().map(each).collect())
    }

    #[cfg(feature = "serde")]
    pub fn serialize<T: serde::Serialize + ?Sized>(value: &T) -> Self {
        let json = serde_json::to_value(value);
        json.map_or_else(|_| Self::of("(its Serialize failed)"), |json| Self::Json(json.into()))
    }

    /// A list has commas between its items, as in a header.
    fn into_text(self) -> Option<String> {
        match self {
            Self::Bool(flag) => Some(text::of(&flag)),
            Self::Unsigned(number) => Some(text::of(&number)),
            Self::Negative(number) => Some(text::of(&number)),
            Self::Float(number) => Some(text::of(&number)),
            Self::Text(text) => Some(text.into()),
            Self::List(items) => Some(
                items.into_iter().filter_map(Self::into_text).collect::<Vec<String>>().join(", "),
            ),
            _ => None,
        }
    }
}

/// Serialises fields as one object.
#[cfg(feature = "serde")]
fn as_object<S: serde::Serializer>(fields: &[Field], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(fields.iter().map(|(name, value)| (&**name, value)))
}

/// The JSON type that a field is sent as.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub enum Shape {
    Bool,
    Integer,
    /// An integer that is sent as text if it needs more than 64 bits.
    WideInteger,
    /// It is sent as text if it is not finite.
    Float,
    Text,
    Optional(fn() -> Shape),
    List(fn() -> Shape),
    /// It depends on a type parameter, or on a `Serialize`.
    Unknown,
}

#[doc(hidden)]
impl Shape {
    /// Goes by `TypeId`, not by a trait, so that an alias or a type parameter keeps its JSON type too.
    #[inline]
    pub fn of<T: ?Sized>() -> Self {
        let id = typeid::of::<T>();
        macro_rules! is_integer {
            ($($int:ty)*) => { $(id == TypeId::of::<$int>() || id == TypeId::of::<NonZero<$int>>())||* };
        }
        if id == TypeId::of::<bool>() {
            Self::Bool
        } else if id == TypeId::of::<f32>() || id == TypeId::of::<f64>() {
            Self::Float
        } else if is_integer!(i8 i16 i32 i64 isize u8 u16 u32 u64 usize) {
            Self::Integer
        } else if is_integer!(i128 u128) {
            Self::WideInteger
        } else {
            Self::Text
        }
    }
}
