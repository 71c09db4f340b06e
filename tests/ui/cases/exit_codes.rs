#[derive(Debug, apperr::NamedError)]
#[error("failed")]
enum Failure {
    #[named(exit_code = 0)]
    Success,
    #[named(exit_code = 256)]
    TooLarge,
    #[named(exit_code = -1)]
    Negative,
}

fn main() {}
