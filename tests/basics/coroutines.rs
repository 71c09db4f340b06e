//! Discovery, where calls to `source()` don't nest.

use apperr::{ConflictError, NotFoundError, prelude::*};
use corosensei::{Coroutine, CoroutineResult, Yielder};
use std::error::Error;
use std::fmt;

/// A transparent wrapper that suspends before it forwards.
struct Suspends<'a>(&'a Yielder<(), ()>, Box<dyn Error>);

impl fmt::Debug for Suspends<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Suspends")
    }
}

impl fmt::Display for Suspends<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.1.fmt(f)
    }
}

impl Error for Suspends<'_> {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        self.0.suspend(());
        self.1.source()
    }
}

fn ask(inner: Box<dyn Error>) -> Coroutine<(), (), bool> {
    Coroutine::new(|yielder, ()| Suspends(yielder, inner).is_a::<NotFoundError>())
}

fn finish(mut task: Coroutine<(), (), bool>) -> bool {
    loop {
        if let CoroutineResult::Return(answer) = task.resume(()) {
            return answer;
        }
    }
}

#[test]
fn probes_may_end_in_the_order_in_which_they_began() {
    let mut tasks = [
        ask(fmt::Error.into()),
        ask(NotFoundError::new().into()),
        ask(ConflictError::new().into()),
    ];
    tasks.iter_mut().for_each(|task| _ = task.resume(()));
    assert_eq!(tasks.map(finish), [false, true, false]);
    assert!(
        NotFoundError::new().source().is_none() && err!(NotFoundError::new()).source().is_none()
    );
}

#[test]
fn a_probe_may_be_dropped_or_never_end() {
    let [mut dropped, mut forgotten] = [(); 2].map(|()| ask(NotFoundError::new().into()));
    _ = (dropped.resume(()), forgotten.resume(()));
    drop(dropped);
    std::mem::forget(forgotten);
    assert!(ConflictError::new().source().is_none());
    assert!(
        err!(ConflictError::new()).is::<ConflictError>() && !fmt::Error.is_a::<ConflictError>()
    );
}
