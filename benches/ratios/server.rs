//! Failed requests per second: our layer against hand-written axum responses, on loopback.

use crate::table::{Measure, Table, Target};
use crate::wire::ByHand;
use axum::extract::Path;
use axum::http::StatusCode;
use axum::{Json, Router, routing::get};
use std::io::{self, Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::thread;
use std::time::Instant;

const CONNECTIONS: usize = 16;
const BATCHES: usize = 400;

fn ours() -> Router {
    let not_found =
        async |Path(id): Path<u64>| apperr::Error::from(crate::wire::ProductNotFound { id });
    let failed = async || apperr::Error::from(io::Error::other("password rejected"));
    Router::new()
        .route("/products/{id}", get(not_found))
        .route("/sales", get(failed))
        .layer(apperr::axum::layer())
}

fn by_hand() -> Router {
    let not_found = async |Path(id): Path<u64>| (StatusCode::NOT_FOUND, Json(ByHand::new(id)));
    let failed = async || {
        let body = serde_json::json!({ "type": "about:blank", "title": "Internal Server Error", "status": 500 });
        (StatusCode::INTERNAL_SERVER_ERROR, Json(body))
    };
    Router::new().route("/products/{id}", get(not_found)).route("/sales", get(failed))
}

/// Serves on one thread, which leaves the other core to the client.
fn serve(app: Router, is_logged: bool) -> SocketAddr {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    listener.set_nonblocking(true).unwrap();
    let address = listener.local_addr().unwrap();
    thread::spawn(move || {
        let subscriber = tracing_subscriber::fmt().json().with_writer(io::sink).finish();
        let _logging = is_logged.then(|| tracing::subscriber::set_default(subscriber));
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

pub(crate) fn measure(table: &mut Table) {
    let theirs = serve(by_hand(), false);
    for (is_logged, logging) in [(false, "no subscriber"), (true, "logging JSON")] {
        let ours = serve(ours(), is_logged);
        for (path, status) in [("/products/7", "404"), ("/sales", "500")] {
            let [ours, theirs] =
                [ours, theirs].map(|at| Measure(rate(at, path, status) / 1e3, "k/s"));
            table.row(
                &format!("{status} responses, {logging}"),
                ours,
                ("hand-written, no log", theirs),
                Target::None,
            );
        }
    }
}
