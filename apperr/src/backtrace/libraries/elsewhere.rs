//! Lists the libraries with findshlibs.

use findshlibs::{Avma, Segment, SharedLibrary, TargetSharedLibrary};
use std::path::PathBuf;
use std::string::{String, ToString};

pub(crate) struct Library<'a, 'b> {
    inner: &'a TargetSharedLibrary<'b>,
}

/// Visits the executable, and then each library.
pub(crate) fn each(visit: &mut dyn FnMut(&Library<'_, '_>)) {
    TargetSharedLibrary::each(|inner| visit(&Library { inner }));
}

impl Library<'_, '_> {
    pub(crate) fn path(&self) -> PathBuf {
        self.inner.name().into()
    }

    /// What the loader added to the addresses in the file.
    pub(crate) fn bias(&self) -> usize {
        self.inner.virtual_memory_bias().0
    }

    pub(crate) fn holds(&self, address: usize) -> bool {
        self.inner.segments().any(|it| it.is_load() && it.contains_avma(self.inner, Avma(address)))
    }

    pub(crate) fn build_id(&self) -> Option<String> {
        self.inner.id().map(|id| id.to_string())
    }
}
