//! The catalog, its exports and its snapshots.

mod exports;
mod snapshots;
#[path = "../versions/utoipa.rs"]
mod utoipa_types;

use apperr::{Catalog, ItemNotFoundError, prelude::*};

/// A <script>|*shelf*|</script> is `empty`,
/// [really](x).
///
/// This paragraph is left out of the table.
#[derive(Debug, NamedError)]
#[named(namespace = "store", public = "\"gone\" */ <b>")]
struct EmptyShelf<T: std::fmt::Display> {
    #[named(base)]
    base: ItemNotFoundError,
    #[named(public)]
    r#type: T,
    #[named(log)]
    secret_field: u8,
}

#[derive(Debug, NamedError)]
#[named(namespace = "store", help = "secret help")]
#[error("message")]
#[expect(dead_code)]
enum Till {
    /// A secret comment.
    #[named(status = 409)]
    Größe,
    #[named(status = 403, private)]
    SecretFraud(#[named(public)] u8),
    SecretJam,
}

fn store() -> Catalog {
    apperr::catalog().filter(|entry| entry.class().id().starts_with("store."))
}

#[test]
fn every_class_is_listed_in_order_with_its_details() {
    assert!(parent::Error.is::<apperr::AppError>());
    let catalog = apperr::catalog();
    let ids: Vec<&str> = catalog.entries().iter().map(|entry| entry.class().id()).collect();
    assert!(
        ids.is_sorted()
            && ids.contains(&"parent.PaymentError")
            && ids.contains(&"store.Till::SecretJam")
    );

    let store = store();
    let shelf = &store.entries()[0];
    assert_eq!((shelf.class(), shelf.is_exposed()), (apperr::Class::of::<EmptyShelf<u8>>(), true));
    assert_eq!(shelf.public_fields(), ["item", "item_name", "type"]);
    assert!(shelf.doc().ends_with("[really](x).\n\nThis paragraph is left out of the table."));
}

#[test]
fn markdown_has_every_class_with_its_text_escaped() {
    assert_eq!(
        store().to_markdown(),
        r#"```mermaid
flowchart LR
  c0["EmptyShelf"]
  c1["Till"]
  c1 --> c2["Till#58;#58;Größe"]
  c1 --> c3["Till#58;#58;SecretFraud"]
  c1 --> c4["Till#58;#58;SecretJam"]
```

| Class | Extends | Code | Status | Flags | Public fields | Description |
|---|---|---|---|---|---|---|
| `store.EmptyShelf` | `apperr.ItemNotFoundError` | `EMPTY_SHELF` | 404 | exposed | `item`, `item_name`, `type` | A \<script\>\|\*shelf\*\|\</script\> is `empty`, \[really\](x). |
| `store.Till` | `apperr.AppError` | `TILL` | 500 |  |  |  |
| `store.Till::Größe` | `store.Till` | `TILL_GRÖSSE` | 409 | exposed |  | A secret comment. |
| `store.Till::SecretFraud` | `store.Till` | `TILL_SECRET_FRAUD` | 403 | private | `0` |  |
| `store.Till::SecretJam` | `store.Till` | `TILL_SECRET_JAM` | 500 |  |  |  |
"#
    );
}

#[test]
fn exports_for_clients_hold_only_what_they_may_see() {
    for export in [store().to_openapi(), store().to_typescript()] {
        assert!(export.contains("\"store.Till::Größe\"") && export.contains("\"item_name\""));
        assert!(!export.to_lowercase().contains("secret"), "{export}");
    }
    let document: serde_json::Value = store().to_openapi().parse().unwrap();
    let schemas = &document["components"]["schemas"];
    assert_eq!(
        schemas["store.EmptyShelf"]["allOf"][1]["properties"]["detail"]["examples"][0],
        "\"gone\" */ <b>"
    );
    assert!(schemas.get("store.Till.Gr_f6__df_e").is_some());
}

fn builtins() -> Catalog {
    apperr::catalog().filter(|entry| entry.class().id().starts_with("apperr."))
}

#[test]
fn the_builtins_are_stable() {
    builtins().assert_stable("tests/catalog/builtins.json");
}

#[test]
fn the_page_of_builtins_is_current() {
    const PAGE: &str = "docs/built-in-classes.md";
    const MARK: &str = "<!-- The rest is generated: APPERR_UPDATE_CATALOG=1 cargo test --all-features --test catalog builtins -->\n\n";
    let page = std::fs::read_to_string(PAGE).unwrap().replace("\r\n", "\n");
    let current = format!("{}{MARK}{}", page.split_once(MARK).unwrap().0, builtins().to_markdown());
    if std::env::var_os("APPERR_UPDATE_CATALOG").is_some() {
        std::fs::write(PAGE, current).unwrap();
    } else {
        assert_eq!(page, current);
    }
}
