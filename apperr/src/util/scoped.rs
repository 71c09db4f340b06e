//! Sets a thread-local for the length of a scope.

use std::cell::Cell;
use std::thread::LocalKey;

/// The old value comes back when the result is dropped, even by a panic.
#[inline]
pub(crate) fn set<T: Copy>(key: &'static LocalKey<Cell<T>>, value: T) -> impl Drop {
    struct Restore<T: Copy + 'static>(&'static LocalKey<Cell<T>>, T);

    impl<T: Copy> Drop for Restore<T> {
        #[inline]
        fn drop(&mut self) {
            self.0.set(self.1);
        }
    }
    Restore(key, key.replace(value))
}
