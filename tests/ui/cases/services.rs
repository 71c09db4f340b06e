use apperr::NamedError;

#[derive(Debug, NamedError)]
#[named(respond(axum))]
#[error("the feature is off")]
struct WithoutTheFeature;

#[derive(Debug, NamedError)]
#[named(respond(rocket))]
#[error("message")]
struct UnknownFramework;

#[derive(Debug, NamedError)]
#[error("message")]
struct Headers(#[named(header = "not a name")] u8, #[named(header = "Content-Length")] u8);

fn main() {}
