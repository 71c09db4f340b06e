//! The values of the fields marked `public` or `log`.
//!
//! Generated code is the same under every set of features, so these types always exist. Only the
//! wire formats read them.

#[cfg(feature = "serde")]
use super::{
    parts::{Instance, Parts},
    search::Gap,
};
use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Display;

#[derive(Debug, Default)]
#[doc(hidden)]
pub struct Fields {
    pub(crate) public: Vec<(Cow<'static, str>, Value)>,
    pub(crate) log: Vec<(Cow<'static, str>, Value)>,
}

#[doc(hidden)]
impl Fields {
    pub fn push(&mut self, name: &'static str, is_public: bool, value: Value) {
        if is_public { &mut self.public } else { &mut self.log }.push((name.into(), value));
    }
}

#[derive(Debug)]
#[doc(hidden)]
pub enum Value {
    Null,
    /// An integer or a bool, as it displays.
    Exact(String),
    Float(String),
    Text(String),
    List(Vec<Value>),
    #[cfg(feature = "serde")]
    Json(serde_json::Value),
}

#[doc(hidden)]
impl Value {
    pub fn of<T: Display + ?Sized>(value: &T) -> Self {
        let text = crate::text::of(&value);
        typed(text, super::cast::erased_type_id::<T>())
    }

    pub fn list<L: IntoIterator>(list: L, each: impl FnMut(L::Item) -> Self) -> Self {
        Self::List(list.into_iter().map(each).collect())
    }

    #[cfg(feature = "serde")]
    pub fn serialize<T: serde::Serialize + ?Sized>(value: &T) -> Self {
        serde_json::to_value(value).map_or_else(|_| Self::of("(its Serialize failed)"), Self::Json)
    }
}

/// Goes by `TypeId`, not by a trait, so that an alias or a type parameter keeps its JSON type too.
fn typed(text: String, id: core::any::TypeId) -> Value {
    use core::any::TypeId;
    use core::num::NonZero;

    macro_rules! is_integer {
        ($($int:ty)*) => { $(id == TypeId::of::<$int>() || id == TypeId::of::<NonZero<$int>>())||* };
    }
    if id == TypeId::of::<f32>() || id == TypeId::of::<f64>() {
        Value::Float(text)
    } else if id == TypeId::of::<bool>()
        || is_integer!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize)
    {
        Value::Exact(text)
    } else {
        Value::Text(text)
    }
}

/// Collects the fields of every layer.
#[cfg(feature = "serde")]
impl super::visitor::Visitor for Fields {
    fn visit(&mut self, named: &dyn Instance, _: &Parts<'_, '_>, _: Gap) -> bool {
        named.__fields(self);
        true
    }
}
