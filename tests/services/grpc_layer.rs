//! `apperr::tonic::layer()` and failed connections, with a real server and client.

use crate::servers::{event, events, serve};
use apperr::{
    DatabaseError, NetworkError, NotAuthenticatedError, TimeoutError, prelude::*,
    tonic::from_status,
};
use futures_util::{StreamExt, stream};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::time::Duration;
use tonic::transport::{Endpoint, Server, server::TcpIncoming};
use tonic::{Code, Request, Response, Status};
use tonic_prost::ProstCodec;

/// Streams one message, and fails in the way that the request names.
async fn method(
    request: Request<String>,
) -> Result<Response<stream::BoxStream<'static, Result<u32, Status>>>, Status> {
    let way = request.into_inner();
    assert!(way != "grpc-panic", "{way}");
    if way == "slow" {
        std::future::pending::<()>().await;
    }
    let item = move |index| match (index, way.as_str()) {
        (1, "grpc-stream-panic") => panic!("{way}"),
        (1, "grpc-stream-error") => {
            Err(err!(DatabaseError::new().with_message(way.clone())).into())
        }
        _ => Ok(index),
    };
    Ok(Response::new(stream::iter([0, 1]).map(item).boxed()))
}

fn server() -> String {
    let route = async |request: axum::extract::Request| {
        let mut grpc = tonic::server::Grpc::new(ProstCodec::default());
        grpc.server_streaming(tower::service_fn(method), request).await
    };
    let routes = axum::Router::new().route("/test.Layer/Call", axum::routing::post(route));
    let guard =
        tower::filter::FilterLayer::new(|request: http::Request<tonic::body::Body>| match request
            .headers()["x-request-id"]
            .to_str()
            .unwrap()
        {
            "guard-4xx" => Err(err!(NotAuthenticatedError::new()).into()),
            "guard-5xx" => Err(err!("a secret").into()),
            "guard-status" => Err(Status::aborted("mine").into()),
            _ => Ok::<_, tower::BoxError>(request),
        });
    serve(|listener| {
        let incoming = TcpIncoming::from(tokio::net::TcpListener::from_std(listener).unwrap());
        Server::builder()
            .layer(apperr::tonic::layer())
            .layer(guard)
            .serve_with_incoming(routes, incoming)
    })
}

/// The number of messages. `way` is the request, and its id.
async fn call(endpoint: Endpoint, way: &str) -> Result<usize, Status> {
    let mut client = tonic::client::Grpc::new(endpoint.connect_lazy());
    client.ready().await.unwrap();
    let mut request = Request::new(way.to_owned());
    request.metadata_mut().insert("x-request-id", way.parse().unwrap());
    let (path, codec) = ("/test.Layer/Call".parse().unwrap(), ProstCodec::<String, u32>::default());
    let response = client.server_streaming(request, path, codec).await?;
    assert_eq!(response.metadata().get("x-request-id").unwrap(), way);
    let (mut messages, mut count) = (response.into_inner(), 0);
    while messages.message().await?.is_some() {
        count += 1;
    }
    Ok(count)
}

#[tokio::test]
async fn every_failure_is_a_disclosed_status_and_one_event() {
    let endpoint = Endpoint::from_shared(server()).unwrap();
    for (way, code, message, name) in [
        ("grpc-panic", Code::Internal, "Internal Server Error", "PanicError"),
        ("grpc-stream-panic", Code::Internal, "Internal Server Error", "PanicError"),
        ("grpc-stream-error", Code::Internal, "Internal Server Error", "DatabaseError"),
        ("guard-5xx", Code::Internal, "Internal Server Error", "InternalError"),
        (
            "guard-4xx",
            Code::Unauthenticated,
            &NotAuthenticatedError::new().to_string(),
            "NotAuthenticatedError",
        ),
    ] {
        let status = call(endpoint.clone(), way).await.unwrap_err();
        assert_eq!((status.code(), status.message()), (code, message));
        assert_eq!(
            from_status(&status).remote().unwrap().member("request_id"),
            Some(way.to_owned())
        );
        let fields = &event(way)["fields"];
        assert_eq!((&fields["name"], &fields["request_id"]), (&name.into(), &way.into()));
    }
    assert_eq!(call(endpoint.clone(), "guard-status").await.unwrap_err().message(), "mine");
    assert_eq!(call(endpoint, "grpc-fine").await.unwrap(), 2);
    assert!(events("guard-status").is_empty() && events("grpc-fine").is_empty());
}

#[tokio::test]
async fn a_call_that_got_no_answer_has_a_class_of_its_own() {
    let impatient = Endpoint::from_shared(server()).unwrap().timeout(Duration::from_millis(50));
    assert_is!(from_status(&call(impatient, "slow").await.unwrap_err()), TimeoutError);

    // Bound, so that no other test takes the port, and not listening.
    let socket = tokio::net::TcpSocket::new_v4().unwrap();
    socket.bind("127.0.0.1:0".parse().unwrap()).unwrap();
    let refusing =
        Endpoint::from_shared(format!("http://{}", socket.local_addr().unwrap())).unwrap();
    let error = from_status(&call(refusing, "refused").await.unwrap_err());
    assert_is!(error, NetworkError);
    assert_eq!(
        error.find::<std::io::Error>().unwrap().kind(),
        std::io::ErrorKind::ConnectionRefused
    );
}

#[test]
fn the_layer_and_its_service_have_every_auto_trait() {
    fn has_them<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>(_: &T) {}

    let layer = apperr::tonic::layer().log_level(|_, _| None);
    has_them(&layer);
    has_them(&tower::Layer::layer(&layer, ()));
}
