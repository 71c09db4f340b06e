//! The same seeded failure, built once with anyhow and once with us. We must show all that it shows.

use crate::servers::{Sink, capture_logs};
use apperr::{AggregateError, ConflictError, Error, NamedError};
use std::error::Error as StdError;
use std::sync::{Arc, Mutex};
use std::{fmt, io};

type Boxed = Box<dyn StdError + Send + Sync>;

#[derive(Debug, thiserror::Error)]
enum Foreign {
    #[error("{0}")]
    Plain(String, #[source] Boxed),
    #[error("{0}: {1}")]
    Quoting(String, #[source] Boxed),
    #[error(transparent)]
    Hiding(anyhow::Error),
}

#[derive(Debug, NamedError)]
enum Named {
    #[error("{0}")]
    Plain(String, #[source] Boxed),
    #[error("{0} ({1})")]
    #[named(status = 404)]
    Quoting(String, #[source] Boxed),
    #[error(transparent)]
    OverAnyhow(anyhow::Error),
    #[error(transparent)]
    OverOurs(Error),
}

/// What a program with anyhow has in place of an aggregate. Its message is ours.
#[derive(Debug)]
struct Several(usize);

impl fmt::Display for Several {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} errors occurred", self.0)
    }
}

struct Twins {
    theirs: anyhow::Error,
    ours: Error,
    /// What anyhow shows of the members of aggregates, each of which its program would print on its own.
    of_members: Vec<String>,
}

fn text(rng: &mut fastrand::Rng) -> String {
    let ending =
        rng.choice(["", "", " failed", ": twice", " (é)", "\nnext line", "\ttab"]).unwrap();
    // Some texts repeat, as those of a retry do.
    format!("text{}x{ending}", if rng.u8(..8) == 0 { 0 } else { rng.u32(..) })
}

fn messages(error: &anyhow::Error) -> Vec<String> {
    error.chain().map(ToString::to_string).collect()
}

fn twins(rng: &mut fastrand::Rng, depth: u8) -> Twins {
    let root = text(rng);
    let (mut theirs, mut ours) = match rng.bool() {
        true => (anyhow::anyhow!("{root}"), apperr::err!("{root}")),
        false => (io::Error::other(root.clone()).into(), io::Error::other(root).into()),
    };
    let mut of_members = Vec::new();
    for _ in 0..rng.usize(..8) {
        let text = text(rng);
        // A wrapper's message that quotes its cause would differ, as anyhow's `{}` is its outermost context.
        let quoting = |ours: &Error| ours.to_string() == theirs.to_string();
        let foreign = |wrap: fn(String, Boxed) -> Foreign, theirs: anyhow::Error, ours: Error| {
            (wrap(text.clone(), theirs.into()).into(), wrap(text.clone(), ours.into()).into())
        };
        let named = |wrap: fn(String, Boxed) -> Named, theirs: anyhow::Error, ours: Error| {
            (wrap(text.clone(), theirs.into()).into(), wrap(text.clone(), ours.into()).into())
        };
        (theirs, ours) = match rng.u8(..14) {
            0 => foreign(Foreign::Plain, theirs, ours),
            1 if quoting(&ours) => foreign(Foreign::Quoting, theirs, ours),
            2 => named(Named::Plain, theirs, ours),
            3 if quoting(&ours) => named(Named::Quoting, theirs, ours),
            4 => (theirs, Foreign::Hiding(ours.into()).into()),
            5 => (theirs, Named::OverAnyhow(ours.into()).into()),
            6 => (theirs, Named::OverOurs(ours).into()),
            7 => (theirs, io::Error::other(ours).into()),
            8 => (theirs, Arc::new(ours.shared()).into()),
            9 => {
                let through_anyhow = anyhow::Error::from(ours).context(text.clone());
                (theirs.context(text), Error::from_anyhow(through_anyhow))
            }
            10 => {
                let raised = ours.or_raise(|| ConflictError::new().with_message(text.clone()));
                (theirs.context(text), raised)
            }
            11 if depth < 2 => {
                let other = twins(rng, depth + 1);
                of_members.extend(
                    [messages(&theirs), messages(&other.theirs), other.of_members].concat(),
                );
                (anyhow::Error::msg(Several(2)), AggregateError::new([ours, other.ours]).into())
            }
            _ => (theirs.context(text.clone()), ours.context(text)),
        };
    }
    Twins { theirs, ours, of_members }
}

#[test]
fn a_report_and_an_event_have_every_message_and_raw_is_anyhows_line() {
    static LOG: Mutex<Vec<u8>> = Mutex::new(Vec::new());
    capture_logs();
    let subscriber = tracing_subscriber::fmt().with_ansi(false).with_writer(|| Sink(&LOG)).finish();
    let _guard = tracing::subscriber::set_default(subscriber);
    // Each output escapes line breaks, some more than once.
    let unescaped = |text: &str| text.replace('\n', "n").replace('\t', "t").replace('\\', "");

    for seed in 0..500 {
        let Twins { theirs, ours, of_members } = twins(&mut fastrand::Rng::with_seed(seed), 0);
        assert_eq!(ours.report().raw().to_string(), format!("{theirs:#}"), "seed {seed}");

        apperr::tracing::log(&ours);
        let event = String::from_utf8(std::mem::take(&mut *LOG.lock().unwrap())).unwrap();
        for output in [format!("{ours:?}"), event] {
            let searched = unescaped(&output);
            for message in messages(&theirs).iter().chain(&of_members) {
                assert!(
                    searched.contains(&unescaped(message)),
                    "seed {seed}: no {message:?} in {output}"
                );
            }
        }
    }
}
