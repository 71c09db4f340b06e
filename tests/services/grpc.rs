use crate::disclosure::UserNotFound;
use crate::servers::{raise, stage};
use apperr::{Error, Problem, prelude::*, tonic::from_status};
use std::sync::LazyLock;
use std::time::Duration;
use tonic::{Code, Request, Response, Status};
use tonic_prost::ProstCodec;
use tonic_types::{ErrorDetails, StatusExt};

/// What tonic's generated code does for one unary method.
struct Raise;

impl tonic::server::UnaryService<u64> for Raise {
    type Response = String;
    type Future = tonic::codegen::BoxFuture<Response<String>, Status>;

    fn call(&mut self, request: Request<u64>) -> Self::Future {
        Box::pin(async { Ok(Response::new(raise(request.into_inner() as usize).await?)) })
    }
}

/// Calls a real server over HTTP/2, as a client that takes at most 8 KiB of metadata.
pub(crate) async fn call(key: usize) -> Status {
    static SERVER: LazyLock<String> = LazyLock::new(|| {
        let method = async |request: axum::extract::Request| {
            tonic::server::Grpc::new(ProstCodec::default()).unary(Raise, request).await
        };
        let routes = axum::Router::new().route("/test.Errors/Raise", axum::routing::post(method));
        crate::servers::serve(|listener| {
            let incoming = tonic::transport::server::TcpIncoming::from(
                tokio::net::TcpListener::from_std(listener).unwrap(),
            );
            tonic::transport::Server::builder().serve_with_incoming(routes, incoming)
        })
    });
    let endpoint =
        tonic::transport::Endpoint::from_static(&SERVER).http2_max_header_list_size(8 * 1024);
    let mut client = tonic::client::Grpc::new(endpoint.connect().await.unwrap());
    client.ready().await.unwrap();
    let (path, codec) =
        ("/test.Errors/Raise".parse().unwrap(), ProstCodec::<u64, String>::default());
    client.unary(Request::new(key as u64), path, codec).await.unwrap_err()
}

#[tokio::test]
async fn the_class_arrives_with_the_standard_details() {
    let status = call(stage(|| UserNotFound { id: 7 }.into())).await;
    assert_eq!((status.code(), status.message()), (Code::NotFound, "user 7 was not found"));
    let info = status.get_details_error_info().unwrap();
    assert_eq!((info.reason.as_str(), info.domain.as_str()), ("USER_NOT_FOUND", "shop"));
    let error = from_status(&status);
    assert!(error.is::<UserNotFound>() && error.is::<apperr::HttpError>());
    assert_eq!(error.remote(), Some(&Problem::from(&UserNotFound { id: 7 })));

    let wait = Duration::from_millis(1500);
    let status =
        call(stage(move || apperr::RateLimitError::new().with_retry_after(wait).into())).await;
    assert_eq!(status.get_details_retry_info().unwrap().retry_delay, Some(wait));
    assert_eq!(
        (from_status(&status).retry_after(), from_status(&status).is_retryable()),
        (Some(wait), true)
    );

    let invalid = apperr::ValidationError::new().with_field("email", "is required");
    let expected = Problem::from(&invalid);
    let status = call(stage(|| invalid.into())).await;
    assert_eq!(status.get_details_bad_request().unwrap().field_violations[0].field, "email");
    assert_eq!(from_status(&status).remote(), Some(&expected));
}

#[tokio::test]
async fn anything_oversized_is_cut_and_the_class_still_arrives() {
    let long = || "é🦀\n".repeat(20_000);
    let mut many = apperr::ValidationError::new();
    many.extend((0..5000).map(|index| (index, "is wrong")));
    let id = "é".repeat(200);
    let foreign = serde_json::json!({ "status": 404, "name": id, "code": id, "lineage": vec![&id; 64], "detail": long() });
    let errors: [Error; 5] = [
        apperr::ItemNotFoundError::new(long(), &long()).into(),
        apperr::ValidationError::new().with_field(long(), long()).into(),
        many.into(),
        apperr::AggregateError::new((0..500).map(|id| UserNotFound { id })).into(),
        serde_json::from_value::<Problem>(foreign).unwrap().into_error().forward(),
    ];
    for error in errors {
        let (name, status) = (error.name().chars().take(100).collect::<String>(), error.status());
        let arrived = from_status(&call(stage(|| error)).await);
        assert!(arrived.name().starts_with(&name) && arrived.status() == status, "{arrived:?}");
        let problem = serde_json::to_string(&arrived.remote()).unwrap();
        assert!(problem.contains("(cut)") || problem.contains("truncated"), "{problem}");
    }
}

#[test]
fn another_partys_status_is_classed_by_its_code() {
    assert_is!(from_status(&Status::not_found("gone")), apperr::NotFoundError);
    assert_is!(from_status(&Status::already_exists("")), apperr::ConflictError);
    let garbled =
        from_status(&Status::with_details(Code::Unavailable, "later", vec![0xff; 9].into()));
    assert!(
        garbled.is::<apperr::UnavailableError>()
            && garbled.is_retryable()
            && garbled.to_string() == "later"
    );

    let denied = || from_status(&Status::unauthenticated("who?"));
    assert_eq!(Status::from(denied()).code(), Code::Internal);
    assert_eq!(Status::from(denied().forward()).code(), Code::Unauthenticated);
}

#[test]
fn retryability_follows_the_code_and_the_wait() {
    let waiting = || ErrorDetails::with_retry_info(Some(Duration::from_secs(1)));
    for code in (1..=16).map(Code::from_i32) {
        let bare = from_status(&Status::new(code, ""));
        assert_eq!(bare.is_retryable(), code == Code::Unavailable, "{code:?}");
        let out = if code == Code::Unavailable { code } else { Code::Internal };
        let status = Status::from(bare);
        assert_eq!((status.code(), from_status(&status).status()), (out, 502));
        let told = from_status(&Status::with_error_details(code, "", waiting()));
        assert_eq!(told.is_retryable(), code != Code::DataLoss, "{code:?}");
    }
}

#[test]
fn forward_keeps_the_code_and_a_foreign_error_info() {
    let info = ErrorDetails::with_error_info(
        "SHELF_FULL",
        "shelves.example",
        [("shelf".into(), "7".into())],
    );
    for code in (1..=16).map(Code::from_i32) {
        for theirs in
            [Status::new(code, "no"), Status::with_error_details(code, "no", info.clone())]
        {
            let record = serde_json::json!(apperr::Record::from(&from_status(&theirs)));
            let restored = serde_json::from_value::<apperr::Record>(record).unwrap().into_error();
            for ours in [from_status(&theirs), restored].map(|it| Status::from(it.forward())) {
                assert_eq!((ours.code(), ours.message()), (code, "no"));
                let [ours, theirs] =
                    [&ours, &theirs].map(|it| format!("{:?}", it.get_details_error_info()));
                assert_eq!(ours, theirs);
            }
        }
    }
    let unforwarded = from_status(&Status::with_error_details(Code::Aborted, "no", info));
    assert_eq!(format!("{unforwarded:#}"), "no: its code is SHELF_FULL");
    assert_eq!(Status::from(unforwarded).get_details_error_info().unwrap().domain, "apperr");
}

#[test]
fn a_class_chooses_its_code_and_its_reason_fits_the_format() {
    #[derive(Debug, NamedError)]
    #[named(extends = apperr::ConflictError, grpc_code = "ALREADY_EXISTS")]
    #[error("taken")]
    enum Taken {
        #[named(code = "taken.e-mail:é")]
        Email,
        #[named(code = "7", grpc_code = "FAILED_PRECONDITION")]
        Own,
        #[named(
            status = 404,
            code = "A_CODE_THAT_GOES_ON_AND_ON_FOR_FAR_LONGER_THAN_THE_SIXTY_THREE_ALLOWED"
        )]
        Moved,
        #[named(operational = false)]
        Bug,
    }

    for (error, code, reason) in [
        (Taken::Email, Code::AlreadyExists, "TAKEN_E_MAIL"),
        (Taken::Own, Code::FailedPrecondition, "ERROR_7"),
        (
            Taken::Moved,
            Code::NotFound,
            "A_CODE_THAT_GOES_ON_AND_ON_FOR_FAR_LONGER_THAN_THE_SIXTY_THREE",
        ),
        (Taken::Bug, Code::Internal, "INTERNAL_ERROR"),
    ] {
        let problem = Problem::from(&error);
        let status = Status::from(Error::from(error));
        assert_eq!(
            (status.code(), status.get_details_error_info().unwrap().reason),
            (code, reason.into())
        );
        let arrived = from_status(&status);
        assert_eq!((Some(arrived.code()), arrived.status()), (problem.code(), problem.status()));
        assert_eq!(Status::from(from_status(&status).forward()).code(), code);
    }
}

#[test]
fn a_status_of_the_first_release_is_understood() {
    let metadata = [
        ("name", "Gone"),
        ("lineage", "a.Gone,apperr.NotFoundError"),
        ("status", "410"),
        ("retryable", "false"),
    ];
    let info = ErrorDetails::with_error_info(
        "a.gone",
        "a",
        metadata.map(|(key, it)| (key.into(), it.into())),
    );
    let error = from_status(&Status::with_error_details(Code::NotFound, "gone", info));
    assert_eq!((error.name(), error.code(), error.status()), ("Gone", "a.gone", 410));
}

#[test]
fn the_sources_of_a_status_are_kept() {
    let mut status = Status::unknown("transport error");
    status.set_source(std::sync::Arc::new(std::fmt::Error));
    assert!(from_status(&status).find::<std::fmt::Error>().is_some());
    status.set_source(std::sync::Arc::new(std::io::Error::other("link dropped")));
    assert_eq!(
        format!("{:#}", from_status(&status)),
        "the upstream service could not be reached: transport error: link dropped"
    );
}
