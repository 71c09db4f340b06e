use apperr::NamedError;

#[derive(Debug, NamedError)]
#[named(hint, label = "here")]
#[error("e")]
struct Misplaced(#[named(label)] usize, #[named(hint = "text")] String);

#[derive(Debug, NamedError)]
#[named(hint = "try {1}")]
#[error("e")]
struct NoField(#[named(label = "an unclosed {")] usize);

#[derive(Debug, NamedError)]
#[error("e")]
struct Sources(#[named(source_code, log)] String, #[named(source_code)] String);

#[derive(Debug, NamedError)]
#[error("e")]
struct Types(#[named(label = "here")] String, #[named(source_code)] u8);

fn main() {}
