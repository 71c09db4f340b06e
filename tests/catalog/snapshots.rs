use crate::store;
use apperr::{Catalog, NamedError};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};
use std::{env, fs};

const FROZEN: &str = include_str!("../samples/catalog-v1.json");

fn scratch(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("snapshot-{name}.json"))
}

/// What the check says of `catalog`, against a snapshot with these bytes.
fn check(catalog: &Catalog, name: &str, snapshot: &[u8]) -> Result<(), String> {
    fs::write(scratch(name), snapshot).unwrap();
    apperr::catch_panic(|| catalog.assert_stable(scratch(name))).map_err(|error| error.to_string())
}

fn edited(name: &str, edit: fn(&mut Value)) -> Result<(), String> {
    let mut snapshot: Value = FROZEN.parse().unwrap();
    edit(&mut snapshot);
    check(&store(), name, snapshot.to_string().as_bytes())
}

#[test]
fn the_frozen_sample_passes_however_it_was_saved() {
    assert_eq!(check(&store(), "frozen", FROZEN.as_bytes()), Ok(()));
    let windows = format!("\u{feff}{}", FROZEN.replace('\n', "\r\n"));
    assert_eq!(check(&store(), "windows", windows.as_bytes()), Ok(()));
}

#[test]
fn additions_and_unknown_members_pass() {
    assert_eq!(edited("added", |it| drop(it["classes"].as_array_mut().unwrap().pop())), Ok(()));
    assert_eq!(edited("field", |it| it["classes"][0]["public_fields"] = json!([])), Ok(()));
    assert_eq!(edited("unknown", |it| it["classes"][0]["later"] = json!(1)), Ok(()));
}

#[test]
fn each_change_fails_with_what_a_client_would_notice() {
    type Edit = fn(&mut Value);
    let table: [(Edit, &str); 10] = [
        (
            |it| it["classes"][0]["exit_code"] = json!(2),
            "had the exit code 2 and now has 1: scripts",
        ),
        (
            |it| {
                it["classes"].as_array_mut().unwrap().push(
                    json!({ "id": "store.Old", "parent": null, "code": "OLD", "status": 400 }),
                )
            },
            "`store.Old` was removed or renamed: clients that match it",
        ),
        (
            |it| it["classes"][0]["id"] = json!("store.Bare"),
            "If it is now `store.EmptyShelf`, keep its id with `#[named(namespace = \"store\", name = \"Bare\")]`",
        ),
        (
            |it| it["classes"][0]["parent"] = json!("apperr.AuthError"),
            "extended `apperr.AuthError` and now extends `apperr.ItemNotFoundError`: clients that catch",
        ),
        (
            |it| it["classes"][0]["code"] = json!("BARE"),
            "had the code BARE and now has EMPTY_SHELF: clients that compare",
        ),
        (
            |it| it["classes"][0]["status"] = json!(410),
            "had the status 410 and now has 404: clients will get",
        ),
        (
            |it| it["classes"][0]["public_fields"] = json!(["aisle"]),
            "lost the public field `aisle`",
        ),
        (
            |it| it["classes"][3]["exposed"] = json!(true),
            "`store.Till::SecretFraud` is no longer exposed",
        ),
        (
            |it| it["version"] = json!(2),
            "has version 2, but this release of apperr reads only up to 1",
        ),
        (|it| it["classes"] = json!(1), "is malformed: invalid type"),
    ];
    for (edit, expected) in table {
        let message = edited("changed", edit).unwrap_err();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn two_classes_may_not_share_an_id() {
    #[derive(Debug, NamedError)]
    #[named(namespace = "twins", name = "Twin")]
    #[error("first")]
    struct _First;

    #[derive(Debug, NamedError)]
    #[named(namespace = "twins", name = "Twin")]
    #[error("second")]
    struct _Second;

    let message = check(&apperr::catalog(), "twins", FROZEN.as_bytes()).unwrap_err();
    assert!(message.contains("2 classes share the id `twins.Twin`"), "{message}");
}

/// Runs itself again with the variable set, as setting it here would reach the other tests.
#[test]
fn one_variable_writes_the_snapshot() {
    let path = scratch("written");
    if env::var_os("APPERR_UPDATE_CATALOG").is_some() {
        return store().assert_stable(path);
    }
    let _ = fs::remove_file(&path);
    let missing = apperr::catch_panic(|| store().assert_stable(&path)).unwrap_err();
    assert!(missing.to_string().contains("run this test with APPERR_UPDATE_CATALOG=1"));

    let mut again = std::process::Command::new(env::current_exe().unwrap());
    again
        .arg("one_variable_writes_the_snapshot")
        .env("APPERR_UPDATE_CATALOG", "1")
        .output()
        .unwrap();
    assert_eq!(fs::read_to_string(path).unwrap(), FROZEN);
}

#[test]
fn an_exit_code_is_guarded() {
    #[derive(Debug, NamedError)]
    #[named(namespace = "tool", exit_code = 64)]
    #[error("usage")]
    #[expect(dead_code)]
    struct Usage;

    let tool = apperr::catalog().filter(|entry| entry.class().id() == "tool.Usage");
    let frozen = include_str!("../samples/catalog-v1-exit-code.json");
    assert_eq!(check(&tool, "tool", frozen.as_bytes()), Ok(()));
    let older = frozen.replace("\"exit_code\": 64,", "");
    let failure = check(&tool, "older", older.as_bytes()).unwrap_err();
    assert!(failure.contains("had the exit code 1 and now has 64"));
}
