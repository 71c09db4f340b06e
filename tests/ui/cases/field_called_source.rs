use apperr::NamedError;

#[derive(Debug, NamedError)]
#[error("can't copy {source}")]
struct Text {
    source: String,
}

#[derive(Debug)]
struct Origin;

#[derive(Debug, NamedError)]
#[error("unknown origin")]
struct OwnType {
    source: Option<Origin>,
}

#[derive(Debug, NamedError)]
#[error("can't copy {source}")]
struct TheWayOut {
    r#source: String,
}

#[derive(Debug, NamedError)]
#[error("far in")]
struct BehindPointers {
    source: Box<Box<Box<dyn std::error::Error>>>,
}

fn main() {
    let _ = TheWayOut { source: String::new() }.source;
}
