//! Failed requests, logged by the stock JSON subscriber: in process, and once over loopback.

use crate::table::{Measure, Table, Unit};
use crate::{apps, threads};
use axum::Router;
use axum::body::{Body, to_bytes};
use axum::http::{Request, Uri};
use std::io::{self, Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::pin::pin;
use std::sync::Mutex;
use std::task::{Context, Poll, Waker};
use std::thread;
use std::time::Instant;
use tower::Service;
use tracing_subscriber::fmt::MakeWriter;

const CONNECTIONS: usize = 16;
const BATCHES: usize = 400;

/// The status and the body. Nothing here waits, so it needs no runtime.
fn call(app: &mut Router, path: &'static str) -> (u16, axum::body::Bytes) {
    let mut request = Request::new(Body::empty());
    *request.uri_mut() = Uri::from_static(path);
    let answer = pin!(async {
        let response = app.call(request).await.unwrap();
        (response.status().as_u16(), to_bytes(response.into_body(), usize::MAX).await.unwrap())
    });
    let Poll::Ready(answer) = answer.poll(&mut Context::from_waker(Waker::noop())) else {
        unreachable!()
    };
    answer
}

/// Serves on one thread, which leaves the other core to the client.
fn serve(app: Router) -> SocketAddr {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    listener.set_nonblocking(true).unwrap();
    let address = listener.local_addr().unwrap();
    thread::spawn(move || {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        runtime.block_on(async {
            axum::serve(tokio::net::TcpListener::from_std(listener)?, app).await
        })
    });
    address
}

/// Keeps one request open on each connection, for a fixed number of requests.
fn rate(address: SocketAddr, path: &str, status: &str) -> f64 {
    let request = format!("GET {path} HTTP/1.1\r\nhost: localhost\r\n\r\n");
    let mut connections: Vec<TcpStream> =
        (0..CONNECTIONS).map(|_| TcpStream::connect(address).unwrap()).collect();
    let mut reply = [0; 2048];
    let start = Instant::now();
    connections.iter_mut().for_each(|connection| connection.write_all(request.as_bytes()).unwrap());
    for _ in 0..BATCHES {
        for connection in &mut connections {
            let len = connection.read(&mut reply).unwrap();
            assert!(reply[9..].starts_with(status.as_bytes()) && reply[..len].ends_with(b"}"));
            connection.write_all(request.as_bytes()).unwrap();
        }
    }
    (CONNECTIONS * BATCHES) as f64 / start.elapsed().as_secs_f64()
}

fn log_to_a_sink() {
    tracing_subscriber::fmt().json().with_writer(io::sink).init();
}

/// The names of the fields of the event that `path` logs, and those of its span.
fn logged_fields(app: Router, path: &'static str) -> Vec<String> {
    static LOG: Mutex<Vec<u8>> = Mutex::new(Vec::new());
    let subscriber = tracing_subscriber::fmt().json().with_writer(|| LOG.make_writer()).finish();
    tracing::subscriber::with_default(subscriber, || call(&mut ready(app), path));
    let line = std::mem::take(&mut *LOG.lock().unwrap());
    let event: serde_json::Value = serde_json::from_slice(&line).unwrap();
    let names = ["fields", "span"].into_iter().flat_map(|it| event[it].as_object().unwrap().keys());
    names.filter(|name| *name != "stack").cloned().collect()
}

/// As `axum::serve` does, so that no request builds its route.
fn ready(app: Router) -> Router {
    app.with_state(())
}

pub(crate) fn measure(table: &mut Table) {
    log_to_a_sink();
    let mut compare = |work: &str, path: &'static str| {
        assert_eq!(logged_fields(apps::ours(), path), logged_fields(apps::theirs(), path));
        let (mut ours, mut theirs) = (ready(apps::ours()), ready(apps::theirs()));
        let without_id = |(status, body): (u16, axum::body::Bytes)| {
            (status, String::from_utf8_lossy(&body).split("request_id").next().map(String::from))
        };
        assert_eq!(without_id(call(&mut ours, path)), without_id(call(&mut theirs, path)));
        let (ours, theirs) =
            Table::time_in_turns(|| call(&mut ours, path), || call(&mut theirs, path));
        table.row(work, ours, ("assembled", theirs));
    };
    compare("a logged 500, ours with its stack", "/sales");
    compare("a logged 404", "/products/7");
    let servers = [apps::ours(), apps::theirs()].map(serve);
    for _ in 0..4 {
        let [ours, theirs] =
            servers.map(|at| Measure(rate(at, "/products/7", "404") / 1e3, Unit::Rate));
        table.row("logged 404s over loopback", ours, ("assembled", theirs));
    }
}

/// Each thread has a router of its own, as axum's clones share counts that would hide what we do.
pub(crate) fn on_two_threads(table: &mut Table) {
    log_to_a_sink();
    let mut compare = |whose: &str, app: fn() -> Router| {
        threads::compare(table, &format!("logged 500s on two threads, {whose}"), || {
            let mut app = ready(app());
            move || drop(call(&mut app, "/sales"))
        });
    };
    compare("ours", apps::ours);
    compare("the assembled service's own", apps::theirs);
}
