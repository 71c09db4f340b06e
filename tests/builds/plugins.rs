//! A plugin that captures a stack, and is then unloaded.

use crate::cargo::{command, project, run};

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
fn with_fast_unwind_it_stays_mapped_while_a_thread_that_captured_lives() {
    let manifest = "[lib]\ncrate-type = ['cdylib']\n[dependencies]\nlibc = '0.2'\n\
                    apperr = { path = 'ROOT/apperr', features = ['fast-unwind'] }";
    let program = project("plugins", manifest, &[("lib.rs", PLUGIN), ("main.rs", PROGRAM)]);
    assert_eq!(
        run(command(&program).arg(program.with_file_name("libplugins.so"))),
        "false\ntrue\n"
    );
}
