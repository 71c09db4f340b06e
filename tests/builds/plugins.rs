//! Libraries that are in a stack, and are then unloaded.

use crate::cargo::{command, project, run, scratch};

const WITH_A_PLUGIN: &str = "[lib]\ncrate-type = ['cdylib']\n[dependencies]\nlibc = '0.2'\n\
                             apperr = { path = 'ROOT/apperr' }";

const PLUGIN: &str = r#"
#[unsafe(no_mangle)]
pub extern "C" fn capture() -> bool {
    apperr::err!("a bug").backtrace().has_stack()
}
"#;

const PROGRAM: &str = r#"
fn main() {
    let path = std::ffi::CString::new(std::env::args().nth(1).unwrap()).unwrap();
    for has_ended in [true, false] {
        let plugin = unsafe { libc::dlopen(path.as_ptr(), libc::RTLD_NOW) };
        let capture: extern "C" fn() -> bool = unsafe { std::mem::transmute(libc::dlsym(plugin, c"capture".as_ptr())) };
        assert!(if has_ended { std::thread::spawn(move || capture()).join().unwrap() } else { capture() });
        unsafe { libc::dlclose(plugin) };
        println!("{}", std::fs::read_to_string("/proc/self/maps").unwrap().contains("libplugins.so"));
    }
}
"#;

#[test]
fn a_plugin_that_captured_is_unloaded_while_its_thread_lives() {
    let program = project("plugins", WITH_A_PLUGIN, &[("lib.rs", PLUGIN), ("main.rs", PROGRAM)]);
    assert_eq!(
        run(command(&program).arg(program.with_file_name("libplugins.so"))),
        "false\nfalse\n"
    );
}

const REPORTING_PLUGIN: &str = r#"
#[unsafe(no_mangle)]
pub extern "C" fn report() -> bool {
    format!("{:?}", apperr::err!("a bug")).contains("  0  report\n")
}
"#;

const RELOADING_PROGRAM: &str = r#"
fn main() {
    let path = std::ffi::CString::new(std::env::args().nth(1).unwrap()).unwrap();
    for _ in 0..3 {
        let plugin = unsafe { libc::dlopen(path.as_ptr(), libc::RTLD_NOW) };
        let report: extern "C" fn() -> bool = unsafe { std::mem::transmute(libc::dlsym(plugin, c"report".as_ptr())) };
        assert!(report());
        unsafe { libc::dlclose(plugin) };
        assert!(!std::fs::read_to_string("/proc/self/maps").unwrap().contains("libreloaded.so"));
        let heap = unsafe { libc::mallinfo() };
        println!("{}", heap.uordblks + heap.hblkhd);
    }
}
"#;

#[test]
fn a_plugin_that_printed_a_stack_frees_its_debug_information_as_it_is_unloaded() {
    let sources = [("lib.rs", REPORTING_PLUGIN), ("main.rs", RELOADING_PROGRAM)];
    let program = project("reloaded", WITH_A_PLUGIN, &sources);
    let mut host = command(&program);
    // malloc counts the freed blocks that it keeps for a thread as in use.
    host.env("GLIBC_TUNABLES", "glibc.malloc.tcache_count=0");
    let output = run(host.arg(program.with_file_name("libreloaded.so")));
    let bytes: Vec<i64> = output.lines().map(|line| line.parse().unwrap()).collect();
    assert!(bytes[2] - bytes[1] < 8 << 10, "{bytes:?}");
}

const HOST: &str = r#"
extern "C" fn report() {
    println!("{:?}\n--", apperr::err!("a bug"));
}

fn main() {
    for path in std::env::args().skip(1) {
        let library = unsafe { libc::dlopen(std::ffi::CString::new(path).unwrap().as_ptr(), libc::RTLD_NOW) };
        let function = unsafe { libc::dlsym(library, c"call_back".as_ptr()) };
        println!("{function:?}");
        (unsafe { std::mem::transmute::<_, extern "C" fn(extern "C" fn())>(function) })(report);
        unsafe { libc::dlclose(library) };
    }
}
"#;

#[test]
fn a_library_in_anothers_place_is_not_taken_for_it() {
    let manifest = "[dependencies]\nlibc = '0.2'\napperr = { path = 'ROOT/apperr' }";
    let program = project("host", manifest, &[("main.rs", HOST)]);
    let libraries = ["first", "other"].map(|name| {
        let (source, library) =
            (scratch().join(name).with_extension("c"), scratch().join(name).with_extension("so"));
        std::fs::copy("tests/fixtures/survivor/c/call_back.c", &source).unwrap();
        run(command("cc")
            .args(["-shared", "-fPIC", "-g", "-DFRAME=256", "-o"])
            .args([&library, &source]));
        library
    });
    // The first report maps debug information, after which the two land at one address.
    let output = run(command(program).args([&libraries[0], &libraries[0], &libraries[1]]));
    let [first, again, other, _] = output.split("--\n").collect::<Vec<_>>()[..] else {
        panic!("{output}")
    };
    assert_eq!(again.lines().next(), other.lines().next());
    assert!(
        first.contains("first.c:") && other.contains("other.so+0x") && !other.contains("first."),
        "{output}"
    );
}
