//! Puts the class of a link in its account.

use super::Classed;
use super::limits::Limits;
use crate::class::Class;
use crate::named::description::Description;
use std::borrow::Cow;
use std::iter;
use std::num::NonZeroU8;
use std::vec::Vec;

pub(super) fn of(description: &Description, limits: &Limits) -> Classed {
    let (identity, settings) = (description.identity(), description.settings());
    // Only the names of a class from another process have to be copied.
    let (name, code) = match identity {
        Some(remote) => {
            (Cow::from(remote.name.clone()), Cow::Owned(description.code(identity).into()))
        }
        None => (description.name(None).into(), description.code(None).into()),
    };
    Classed {
        name,
        code,
        lineage: lineage(description),
        status: settings.status,
        exit_code: NonZeroU8::new(settings.exit_code).filter(|code| code.get() > 1),
        operational: settings.operational,
        retryable: settings.retryable,
        retry_after: description.details.retry_after,
        help: description.help(identity).map(|help| limits.text(&help)),
        upstream: description.is_upstream(),
    }
}

/// The id of every class that the error belongs to: its own first.
fn lineage(description: &Description) -> Vec<Cow<'static, str>> {
    let (remote, others) = (&description.details.remote, &description.details.other_classes);
    let received =
        || remote.iter().flat_map(|remote| &remote.lineage).map(|id| Cow::from(id.clone()));
    let mut ids: Vec<Cow<'static, str>> = Vec::new();
    if description.identity().is_some() {
        ids.extend(received());
    }
    let mut add = |id: Cow<'static, str>| {
        if !ids.contains(&id) {
            ids.push(id);
        }
    };
    let classes = iter::once(&description.class).chain(others.newest_first());
    #[cfg(feature = "serde")]
    let classes = classes.filter(|class| ***class != crate::named::description::RESTORED);
    for class in classes {
        class.lineage().map(Class::id).for_each(|id| add(id.into()));
    }
    received().for_each(add);
    ids
}
