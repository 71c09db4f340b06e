//! The tonic layer's events, and calls whose connection breaks.

use crate::capture::lines;
use apperr::{NetworkError, prelude::*, tonic::from_status};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tonic::{Code, Status, body::Body, transport::Endpoint};
use tower::{BoxError, Layer, ServiceExt, load_shed::error::Overloaded};

async fn through(layer: apperr::tonic::ErrorLayer, error: fn() -> BoxError) -> Status {
    lines();
    let failing =
        tower::service_fn(move |_| std::future::ready(Err::<http::Response<Body>, _>(error())));
    let request = http::Request::post("/shop.Orders/Place").body(()).unwrap();
    let response = layer.layer(failing).oneshot(request).await.unwrap();
    Status::from_header_map(response.headers()).unwrap()
}

#[tokio::test]
async fn an_event_and_its_span_name_the_method() {
    let layer = apperr::tonic::layer().span().log_level(|_, _| Some(tracing::Level::DEBUG));
    through(layer, || err!("lost").into()).await;
    let event = lines().remove(0);
    assert_eq!(event["level"], "DEBUG");
    assert!(
        [&event["fields"], &event["span"]].iter().all(|it| it["rpc.method"] == "shop.Orders/Place")
    );
}

#[tokio::test]
async fn load_shedding_and_a_timeout_keep_tonics_status_and_are_no_bugs() {
    let errors: [(fn() -> BoxError, _); 2] = [
        (|| Overloaded::new().into(), "UnavailableError"),
        (|| tonic::TimeoutExpired(()).into(), "TimeoutError"),
    ];
    for (error, class) in errors {
        let (ours, tonics) =
            (through(apperr::tonic::layer(), error).await, Status::from_error(error()));
        assert_eq!((ours.code(), ours.message()), (tonics.code(), tonics.message()));
        assert_eq!(lines()[0]["fields"]["error.type"], class);
    }
}

#[tokio::test]
async fn an_upstreams_status_inside_an_error_of_middleware_is_not_relayed() {
    let error = || apperr::Error::from(Status::unauthenticated("our key")).into();
    assert_eq!(through(apperr::tonic::layer(), error).await.code(), Code::Internal);
}

/// An HTTP/2 frame.
fn frame(kind: u8, flags: u8, stream: u8, payload: &[u8]) -> Vec<u8> {
    [&[0, 0, payload.len() as u8, kind, flags, 0, 0, 0, stream], payload].concat()
}

/// Calls a server that reads the whole request, sends `frames` and closes.
async fn call_a_server_that_sends(frames: Vec<u8>) -> apperr::Error {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let endpoint = Endpoint::from_shared(format!("http://{}", listener.local_addr().unwrap()));
    tokio::spawn(async move {
        let mut socket = listener.accept().await?.0;
        socket.write_all(&frame(4, 0, 0, &[])).await?;
        socket.read_exact(&mut [0; 24]).await?;
        let mut head = [0; 9];
        // Up to the DATA frame that ends the stream.
        while head[3..5] != [0, 1] {
            socket.read_exact(&mut head).await?;
            socket.read_exact(&mut vec![0; u16::from_be_bytes([head[1], head[2]]).into()]).await?;
        }
        socket.write_all(&frames).await?;
        socket.shutdown().await?;
        socket.read_to_end(&mut Vec::new()).await
    });
    let mut client = tonic::client::Grpc::new(endpoint.unwrap().connect_lazy());
    client.ready().await.unwrap();
    let (path, codec) = ("/shop.Orders/Place".parse().unwrap(), tonic_prost::ProstCodec::default());
    from_status(&client.unary::<(), (), _>(tonic::Request::new(()), path, codec).await.unwrap_err())
}

#[tokio::test]
async fn a_call_whose_connection_breaks_is_a_retryable_network_error() {
    let go_away = |code| frame(7, 0, 0, &[0, 0, 0, 0, 0, 0, 0, code]);
    let status_200 = |flags| frame(1, flags, 1, &[0x88]);
    let half_a_message = [status_200(4), frame(0, 0, 1, &[0, 0, 0, 0, 9, 1])].concat();
    for frames in [vec![], go_away(0), go_away(2), status_200(4), status_200(5), half_a_message] {
        let error = call_a_server_that_sends(frames).await;
        assert!(error.is::<NetworkError>() && error.is_retryable(), "{error:?}");
    }
}

#[tokio::test]
async fn a_call_that_the_server_resets_or_fails_is_classed_by_its_code() {
    let reset = call_a_server_that_sends(frame(3, 0, 1, &[0, 0, 0, 2])).await;
    for error in [reset, from_status(&Status::internal("connection error"))] {
        assert!(!error.is::<NetworkError>() && !error.is_retryable(), "{error:?}");
    }
}
