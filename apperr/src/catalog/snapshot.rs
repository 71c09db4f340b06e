//! Compares the catalog with a committed snapshot, to keep names stable.

use super::{Catalog, CatalogEntry};
use crate::class::Class;
use crate::text::escape::escape;
use crate::wire::read;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::num::NonZeroU8;
use std::path::Path;
use std::string::String;
use std::vec::Vec;
use std::{env, format, fs};

const VERSION: u64 = 1;
const UPDATE: &str = "APPERR_UPDATE_CATALOG";

#[derive(Serialize, Deserialize)]
struct Snapshot {
    version: u64,
    classes: Vec<Promise>,
}

/// What others may have come to rely on about one class.
#[derive(Serialize, Deserialize)]
struct Promise {
    id: String,
    parent: Option<String>,
    code: String,
    status: u16,
    /// Missing if it is 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    exit_code: Option<u8>,
    /// Missing if it goes by the status.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    grpc_code: Option<NonZeroU8>,
    #[serde(default)]
    exposed: bool,
    #[serde(default)]
    public_fields: Vec<String>,
}

impl Catalog {
    /// Fails a test if a class has changed, since the snapshot at `path`, in a way that a client
    /// would notice. New classes and new fields pass.
    ///
    /// Run the test with `APPERR_UPDATE_CATALOG=1` to write the snapshot, and commit the file.
    ///
    /// ```no_run
    /// apperr::catalog().assert_stable("errors.json");
    /// ```
    ///
    /// # Panics
    ///
    /// If a class was removed, renamed, re-parented or hidden, or changed its code, status or exit
    /// code, or lost a public field; if two classes share an id; or if the snapshot can't be read or
    /// written.
    #[track_caller]
    pub fn assert_stable(&self, path: impl AsRef<Path>) {
        let is_updating =
            env::var_os(UPDATE).is_some_and(|value| !value.is_empty() && value != "0");
        if let Err(message) = self.check(path.as_ref(), is_updating) {
            panic!("{message}");
        }
    }

    fn check(&self, path: &Path, is_updating: bool) -> Result<(), String> {
        let now: Vec<Promise> = self.entries.iter().map(Promise::of).collect();
        let clashes = now.chunk_by(|a, b| a.id == b.id).filter(|same| same.len() > 1).map(|same| {
            format!(
                "{} classes share the id `{}`, so clients can't tell them apart; \
                 give each its own `#[named(name = \"..\")]`",
                same.len(),
                same[0].id
            )
        });
        fail_on("the error classes are ambiguous:", clashes.collect(), "")?;

        let file = path.display();
        if is_updating {
            return write(path, now)
                .map_err(|error| format!("can't write the snapshot {file}: {error}"));
        }
        let bytes = fs::read(path).map_err(|error| {
            format!(
                "can't read the snapshot {file}: {error}\n\
                 To create it, run this test with {UPDATE}=1."
            )
        })?;
        let then = parse(&bytes).map_err(|why| format!("the snapshot {file} {why}"))?;
        fail_on(
            &format!("the error classes have changed since {file}:"),
            then.iter().flat_map(|promise| promise.breaches(&then, &now)).collect(),
            &format!("\nIf that is intended, run this test with {UPDATE}=1 and commit the file."),
        )
    }
}

fn fail_on(heading: &str, faults: Vec<String>, advice: &str) -> Result<(), String> {
    let list: String = faults.iter().map(|fault| format!("\n  - {}", escape(fault))).collect();
    if faults.is_empty() { Ok(()) } else { Err(format!("{heading}{list}{advice}")) }
}

fn write(path: &Path, classes: Vec<Promise>) -> std::io::Result<()> {
    let text = serde_json::to_string_pretty(&Snapshot { version: VERSION, classes })? + "\n";
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    fs::write(path, text)
}

fn parse(bytes: &[u8]) -> Result<Vec<Promise>, String> {
    let members = read::object(bytes)?;
    match members.get("version").and_then(Value::as_u64) {
        Some(VERSION) => match Snapshot::deserialize(Value::Object(members)) {
            Ok(snapshot) => Ok(snapshot.classes),
            Err(error) => Err(format!("is malformed: {error}")),
        },
        other => Err(crate::wire::limits::unknown_version(other, VERSION)),
    }
}

impl Promise {
    fn of(entry: &CatalogEntry) -> Self {
        Self {
            id: entry.class.id().into(),
            parent: entry.class.parent().map(Class::id).map(String::from),
            code: entry.class.code().into(),
            status: entry.class.status(),
            exit_code: Some(entry.class.exit_code()).filter(|&code| code != 1),
            grpc_code: entry.class.settings.grpc_code,
            exposed: entry.is_exposed(),
            public_fields: entry.public_fields.iter().map(|&name| name.into()).collect(),
        }
    }

    /// Each way in which the classes of `now` break this promise of `then`.
    fn breaches(&self, then: &[Self], now: &[Self]) -> Vec<String> {
        let id = &self.id;
        let Some(current) = now.iter().find(|class| class.id == *id) else {
            return [self.disappearance(then, now)].into();
        };
        let mut breaches = Vec::new();
        if current.parent != self.parent {
            let name = |parent: &Option<String>| {
                parent.as_ref().map_or("nothing".into(), |id| format!("`{id}`"))
            };
            let (old, new) = (name(&self.parent), name(&current.parent));
            breaches.push(format!(
                "`{id}` extended {old} and now extends {new}: \
                 clients that catch it by an ancestor may stop matching it"
            ));
        }
        if current.code != self.code {
            let (old, new) = (&self.code, &current.code);
            breaches.push(format!(
                "`{id}` had the code {old} and now has {new}: \
                 clients that compare codes will stop matching it"
            ));
        }
        if current.status != self.status {
            let (old, new) = (self.status, current.status);
            breaches.push(format!(
                "`{id}` had the status {old} and now has {new}: \
                 clients will get another HTTP status and gRPC code"
            ));
        }
        let [old, new] = [self, current].map(|class| class.exit_code.unwrap_or(1));
        if new != old {
            breaches.push(format!(
                "`{id}` had the exit code {old} and now has {new}: \
                 scripts that test it will take another branch"
            ));
        }
        if current.grpc_code != self.grpc_code {
            breaches.push(format!(
                "`{id}` changed its `grpc_code`: clients will get another gRPC code"
            ));
        }
        if self.exposed && !current.exposed {
            breaches.push(format!(
                "`{id}` is no longer exposed: clients will see an ancestor, or a bare 500"
            ));
        }
        let lost = self.public_fields.iter().filter(|name| !current.public_fields.contains(name));
        breaches.extend(lost.map(|name| {
            format!("`{id}` lost the public field `{name}`: clients that read it will find nothing")
        }));
        breaches
    }

    /// A new class in the same place is most likely this one under another name.
    fn disappearance(&self, then: &[Self], now: &[Self]) -> String {
        let added = || now.iter().filter(|class| then.iter().all(|old| old.id != class.id));
        let is_alike = |class: &&Self| (&class.parent, class.status) == (&self.parent, self.status);
        let gone = format!(
            "`{}` was removed or renamed: clients that match it, \
             and stored records of it, will match nothing",
            self.id
        );
        match (
            added().find(|class| class.code == self.code).or_else(|| added().find(is_alike)),
            self.id.rsplit_once('.'),
        ) {
            (Some(new), Some((namespace, name))) => format!(
                "{gone}. If it is now `{}`, keep its id with \
                 `#[named(namespace = \"{namespace}\", name = \"{name}\")]`",
                new.id
            ),
            _ => gone,
        }
    }
}
