//! Rules. They hold for a whole process, so they have a binary of their own, and each test has its
//! own error types.

mod database;
mod field_errors;
mod order;
mod reqwest;
mod sqlx;
mod validator;

/// The tests that `scripts/try-versions` runs on each version, here on the suite's own.
#[path = "../versions"]
mod versions {
    mod garde;
    mod sqlx;
    mod validator;
}

use apperr::Error;
use std::sync::{Arc, Mutex};

/// The JSON event for `error`, then its report and its line.
fn logged(error: &Error) -> String {
    struct Sink(Arc<Mutex<Vec<u8>>>);

    impl std::io::Write for Sink {
        fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
            self.0.lock().unwrap().write(bytes)
        }

        fn flush(&mut self) -> std::io::Result<()> {
            Ok(())
        }
    }

    let log = Arc::<Mutex<Vec<u8>>>::default();
    let shared = log.clone();
    let subscriber = tracing_subscriber::fmt().json().with_writer(move || Sink(shared.clone()));
    tracing::subscriber::with_default(subscriber.finish(), || apperr::tracing::log(error));
    let event = String::from_utf8(log.lock().unwrap().clone()).unwrap();
    assert!(event.contains(error.name()), "{event}");
    format!("{event}{error:?}\n{error:#}")
}
