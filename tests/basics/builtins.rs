use apperr::{prelude::*, *};

#[test]
fn each_class_has_its_place_status_flags_and_message() {
    let mut table = String::new();
    macro_rules! row {
        ($($error:expr),* $(,)?) => {$(
            let (error, line) = ($error, line!());
            let parent = error.class().parent().map_or("-", Class::name);
            let flags = [(!error.is_operational(), " bug"), (error.is_retryable(), " retry")];
            let flags: String = flags.iter().filter(|flag| flag.0).map(|flag| flag.1).collect();
            table += &format!("{} < {parent} {}{flags}: {error}\n", error.name(), error.status());

            let error = error.with_message("custom").with_cause(std::fmt::Error);
            assert_eq!(error.to_string(), "custom");
            assert!(std::error::Error::source(&error).unwrap().is::<std::fmt::Error>());
            assert!(error.backtrace().is_some_and(|it| it.location().file() == file!() && it.location().line() > line));
            assert!(size_of_val(&error) < 128, "{} would trip result_large_err", error.name());
        )*};
    }
    row![
        AppError::new(),
        AuthError::new(),
        NotAuthenticatedError::new(),
        NotAuthorizedError::new(),
        NotFoundError::default(),
        ItemNotFoundError::new(7, "user"),
        ItemsNotFoundError::new([7, 9], "users"),
        ValidationError::new(),
        ClientValidationError::new(),
        InvalidClientConfigurationError::new("no region"),
        InvalidItemError::new("X1", "coupon"),
        InvalidParameterError::many(["from", "to"]),
        InvalidSecretError::new("API key"),
        AppValidationError::new(),
        InvalidAppConfigurationError::new("no port"),
        InvalidAppEnvironmentError::new("HOME is unset"),
        ConflictError::new(),
        RateLimitError::new(),
        DatabaseError::new(),
        NotImplementedError::new(),
        ExternalServiceError::new("billing"),
        NetworkError::new("billing"),
        HttpError::new("billing", 404),
        UnavailableError::new(),
        TimeoutError::new(),
        GuruMeditationError::new(),
        TrialError::new(),
        DummyError::new(),
        AggregateError::new([TimeoutError::new()]),
        InternalError::new(),
        PanicError::new(),
    ];
    assert_eq!(
        table,
        "\
AppError < - 500: application error
AuthError < AppError 401: authentication failed
NotAuthenticatedError < AuthError 401: not authenticated
NotAuthorizedError < AuthError 403: not authorized
NotFoundError < AppError 404: not found
ItemNotFoundError < NotFoundError 404: user 7 was not found
ItemsNotFoundError < NotFoundError 404: users were not found: 7, 9
ValidationError < AppError 400: validation failed
ClientValidationError < ValidationError 400: invalid request
InvalidClientConfigurationError < ClientValidationError 400: invalid client configuration: no region
InvalidItemError < ClientValidationError 400: coupon X1 is invalid
InvalidParameterError < ClientValidationError 400: invalid parameters: from, to
InvalidSecretError < ClientValidationError 400: invalid API key
AppValidationError < ValidationError 500 bug: invalid application state
InvalidAppConfigurationError < AppValidationError 500 bug: invalid application configuration: no port
InvalidAppEnvironmentError < AppValidationError 500 bug: invalid application environment: HOME is unset
ConflictError < AppError 409: conflict with the current state
RateLimitError < AppError 429 retry: too many requests
DatabaseError < AppError 500: database error
NotImplementedError < AppError 501: not implemented
ExternalServiceError < AppError 502 retry: billing failed
NetworkError < ExternalServiceError 502 retry: billing could not be reached
HttpError < ExternalServiceError 502: billing answered 404 Not Found
UnavailableError < AppError 503 retry: service unavailable
TimeoutError < AppError 504 retry: timed out
GuruMeditationError < AppError 500 bug: the impossible happened
TrialError < AppError 500: trial error
DummyError < TrialError 500: dummy error
AggregateError < AppError 504 retry: 1 error occurred
InternalError < - 500 bug: internal error
PanicError < InternalError 500 bug: panicked
"
    );
}

#[test]
fn an_http_error_is_retryable_on_six_statuses() {
    let retryable: Vec<u16> =
        (100..600).filter(|&it| HttpError::new("x", it).is_retryable()).collect();
    assert_eq!(retryable, [408, 429, 500, 502, 503, 504]);
}

#[test]
fn items_come_back_typed() {
    let address: std::net::Ipv4Addr = "127.0.0.1".parse().unwrap();
    assert_eq!(InvalidItemError::new(address, "address").item_as(), Ok(address));
    assert!(ItemNotFoundError::new("seven", "user").item_as::<u8>().is_err());
}

#[test]
fn a_type_that_embeds_one_can_be_compared_wherever_it_was_raised() {
    #[derive(Debug, PartialEq, Eq, NamedError)]
    struct Form(#[named(base)] ValidationError);

    let form = |field| ValidationError::new().with_field(field, "is required");
    assert_eq!(Form(form("age")), Form(ValidationError::new().with_field("age", "is required")));
    assert_ne!(Form(form("age")), Form(form("name")));
    assert_ne!(form("age"), form("age").with_message("no"));

    let caused = |text| form("age").with_cause(AppError::new().with_cause(text));
    assert_eq!(caused("root"), caused("root"));
    assert!(caused("root") != caused("another") && caused("root") != form("age"));
}
