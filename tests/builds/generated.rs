//! Gives seeded definitions to thiserror's derive and to ours, and compares what the values say.

use crate::cargo::{command, project, run};
use fastrand::Rng;

const PRELUDE: &str = r#"
#![allow(dead_code, non_snake_case, unused_imports, unused_parens)]
use std::{error::Error, fmt, io, path::{Path, PathBuf}, sync::Arc};

type Text = str;
type Place = Path;
const WIDTH: usize = 6;
trait Measure<T>: fmt::Display { type Unit; }
impl Measure<u8> for u8 { type Unit = u8; }
fn first<A, B>(a: A, _: B) -> A { a }
fn nested() -> io::Error { io::Error::other(Outer(fmt::Error)) }
#[derive(Debug, thiserror::Error)] #[error("outer")] struct Outer(#[source] fmt::Error);

fn say(error: &(impl Error + ?Sized)) -> String {
    let sources = std::iter::successors(error.source(), |&it| it.source());
    format!("{error}|{error:>9}|{error:#}|{:?}", sources.map(|it| it.to_string()).collect::<Vec<_>>())
}
"#;

/// A type, a value of it, and the specs that can format it.
const FIELDS: &[(&str, &str, &[&str])] = &[
    ("u8", "7", &["", ":?", ":#x", ":08b", ":+", ":e", ":<4", ":WIDTH$", ":o", ":X"]),
    ("f64", "2.5", &["", ":.3", ":E", ":^+9.1"]),
    ("String", "\"é\\n\".into()", &["", ":?", ":.1", ":*>5"]),
    ("&'static str", "\"text\"", &["", ":#?"]),
    ("PathBuf", "\"a/b\".into()", &["", ":?"]),
    ("&'static Path", "Path::new(\"c\")", &["", ":?"]),
    ("Box<Path>", "Path::new(\"d\").into()", &[""]),
    ("std::borrow::Cow<'static, Path>", "Path::new(\"e\").into()", &[""]),
    ("Option<(u8, u8)>", "Some((1, 2))", &[":?", ":#?"]),
    ("*const u8", "std::ptr::null()", &[":p", ":?"]),
    ("fn() -> io::Error", "nested", &[]),
    ("T", "3_u8", &["", ":?", ":x"]),
    ("Vec<T>", "vec![4_u8]", &[":?"]),
    ("&'a u8", "&5_u8", &["", ":?"]),
    ("[u8; N]", "[1, 2]", &[":?"]),
];

const SOURCES: &[(&str, &str)] = &[
    ("io::Error", "nested()"),
    ("Box<dyn Error>", "nested().into()"),
    ("Box<dyn Error + Send + Sync + 'static>", "nested().into()"),
    ("Arc<dyn Error + Send>", "Arc::new(nested())"),
    ("(Box<io::Error>)", "Box::new(nested())"),
    ("anyhow::Error", "anyhow::Error::new(nested()).context(\"context\")"),
    ("&'static fmt::Error", "&fmt::Error"),
    ("Option<io::Error>", "Some(nested())"),
    ("std::option::Option<Box<dyn Error>>", "None"),
    ("E", "nested()"),
    ("Option<E>", "Some(nested())"),
];

/// Arguments that display. `@` is a field.
const ARGUMENTS: &[&str] = &[
    "size_of_val(@)",
    "1 + size_of_val(@) << 2",
    "first::<u8, u16>(1, 2)",
    "<Result<u8, u16>>::Ok(1).unwrap()",
    "&4_u8 as &dyn Measure<u8, Unit = u8>",
    "&4_u8 as &'static dyn crate::Measure<u8, Unit=u8>",
    "3 as usize * WIDTH < 9",
    "if size_of_val(@) < 2 || WIDTH > 7 { 'a' } else { 'b' }",
    "match @ { _ => WIDTH == 6 }",
    "(move |a: u8, b: u8| a | b)(1, 2)",
    "[@].len()",
    "(1..size_of_val(@)).len()",
    "format_args!(\"{}\", 1)",
    "concat!(\"a\", \"b\")",
    "{ let Unit = 1; Unit }",
];

/// Each is the whole of a transparent struct, and so can be made from a reference to the field.
const UNSIZED: &[(&str, &str, &str)] = &[
    ("str", "\"hi\"", "<{0}>"),
    ("Text", "\"hi\"", "{0:>4}{0:?}"),
    ("Path", "Path::new(\"a\")", "{0}"),
    ("Place", "Path::new(\"a\")", "{0} {0:?}"),
    ("[u8]", "&[1, 2][..]", "{0:?}"),
    ("dyn Error", "&fmt::Error as &dyn Error", "{0}"),
];

/// The attribute, the fields and a value of one struct or variant.
fn case(rng: &mut Rng) -> (String, String, String) {
    let (is_named, source) = (rng.bool(), rng.bool().then(|| SOURCES[rng.usize(..SOURCES.len())]));
    let mut names = ["Unit", "r#type", "f", "formatter", "code"];
    rng.shuffle(&mut names);
    let fields: Vec<_> = (0..rng.usize(..4)).map(|_| FIELDS[rng.usize(..FIELDS.len())]).collect();
    let name = |index: usize| if is_named { names[index].into() } else { index.to_string() };

    let (mut text, mut arguments) = (String::from("{{é}} "), String::new());
    for (index, (_, _, specs)) in fields.iter().enumerate() {
        for spec in specs.iter().filter(|_| rng.u8(..3) == 0).collect::<Vec<_>>() {
            text += &format!("{{{}{spec}}}", name(index).trim_start_matches("r#"));
        }
        if rng.bool() {
            let argument =
                rng.choice(ARGUMENTS).unwrap().replace('@', &format!(".{}", name(index)));
            text += &format!("{{argument{index}}}");
            arguments += &format!(", argument{index} = {argument}");
        }
    }
    let label = |name: String| if is_named { name + ": " } else { String::new() };
    let mut declared: Vec<_> = fields
        .iter()
        .enumerate()
        .map(|(index, it)| format!("{}{}", label(name(index)), it.0))
        .collect();
    let mut values: Vec<_> =
        fields.iter().enumerate().map(|(index, it)| format!("{}: {}", name(index), it.1)).collect();
    let mut attribute = format!("#[error({text:?}{arguments}{})]", [",", ""][rng.usize(..2)]);
    if let Some((ty, value)) = source {
        let mark = if is_named && rng.bool() { "" } else { "#[source] " };
        let is_transparent = fields.is_empty() && !ty.contains("Option") && rng.bool();
        if is_transparent {
            attribute = "#[error(transparent)]".into();
        }
        declared.push(format!(
            "{}{}{ty}",
            if is_transparent { "" } else { mark },
            label("source".into())
        ));
        values.push(format!(
            "{}: {value}",
            if is_named { "source".into() } else { fields.len().to_string() }
        ));
    }
    let (declared, values) = (declared.join(", "), format!("{{ {} }}", values.join(", ")));
    (
        attribute,
        if is_named { format!("{{ {declared} }}") } else { format!("({declared})") },
        values,
    )
}

/// An item called `Case`, and values of it.
fn definition(rng: &mut Rng) -> (String, Vec<String>) {
    let cases: Vec<_> = (0..rng.usize(1..4)).map(|_| case(rng)).collect();
    let words: Vec<_> = cases
        .iter()
        .flat_map(|it| it.1.split(|c: char| !c.is_alphanumeric() && c != '\''))
        .collect();
    let parameters = [
        ("'a", "'a", "'_"),
        ("T", "T", "u8"),
        ("E", "E", "io::Error"),
        ("N", "const N: usize", "2"),
    ];
    let parameters: Vec<_> = parameters.into_iter().filter(|it| words.contains(&it.0)).collect();
    let generics = parameters.iter().map(|it| it.1).collect::<Vec<_>>().join(", ");
    let path = format!(
        "&std::convert::identity::<Case<{}>>",
        parameters.iter().map(|it| it.2).collect::<Vec<_>>().join(", ")
    );
    if let [(attribute, fields, value)] = &cases[..] {
        let end = if fields.starts_with('(') { ";" } else { "" };
        return (
            format!("{attribute} struct Case<{generics}> {fields}{end}"),
            vec![format!("{path}(Case {value})")],
        );
    }
    let variants =
        cases.iter().enumerate().map(|(index, it)| format!("{} V{index} {},", it.0, it.1));
    let values =
        cases.iter().enumerate().map(|(index, it)| format!("{path}(Case::V{index} {})", it.2));
    (format!("enum Case<{generics}> {{ {} }}", variants.collect::<String>()), values.collect())
}

#[test]
fn both_derives_take_the_same_definitions_and_say_the_same() {
    let mut rng = Rng::with_seed(15);
    let mut definitions: Vec<_> = (0..200).map(|_| definition(&mut rng)).collect();
    definitions.extend(UNSIZED.iter().map(|(ty, value, text)| {
        let item = format!("#[error({text:?})] #[repr(transparent)] struct Case({ty});");
        (item, vec![format!("unsafe {{ std::mem::transmute::<&({ty}), &Case>({value}) }}")])
    }));

    let mut program = String::from(PRELUDE) + "fn main() {\n";
    for (item, values) in &definitions {
        let said = values.iter().map(|value| format!("say({value}),")).collect::<String>();
        let with = |derive| format!("{{ #[derive(Debug, {derive})] {item} [{said}] }}");
        let (theirs, ours) = (with("thiserror::Error"), with("apperr::NamedError"));
        program += &format!("let theirs = {theirs};\nassert_eq!(theirs, {ours});\nprintln!();\n");
    }
    let manifest = "[dependencies]\nanyhow = '1'\nthiserror = '2'\n\
                    apperr = { path = 'ROOT/apperr', default-features = false, features = ['std'] }";
    let program = project("generated", manifest, &[("main.rs", &(program + "}"))]);
    assert_eq!(run(&mut command(program)).len(), definitions.len());
}
