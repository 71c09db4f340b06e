//! Runs the code in the README and in `docs/` as doctests.

#![cfg(all(doctest, feature = "services"))]

macro_rules! pages {
    ($($name:ident = $path:literal,)*) => {$(
        #[doc = include_str!($path)]
        mod $name {}
    )*};
}

pages! {
    readme = "../README.md",
    architecture = "../docs/architecture.md",
    attributes = "../docs/attributes.md",
    backtraces = "../docs/backtraces.md",
    built_in_classes = "../docs/built-in-classes.md",
    catalog = "../docs/catalog.md",
    catching = "../docs/catching.md",
    getting_started = "../docs/getting-started.md",
    logging = "../docs/logging.md",
    migrating = "../docs/migrating.md",
    performance = "../docs/performance.md",
    rules = "../docs/rules.md",
    secrets = "../docs/secrets.md",
    services = "../docs/services.md",
    tools = "../docs/tools.md",
    upgrading = "../docs/upgrading.md",
    wire_formats = "../docs/wire-formats.md",
}
