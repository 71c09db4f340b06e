//! Keeps the traits on `Result` and `Option` from being implemented elsewhere, so that they can grow.

pub trait Sealed {}

impl<T, E> Sealed for Result<T, E> {}

impl<T> Sealed for Option<T> {}
