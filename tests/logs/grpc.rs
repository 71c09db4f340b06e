//! The tonic layer's events, and calls whose connection breaks.

use crate::capture::lines;
use apperr::{NetworkError, prelude::*, tonic::from_status};
use std::{convert::Infallible, time::Duration};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tonic::transport::{Channel, Endpoint, Server, server::TcpIncoming};
use tonic::{Code, Status, body::Body};
use tower::load_shed::{LoadShedLayer, error::Overloaded};
use tower::{BoxError, Layer, ServiceExt, limit::GlobalConcurrencyLimitLayer};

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

/// Runs a server, with any `layers` inside ours, whose one method never answers. Gives its endpoint, and a
/// receiver that hears of each call that reaches the method.
macro_rules! serve {
    ($server:expr $(, $layers:expr)*) => {{
        let (tell, calls) = tokio::sync::mpsc::unbounded_channel();
        let method = tower::service_fn(move |_| {
            let _ = tell.send(());
            std::future::pending::<Result<http::Response<Body>, Infallible>>()
        });
        let incoming = TcpIncoming::bind("127.0.0.1:0".parse().unwrap()).unwrap();
        let endpoint = Endpoint::from_shared(format!("http://{}", incoming.local_addr().unwrap()));
        let server = $server.layer(apperr::tonic::layer())$(.layer($layers))*;
        tokio::spawn(server.serve_with_incoming(method, incoming));
        lines();
        (endpoint.unwrap(), calls)
    }};
}

async fn call(channel: Channel, request: tonic::Request<()>) -> Status {
    let mut client = tonic::client::Grpc::new(channel);
    client.ready().await.unwrap();
    let (path, codec) = ("/shop.Orders/Place".parse().unwrap(), tonic_prost::ProstCodec::default());
    client.unary::<(), (), _>(request, path, codec).await.unwrap_err()
}

/// A server may log after its client has had the answer.
async fn next_event() -> serde_json::Value {
    for _ in 0..6000 {
        match &lines()[..] {
            [] => tokio::time::sleep(Duration::from_millis(10)).await,
            [event] => return event.clone(),
            events => panic!("{events:?}"),
        }
    }
    panic!("nothing was logged");
}

async fn assert_that_a_dropped_call_is_logged() {
    let event = next_event().await;
    let fields = &event["fields"];
    assert!(event["level"] == "INFO" && fields["status"] == 499, "{event}");
    assert!(
        fields["rpc.method"] == "shop.Orders/Place" && fields["request_id"].is_string(),
        "{event}"
    );
    assert_eq!(fields["message"], "the call timed out or was cancelled before it had an answer");
}

#[tokio::test]
async fn a_call_that_the_servers_timeout_ends_is_logged() {
    let (endpoint, _) = serve!(Server::builder().timeout(Duration::from_millis(20)));
    let status = call(endpoint.connect_lazy(), tonic::Request::new(())).await;
    assert_eq!((status.code(), status.message()), (Code::Cancelled, "Timeout expired"));
    assert_that_a_dropped_call_is_logged().await;
}

#[tokio::test]
async fn a_call_that_its_client_cancels_or_whose_deadline_passes_is_logged() {
    let (endpoint, mut calls) = serve!(Server::builder());
    let channel = endpoint.connect_lazy();
    let cancelled = tokio::spawn(call(channel.clone(), tonic::Request::new(())));
    calls.recv().await;
    cancelled.abort();
    assert_that_a_dropped_call_is_logged().await;

    let mut request = tonic::Request::new(());
    request.set_timeout(Duration::from_millis(500));
    assert_eq!(call(channel, request).await.code(), Code::Cancelled);
    assert_that_a_dropped_call_is_logged().await;
}

#[tokio::test]
async fn load_shedding_gives_one_status_on_either_side_of_the_layer_and_is_logged_inside_it() {
    let outside = serve!(Server::builder().concurrency_limit_per_connection(1).load_shed(true));
    let inside =
        serve!(Server::builder(), LoadShedLayer::new(), GlobalConcurrencyLimitLayer::new(1));
    for ((endpoint, mut calls), logged) in [(outside, &[][..]), (inside, &["UnavailableError"])] {
        let channel = endpoint.connect_lazy();
        tokio::spawn(call(channel.clone(), tonic::Request::new(())));
        calls.recv().await;
        let status = call(channel, tonic::Request::new(())).await;
        let tonics = Status::from_error(Overloaded::new().into());
        assert_eq!((status.code(), status.message()), (tonics.code(), tonics.message()));
        let classes: Vec<_> = lines().iter().map(|it| it["fields"]["error.type"].clone()).collect();
        assert_eq!(classes, logged);
    }
}

#[tokio::test]
async fn a_proxy_whose_channel_times_out_keeps_tonics_status_and_logs_a_timeout() {
    let silent = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let upstream = Endpoint::from_shared(format!("http://{}", silent.local_addr().unwrap()));
    let channel = upstream.unwrap().timeout(Duration::from_millis(20)).connect_lazy();
    lines();
    let request = http::Request::post("/shop.Orders/Place").body(Body::empty()).unwrap();
    let response = apperr::tonic::layer().layer(channel).oneshot(request).await.unwrap();
    let status = Status::from_header_map(response.headers()).unwrap();
    assert_eq!((status.code(), status.message()), (Code::Cancelled, "Timeout expired"));
    assert_eq!(next_event().await["fields"]["error.type"], "TimeoutError");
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
