//! A system whose libraries we can't list. Its frames have addresses in place of offsets.

use std::convert::Infallible;
use std::path::PathBuf;
use std::string::String;

/// There is never one.
pub(crate) struct Library<'a>(&'a Infallible);

pub(super) fn each(_: &mut dyn FnMut(&Library<'_>)) {}

impl Library<'_> {
    pub(crate) fn path(&self) -> PathBuf {
        match *self.0 {}
    }

    pub(crate) fn bias(&self) -> usize {
        match *self.0 {}
    }

    pub(crate) fn holds(&self, _: usize) -> bool {
        match *self.0 {}
    }

    pub(crate) fn build_id(&self) -> Option<String> {
        match *self.0 {}
    }
}
