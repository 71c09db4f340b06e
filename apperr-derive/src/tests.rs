//! Whatever the attributes hold, the derive answers with code or with errors, and never panics.

use fastrand::Rng;
use proc_macro2::TokenStream;

const FORMAT: &[&str] = &[
    "{",
    "}",
    "{{",
    "}}",
    "{}",
    "{0}",
    "{a}",
    ":",
    "$",
    ".",
    "*",
    "0",
    "1",
    "99999999999999999999",
    "a",
    "_0",
    "_",
    "r#",
    "self",
    "?",
    "x",
    "p",
    "<",
    ">",
    "^",
    "#",
    " ",
    "é",
    "🦀",
    "\u{301}",
];

const TOKENS: &[&str] = &[
    ",",
    ",",
    "=",
    "==",
    ".",
    "..",
    ".0",
    ".0.1",
    ".a",
    ".99999999999999999999",
    ". 1e3",
    "<",
    ">",
    "::",
    "|",
    "->",
    "&",
    "*",
    "?",
    "#",
    "'a",
    "()",
    "(.a, .)",
    "[.0]",
    "{ . }",
    "a",
    "self",
    "r#a",
    "if",
    "0",
    "404",
    "-1",
    "70000",
    "1.5",
    "\"\"",
    "\"a b\"",
    "\"Ok\"",
    "\"{\"",
    "b\"x\"",
    "'c'",
    "true",
    "always",
    "transparent",
    "fmt",
    "Vec<u8>",
    "T",
    "Self",
    "extends",
    "name",
    "namespace",
    "code",
    "status",
    "help",
    "public",
    "private",
    "backtrace",
    "new",
    "crate",
    "base",
    "log",
    "serialize",
    "boxed",
    "retry_after",
    "header",
    "hint",
    "label",
    "source_code",
    "(\"{a} {}\", .0)",
    "respond",
    "(axum, tonic)",
    "ünïcödé",
];

const VALID: &[&str] = &[
    "",
    "",
    "",
    "#[from]",
    "#[source]",
    "#[backtrace]",
    "#[error(transparent)]",
    "#[named(base)]",
    "#[named(new)]",
    "#[named(public)]",
    "#[named(status)]",
    "#[named(boxed)]",
    "#[named(hint)]",
    "#[named(hint = \"{a}\")]",
    "#[named(label = \"{0:?}\")]",
    "#[named(source_code)]",
    "#[named(help = \"{a} {{0}} {\")]",
    "#[label]",
    "#[named]",
    "#[error]",
    "#[error(fmt = f)]",
    "#[named(name = \"-\")]",
    "#[named(extends = ())]",
];

const TYPES: &[&str] =
    &["u8", "T", "Option<T>", "Box<Backtrace>", "&'a str", "[T]", "Option<>", "fn()"];

fn pick(rng: &mut Rng, words: &[&str], most: usize, separator: &str) -> String {
    let picked = (0..rng.usize(..=most)).map(|_| words[rng.usize(..words.len())]);
    picked.collect::<Vec<_>>().join(separator)
}

fn attribute(rng: &mut Rng) -> String {
    let text = pick(rng, FORMAT, 6, "");
    match rng.u8(..12) {
        0 => format!("#[named({})]", pick(rng, TOKENS, 5, " ")),
        1 => format!("#[error({})]", pick(rng, TOKENS, 4, " ")),
        2 => format!("#[error({text:?}, {})]", pick(rng, TOKENS, 6, " ")),
        3 => format!("#[error({text:?})]"),
        4..8 => pick(rng, VALID, 2, " "),
        _ => String::new(),
    }
}

fn fields(rng: &mut Rng, is_named: bool) -> String {
    let field = |name: &&str| {
        let name = if is_named { format!("{name}:") } else { String::new() };
        format!("{} {name} {},", attribute(rng), TYPES[rng.usize(..TYPES.len())])
    };
    let fields: String =
        ["a", "source", "r#type"].iter().map(field).collect::<Vec<_>>()[..rng.usize(..=3)].concat();
    if is_named { format!("{{ {fields} }}") } else { format!("({fields})") }
}

fn item(rng: &mut Rng) -> String {
    let outer = attribute(rng);
    match rng.u8(..3) {
        0 => format!("{outer} struct E<'a, T: ?Sized> {}", fields(rng, true)),
        1 => format!("{outer} struct E {};", fields(rng, false)),
        _ => {
            let first = format!("{} r#A {}", attribute(rng), fields(rng, true));
            format!("{outer} enum E<T> {{ {first}, {} __ {} }}", attribute(rng), fields(rng, false))
        }
    }
}

#[test]
fn arbitrary_attributes_give_an_expansion_or_an_error() {
    let mut rng = Rng::with_seed(3);
    let (mut expanded, mut refused) = (0, 0);
    for _ in 0..10_000 {
        let source = item(&mut rng);
        let tokens: TokenStream = source.parse().unwrap();
        let output =
            std::panic::catch_unwind(|| super::derive(source.parse().unwrap()).to_string());
        let output = output.unwrap_or_else(|_| panic!("the derive panicked on: {tokens}"));
        assert!(output.contains(":: Declared for"), "no impls for: {source}");
        *(if output.contains("compile_error") { &mut refused } else { &mut expanded }) += 1;
    }
    assert!(expanded > 1000 && refused > 1000, "{expanded} expanded, {refused} refused");
}

#[test]
fn a_type_with_no_hint_or_label_gets_no_code_for_them() {
    let expand = |source: &str| super::derive(source.parse().unwrap()).to_string();
    let plain = expand(r#"#[named(help = "{b}")] #[error("{a}")] struct E { a: u8 }"#);
    assert!(!plain.contains("fn fields") && !plain.contains("deprecated"));
    assert!(!expand(r#"#[error("e")] struct E(#[named(public)] u8);"#).contains("annotations"));
    assert!(expand(r#"#[error("e")] struct E(#[named(hint)] u8);"#).contains("annotations"));
}
