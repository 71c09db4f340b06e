//! The crates whose frames nobody wants to read.

use super::location::is_std_source;
use super::search;
use crate::util::append_only::AppendOnly;
use std::string::String;

const BASICS: &str = "apperr anyhow backtrace __rustc std core alloc";

const FRAMEWORKS: &str = "tokio tokio_util futures_channel futures_core futures_executor futures_task futures_util \
    h2 http_body http_body_util hyper hyper_util tower tower_http tower_layer tower_service \
    axum axum_core axum_extra tonic tonic_web \
    actix_cors actix_http actix_rt actix_server actix_service actix_utils actix_web \
    tracing tracing_actix_web tracing_core tracing_futures tracing_opentelemetry tracing_subscriber \
    sentry_core sentry_tower sentry_tracing";

static NAMED_BY_THE_PROGRAM: AppendOnly<String> = AppendOnly::new();

/// Leaves the frames of more crates out of stacks, as those of std, tokio, tracing and the web
/// frameworks are.
///
/// Call it at start-up. It holds for the whole process, but not for a stack that has been printed.
///
/// ```
/// apperr::hide_frames_of(["rayon", "rayon-core"]);
/// ```
pub fn hide_frames_of(crates: impl IntoIterator<Item: AsRef<str>>) {
    for name in crates {
        NAMED_BY_THE_PROGRAM.push(name.as_ref().replace('-', "_"), PartialEq::eq);
    }
}

#[cfg(feature = "backtrace")]
pub(super) fn count_named_by_the_program() -> usize {
    NAMED_BY_THE_PROGRAM.iter().count()
}

/// Whether a frame belongs to this crate, the standard library, a runtime or a server.
pub(super) fn include(function: Option<&str>, file: Option<&str>) -> bool {
    let function = function.unwrap_or_default();
    let crates = owners(function);
    let by_name = crates != [None; 2] && crates.into_iter().flatten().all(is_listed);

    // With line tables only, an inlined function has a file but no path in its name.
    let our_source =
        file!().strip_suffix("backtrace/hidden_frames.rs").filter(|dir| *dir != "src/");
    let by_file = |file: &str| {
        is_std_source(file)
            || our_source.is_some_and(|source| search::contains(file, source))
            || package(file).is_some_and(|name| is_listed(&name.replace('-', "_")))
    };
    by_name || function == "__rust_try" || file.is_some_and(by_file)
}

/// Whether a function belongs to a runtime or a server.
pub(super) fn is_a_frameworks(function: &str) -> bool {
    owners(function).into_iter().flatten().any(|name| is_among(FRAMEWORKS, name))
}

/// `<T as core::convert::Into<U>>::into` names two owners, and a lone `T` is nobody's.
fn owners(function: &str) -> [Option<&str>; 2] {
    let (of_the_type, of_the_trait) = search::split(function, " as ").unwrap_or((function, ""));
    [of_the_type, of_the_trait]
        .map(|path| Some(search::split(path.trim_start_matches(['<', '&']), "::")?.0))
}

fn is_among(crates: &str, name: &str) -> bool {
    crates.as_bytes().split(|&byte| byte == b' ').any(|it| it == name.as_bytes())
}

fn is_listed(name: &str) -> bool {
    is_among(BASICS, name)
        || is_among(FRAMEWORKS, name)
        || NAMED_BY_THE_PROGRAM.iter().any(|it| it == name)
}

/// The `tower-http` of `../tower-http-0.6.6/src/cors.rs`, which is how Cargo unpacks a dependency.
fn package(file: &str) -> Option<&str> {
    let mut folders = file.rsplit(['/', '\\']).skip_while(|folder| *folder != "src");
    let (name, major) = folders.nth(1)?.split_once('.')?.0.rsplit_once('-')?;
    major.parse::<u32>().is_ok().then_some(name)
}
