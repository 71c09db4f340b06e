//! Looks for a class everywhere in an error, the members of aggregates included.

use super::contents::members;
use crate::error::Error;
use crate::named::NamedError;
use crate::named::part::{Part, Skipped};
use crate::named::walk_links::Links;
use crate::named::walk_parts::{self, Flow};
use std::collections::BTreeSet;
use std::vec::Vec;

/// An aggregate inside another crate's private wrapper can't be borrowed, so it is searched by recursion. This is
/// how many such wrappers, one inside the other, are followed.
const MAX_HIDDEN_DEPTH: usize = 32;

impl Error {
    /// Whether a `T` is anywhere in the error: the error itself, a cause, or a member of an aggregate, at any depth.
    ///
    /// ```
    /// use apperr::{AggregateError, Error, TimeoutError, err};
    ///
    /// let error = Error::from(AggregateError::new([err!("no quota"), TimeoutError::new().into()]));
    /// assert!(error.contains::<TimeoutError>() && !error.caused_by::<TimeoutError>());
    /// ```
    #[must_use]
    pub fn contains<T: NamedError>(&self) -> bool {
        let mut search = ClassSearch::default();
        search.run(std::slice::from_ref(self), Self::caused_by::<T>, 0);
        search.is_found
    }
}

#[derive(Default)]
struct ClassSearch {
    is_found: bool,
    /// The address of each list of members so far. Many aggregates may share one.
    seen: BTreeSet<usize>,
}

impl ClassSearch {
    fn run(&mut self, errors: &[Error], is_wanted: fn(&Error) -> bool, depth: usize) {
        let mut waiting: Vec<&Error> = errors.iter().collect();
        while let Some(error) = waiting.pop().filter(|_| !self.is_found) {
            self.is_found = is_wanted(error);
            for link in Links::of(&error.carrier) {
                walk_parts::visit_in_sight(link.found, &mut |_, part| {
                    waiting.extend(self.unseen_members(part));
                    within_the_link(part)
                });
                walk_parts::visit(link.found, self, move |search, _, part| {
                    let hidden = search.unseen_members(part);
                    if depth < MAX_HIDDEN_DEPTH {
                        search.run(hidden, is_wanted, depth + 1);
                    }
                    within_the_link(part)
                });
            }
        }
    }

    fn unseen_members<'a>(&mut self, part: &Part<'a, '_>) -> &'a [Error] {
        let members = members(part);
        if !members.is_empty() && self.seen.insert(members.as_ptr().addr()) { members } else { &[] }
    }
}

/// A walk of parts can go on into a cause, which has its own turn as a link.
fn within_the_link(part: &Part<'_, '_>) -> Flow {
    Flow::go_in_if(part.gap.skipped == Skipped::Nothing)
}
