use apperr::{NamedError, NotFoundError};

#[derive(Debug, NamedError)]
#[named(require(code, exit_code), exit_code = 2)]
enum Tool {
    #[error("whole")]
    #[named(code = "WHOLE", exit_code = 3)]
    Whole,
    #[error("by a field")]
    #[named(code = "BY_A_FIELD")]
    ByAField(#[named(exit_code)] u8),
    #[error(transparent)]
    Exempt(NotFoundError),
    #[error("neither")]
    Neither,
    #[error("a parent gives no exit code")]
    #[named(code = "CHILD", extends = NotFoundError)]
    Child,
}

#[derive(Debug, NamedError)]
#[named(require(status, retryable, operational, extends))]
enum Service {
    #[error("by a parent")]
    #[named(extends = NotFoundError)]
    ByAParent,
    ByABase(#[named(base)] NotFoundError),
    #[error("only a status")]
    OnlyAStatus(#[named(status)] u16),
}

#[derive(Debug, NamedError)]
#[named(require(name, grpc_code, help, public))]
enum Texts {
    #[error("a public field is no public text")]
    #[named(name = "Shown", grpc_code = "ABORTED", help = "retry")]
    Shown(#[named(public)] u8),
}

#[derive(Debug, NamedError)]
#[named(require(hint))]
enum CannotBeRequired {}

#[derive(Debug, NamedError)]
#[error("a struct")]
#[named(require(code))]
struct HasNoVariants;

fn main() {}
