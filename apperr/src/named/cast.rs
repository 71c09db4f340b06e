//! Gets from a `dyn Error` back to a named type, even one that borrows.

#![expect(unsafe_code, reason = "lifetimes are erased; see each proof")]

use super::parts::Instance;
use alloc::boxed::Box;
use alloc::sync::Arc;
use core::any::TypeId;
use core::error::Error;
use core::marker::PhantomData;
use core::mem;

/// Downcasts to one named type, which it remembers without borrowing from any value.
#[cfg(feature = "std")]
#[derive(Clone, Copy)]
pub(crate) struct Caster(
    for<'a> fn(&'a (dyn Error + 'static)) -> Option<&'a (dyn Instance + 'static)>,
);

#[cfg(feature = "std")]
impl Caster {
    #[inline]
    pub(crate) fn of<T: Instance + Error>() -> Self {
        Self(cast_to::<T>)
    }

    /// The value that `error` is, or holds behind one of std's wrappers.
    #[inline]
    pub(crate) fn cast<'a, 'v>(
        self,
        error: &'a (dyn Error + 'v),
    ) -> Option<&'a (dyn Instance + 'v)> {
        // SAFETY: This module keeps nothing, and calls no code of the user's. What it finds is part of
        // `error`, and so outlives `'v`, which is all that the result claims.
        let error = unsafe { unbounded(error) };
        self.0(error).or_else(|| self.cast_inside(error))
    }

    #[inline(never)]
    fn cast_inside<'a>(
        self,
        error: &'a (dyn Error + 'static),
    ) -> Option<&'a (dyn Instance + 'static)> {
        opened(error).find_map(self.0)
    }
}

#[cfg(feature = "std")]
#[cfg_attr(not(debug_assertions), inline(always))]
fn cast_to<'a, T: Instance + Error>(
    error: &'a (dyn Error + 'static),
) -> Option<&'a (dyn Instance + 'static)> {
    // SAFETY: Only lifetimes change, and the object holds no data that could dangle. If `T` borrows,
    // `cast` now runs as if for `T` with `'static` lifetimes, which is the same code. It makes no
    // `T`: it only finds one inside `error`.
    unsafe { mem::transmute::<&dyn Cast, &'static dyn Cast>(&PhantomData::<T>) }.cast(error)
}

#[cfg(feature = "std")]
trait Cast {
    fn cast<'a>(&self, error: &'a (dyn Error + 'static)) -> Option<&'a (dyn Instance + 'static)>
    where
        Self: 'static;
}

#[cfg(feature = "std")]
impl<T: Instance + Error> Cast for PhantomData<T> {
    #[inline]
    fn cast<'a>(&self, error: &'a (dyn Error + 'static)) -> Option<&'a (dyn Instance + 'static)>
    where
        Self: 'static,
    {
        Some(behind_a_pointer::<T>(error)?)
    }
}

/// Whether `error` is an `io::Error` that is only a code or a kind.
#[cfg(feature = "std")]
#[inline]
pub(crate) fn is_bare_io(error: &dyn Error) -> bool {
    // SAFETY: Only a `bool` comes of it, and no code of the user's is called.
    let error = unsafe { unbounded(error) };
    error.downcast_ref::<std::io::Error>().is_some_and(|io| io.get_ref().is_none())
}

/// Lets an error that may borrow be asked for its type.
///
/// # Safety
///
/// Nothing may rely on the result being `'static`.
#[cfg(feature = "std")]
#[inline]
unsafe fn unbounded<'a>(error: &'a (dyn Error + '_)) -> &'a (dyn Error + 'static) {
    // SAFETY: Only the object's lifetime bound changes, and the caller answers for that.
    unsafe { mem::transmute::<&'a (dyn Error + '_), &'a (dyn Error + 'static)>(error) }
}

/// `named`, if it is a `T`.
pub(crate) fn itself<T: 'static>(named: &(impl Instance + ?Sized + 'static)) -> Option<&T> {
    let value = core::ptr::from_ref(named).cast::<T>();
    // SAFETY: `__type_id` is that of the value's own type, as only this crate can implement it. So
    // the pointer is to a `T`, which stays borrowed for as long as `named` does.
    (named.__type_id() == TypeId::of::<T>()).then(|| unsafe { &*value })
}

/// The `T` that `error` is, or holds behind a `Box`, an `Arc` or an `io::Error`.
pub(crate) fn held<'a, T: Error + 'static>(error: &'a (dyn Error + 'static)) -> Option<&'a T> {
    behind_a_pointer(error).or_else(|| opened(error).find_map(behind_a_pointer))
}

/// The `T` that `error` is, alone or in a `Box` or an `Arc`.
#[inline]
pub(crate) fn behind_a_pointer<'a, T: Error + 'static>(
    error: &'a (dyn Error + 'static),
) -> Option<&'a T> {
    // Every error type of a program has a copy of this, and closures would double its build time.
    if let Some(value) = error.downcast_ref::<T>() {
        Some(value)
    } else if let Some(boxed) = error.downcast_ref::<Box<T>>() {
        Some(boxed)
    } else {
        Some(error.downcast_ref::<Arc<T>>()?)
    }
}

/// The error inside `error`, if that is one of std's type-erasing wrappers, and so on inwards.
pub(crate) fn opened<'a>(
    error: &'a (dyn Error + 'static),
) -> impl Iterator<Item = &'a (dyn Error + 'static)> {
    core::iter::successors(open(error), |&error| open(error))
}

/// Whether `error` is of a type that [`opened`] looks into.
#[cfg(feature = "std")]
pub(crate) fn may_open(error: &(dyn Error + 'static)) -> bool {
    behind_a_pointer::<std::io::Error>(error).is_some() || open(error).is_some()
}

fn open<'a>(error: &'a (dyn Error + 'static)) -> Option<&'a (dyn Error + 'static)> {
    #[cfg(feature = "std")]
    if let Some(io) = behind_a_pointer::<std::io::Error>(error) {
        return Some(io.get_ref()?);
    }
    match error.downcast_ref::<Arc<dyn Error + Send + Sync>>() {
        Some(shared) => Some(&**shared),
        None => error.downcast_ref::<Arc<dyn Error>>().map(|shared| &**shared),
    }
}

/// `value`, if its type is one of the usual integers.
#[inline]
pub(crate) fn integer<T: ?Sized>(value: &T) -> Option<i128> {
    let (id, value) = (erased_type_id::<T>(), core::ptr::from_ref(value));
    macro_rules! read {
        ($($int:ty)*) => {$(
            if id == TypeId::of::<$int>() {
                // SAFETY: An integer type has no lifetimes to erase, so `T` is that very type.
                return unsafe { *value.cast::<$int>() }.try_into().ok();
            }
        )*};
    }
    read!(i16 i32 i64 u8 u16 u32 u64 usize);
    None
}

/// The `TypeId` of `T` with its lifetimes erased, by the same trick as [`Caster`].
#[inline]
pub(crate) fn erased_type_id<T: ?Sized>() -> TypeId {
    trait Identify {
        fn id(&self) -> TypeId
        where
            Self: 'static;
    }

    impl<T: ?Sized> Identify for PhantomData<T> {
        #[inline]
        fn id(&self) -> TypeId
        where
            Self: 'static,
        {
            TypeId::of::<T>()
        }
    }

    // SAFETY: Only lifetimes change, the object holds no data, and `id` touches no value of `T`.
    unsafe { mem::transmute::<&dyn Identify, &'static dyn Identify>(&PhantomData::<T>) }.id()
}
