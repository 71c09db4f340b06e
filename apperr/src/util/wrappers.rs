//! Sees through the wrappers of std that are errors themselves: `Box`, `Arc` and `io::Error`.

use alloc::boxed::Box;
use alloc::sync::Arc;
use core::error::Error as StdError;

/// The `T` that `error` is, or holds behind a `Box`, an `Arc` or an `io::Error`.
pub(crate) fn held<'a, T: StdError + 'static>(
    error: &'a (dyn StdError + 'static),
) -> Option<&'a T> {
    behind_a_pointer(error).or_else(|| opened(error).find_map(behind_a_pointer))
}

/// The `T` that `error` is, alone or in a `Box` or an `Arc`.
#[inline]
pub(crate) fn behind_a_pointer<'a, T: StdError + 'static>(
    error: &'a (dyn StdError + 'static),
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

/// As [`behind_a_pointer`], for a caller that has ruled out a bare `T`.
#[cfg(any(feature = "actix", feature = "axum"))]
#[inline]
pub(crate) fn pointed_at<'a, T: StdError + 'static>(
    error: &'a (dyn StdError + 'static),
) -> Option<&'a T> {
    match error.downcast_ref::<Box<T>>() {
        Some(boxed) => Some(boxed),
        None => Some(error.downcast_ref::<Arc<T>>()?),
    }
}

/// The error inside `error`, if that is one of std's type-erasing wrappers, and so on inwards.
pub(crate) fn opened<'a>(
    error: &'a (dyn StdError + 'static),
) -> impl Iterator<Item = &'a (dyn StdError + 'static)> {
    core::iter::successors(open(error), |&error| open(error))
}

/// One step of [`opened`].
pub(crate) fn open<'a>(
    error: &'a (dyn StdError + 'static),
) -> Option<&'a (dyn StdError + 'static)> {
    #[cfg(feature = "std")]
    if let Some(io) = behind_a_pointer::<std::io::Error>(error) {
        return Some(io.get_ref()?);
    }
    match error.downcast_ref::<Arc<dyn StdError + Send + Sync>>() {
        Some(shared) => Some(&**shared),
        None => error.downcast_ref::<Arc<dyn StdError>>().map(|shared| &**shared),
    }
}
