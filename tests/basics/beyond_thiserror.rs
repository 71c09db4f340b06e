//! Definitions that thiserror's derive doesn't take.

#![forbid(deprecated)]
#![expect(unused_qualifications)]

use apperr::{Backtrace, NamedError};
use std::error::Error;
use std::sync::Arc;

#[derive(Debug, NamedError)]
#[deprecated]
#[error("old")]
#[expect(dead_code)]
struct Old;

#[derive(Debug, NamedError)]
#[expect(dead_code)]
enum Aging {
    #[deprecated]
    #[error("variant")]
    Variant(#[from] std::fmt::Error, Backtrace),
    #[error("{field}")]
    #[named(new)]
    Named {
        #[deprecated]
        #[named(public)]
        field: u8,
    },
    #[error("{0}")]
    Tuple(#[deprecated] u8),
}

#[derive(Debug, NamedError)]
enum Step<T> {
    #[error("leaf {0}")]
    Leaf(T),
    #[error("by name: {0}")]
    ByName(#[source] Box<Step<T>>),
    #[error("as Self")]
    AsSelf(#[from] Box<Self>),
    #[error("optional")]
    Optional { source: Option<Arc<self::Step<T>>> },
    #[error("by path")]
    ByPath(#[source] std::boxed::Box<crate::beyond_thiserror::Step<T>>),
    #[error(transparent)]
    Transparent(Box<Step<T>>),
}

#[test]
fn a_generic_type_can_be_its_own_source() {
    let step = Step::Transparent(Box::new(Step::ByName(Box::new(Step::Leaf(1_u8)))));
    let step = Step::Optional { source: Some(Arc::new(Step::ByPath(Box::new(step)))) };
    let error = apperr::Error::from(Step::<u8>::from(Box::new(step)));
    let chain: Vec<_> = error.chain().map(ToString::to_string).collect();
    assert_eq!(chain, ["as Self", "optional", "by path", "by name: leaf 1", "leaf 1"]);
}

#[test]
fn another_type_of_the_same_name_keeps_its_bound() {
    mod inner {
        #[derive(Debug, apperr::NamedError)]
        #[error("inner")]
        pub(super) struct Failure<E>(#[source] pub(super) E);
    }

    #[derive(Debug, NamedError)]
    #[error("outer")]
    struct Failure<E>(#[source] Box<inner::Failure<E>>);

    let error = Failure(Box::new(inner::Failure(std::fmt::Error)));
    assert!(error.source().unwrap().source().unwrap().is::<std::fmt::Error>());
}
