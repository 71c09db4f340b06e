//! These fail by not compiling.

use apperr::{AggregateError, Error, NotFoundError, Result, compat, prelude::*};
use std::cell::RefCell;
use std::future::ready;
use std::panic::{RefUnwindSafe, UnwindSafe, catch_unwind};
use std::pin::pin;
use std::task::{Context, Poll, Waker};

/// Runs a future that never waits, and that must be `Send`.
fn run<T>(future: impl Future<Output = T> + Send) -> T {
    let Poll::Ready(value) = pin!(future).poll(&mut Context::from_waker(Waker::noop())) else {
        panic!("it waited")
    };
    value
}

#[test]
fn an_error_from_a_macro_can_be_awaited_in_the_same_statement() {
    let id = 7;
    let errors = run(async {
        let inline = ready(err!("no row {id}")).await;
        let listed = ready(compat::anyhow!("no row {}", id)).await;
        let borrowed = ready(err!(format!("no row {}", RefCell::new(id).borrow()))).await;
        [inline, listed, borrowed]
    });
    assert_eq!(errors.map(|error| error.to_string()), ["no row 7"; 3]);
}

#[test]
fn a_condition_is_over_before_its_error_is_built() {
    async fn check(id: u8) -> Result<()> {
        ensure!(*RefCell::new(id).borrow() > 0, "no row {}", ready(id).await);
        compat::ensure!(*RefCell::new(id).borrow() > 1, ready(NotFoundError::new()).await);
        bail!(ready(err!("row {id} is locked")).await)
    }
    let messages = [0, 1, 2].map(|id| run(check(id)).unwrap_err().to_string());
    assert_eq!(messages, ["no row 0", "not found", "row 2 is locked"]);
}

#[test]
fn an_arm_of_catch_can_await() {
    let status = run(async {
        let error = Error::from(NotFoundError::new());
        let ((), ()) = (assert_is!(error, NotFoundError), ready(()).await);
        let in_an_arm = catch!(error, {
            AggregateError => ready(1).await,
            found @ NotFoundError => ready(found.status()).await,
            _ => ready(2).await,
        });
        ready(catch!(error, { NotFoundError => in_an_arm, _ => 3 })).await
    });
    assert_eq!(status, 404);
}

#[test]
fn every_built_in_class_is_unwind_safe() {
    macro_rules! check {
        ($($class:ident)*) => {$({
            fn is_unwind_safe<T: UnwindSafe + RefUnwindSafe>() {}
            is_unwind_safe::<apperr::$class>();
        })*};
    }
    check! {
        AggregateError AppError AppValidationError AuthError ClientValidationError ConflictError DatabaseError
        DummyError ExternalServiceError GuruMeditationError HttpError InternalError InvalidAppConfigurationError
        InvalidAppEnvironmentError InvalidClientConfigurationError InvalidItemError InvalidParameterError
        InvalidSecretError ItemNotFoundError ItemsNotFoundError NetworkError NotAuthenticatedError
        NotAuthorizedError NotFoundError NotImplementedError PanicError RateLimitError TimeoutError TrialError
        UnavailableError ValidationError
    }
    let error = NotFoundError::new().with_cause("gone");
    assert_eq!(catch_unwind(|| error.status()).unwrap(), 404);
}
