//! A flood of failed requests. It is a binary of its own because it replaces the allocator.

#![expect(unsafe_code, reason = "an allocator is an unsafe trait")]

use apperr::{ItemNotFoundError, prelude::*};
use axum::{Router, body::Body, extract::Path, http::Request, routing::get};
use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use tower::Service;

struct Weighing;

static LIVE: AtomicUsize = AtomicUsize::new(0);

// SAFETY: Both methods pass their arguments straight to the system's allocator.
unsafe impl GlobalAlloc for Weighing {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        LIVE.fetch_add(layout.size(), Relaxed);
        // SAFETY: The caller upholds the same contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        LIVE.fetch_sub(layout.size(), Relaxed);
        // SAFETY: The caller upholds the same contract.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Weighing = Weighing;

/// `FLOOD` sets the number of requests. `benches/run` asks for a million, in a release build.
#[tokio::test]
async fn distinct_messages_and_ids_leave_memory_flat() {
    let count = std::env::var("FLOOD").map_or(20_000, |count| count.parse().unwrap());
    tracing_subscriber::fmt().json().with_writer(std::io::sink).init();
    let fail = async |Path(id): Path<u64>| -> apperr::Result<()> {
        ensure!(id % 2 == 0, ItemNotFoundError::new(id, "user"));
        Err(err!("shard {id} is gone").context(format!("loading {id}")))
    };
    let app = Router::new().route("/{id}", get(fail)).layer(apperr::axum::layer().strict());
    let mut app: Router = app.with_state(());

    let mut settled = 0;
    for id in 0..count {
        let request = Request::get(format!("/{id}")).body(Body::empty()).unwrap();
        assert_eq!(app.call(request).await.unwrap().status(), [500, 404][id % 2]);
        if id == 99 {
            settled = LIVE.load(Relaxed);
        }
    }
    let grown = LIVE.load(Relaxed).saturating_sub(settled);
    println!("| memory gained over {count} failed requests | {grown} bytes | | |");
    assert!(grown < 4096);
}
