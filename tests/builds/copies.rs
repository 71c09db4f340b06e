//! Programs that hold apperr twice.

use crate::cargo::{cargo, command, run, scratch};
use std::fs;

const PLUGIN: &str = r#"
#[unsafe(no_mangle)]
pub fn fail() -> Box<dyn std::error::Error + Send + Sync> {
    apperr::NotFoundError::new().into()
}

#[unsafe(no_mangle)]
pub fn record() -> String {
    serde_json::to_string(&apperr::Record::from(&apperr::Error::from_boxed(fail()))).unwrap()
}
"#;

const PROGRAM: &str = r#"
use apperr::{Error, NotFoundError, Record};

fn show(error: Error, record: &str) {
    let restored = serde_json::from_str::<Record>(record).unwrap().into_error();
    println!("{} {}: {error}; restored: {}", error.name(), error.status(), restored.is::<NotFoundError>());
}

fn main() {
    let record = other::Record::from(&other::Error::from(other::NotFoundError::new()));
    show(other::NotFoundError::new().into(), &serde_json::to_string(&record).unwrap());

    let path = std::ffi::CString::new(std::env::args().nth(1).unwrap()).unwrap();
    let plugin = unsafe { libc::dlopen(path.as_ptr(), libc::RTLD_NOW) };
    let fail: fn() -> Box<dyn std::error::Error + Send + Sync> =
        unsafe { std::mem::transmute(libc::dlsym(plugin, c"fail".as_ptr())) };
    let record: fn() -> String = unsafe { std::mem::transmute(libc::dlsym(plugin, c"record".as_ptr())) };
    show(Error::from_boxed(fail()), &record());
}
"#;

#[test]
fn another_copys_error_is_foreign_and_its_record_is_not() {
    let (root, directory) = (env!("CARGO_MANIFEST_DIR"), scratch().join("copies"));
    fs::create_dir_all(directory.join("other")).unwrap();
    fs::create_dir_all(directory.join("src")).unwrap();
    let manifest = format!(
        "[workspace]\n[package]\nname = 'copies'\nedition = '2024'\n[lib]\ncrate-type = ['cdylib']\n[dependencies]\n\
         apperr = {{ path = '{root}/apperr', default-features = false, features = ['serde'] }}\n\
         other = {{ path = 'other', package = 'apperr' }}\nlibc = '0.2'\nserde_json = '1'"
    );
    let other = format!(
        "[package]\nname = 'apperr'\nversion = '99.0.0'\nedition = '2024'\n[lib]\npath = '{root}/apperr/src/lib.rs'\n\
         [features]\ndefault = ['std', 'serde']\nstd = []\nserde = []\n[lints.rust]\nunexpected_cfgs = 'allow'\n\
         [dependencies]\napperr-derive = {{ path = '{root}/apperr-derive' }}\n\
         serde = {{ version = '1', features = ['derive'] }}\nserde_json = '1'\ntypeid = '1'"
    );
    let lock = fs::read_to_string(format!("{root}/Cargo.lock")).unwrap();
    for (name, text) in [
        ("Cargo.toml", manifest.as_str()),
        ("Cargo.lock", &lock),
        ("other/Cargo.toml", &other),
        ("src/lib.rs", PLUGIN),
        ("src/main.rs", PROGRAM),
    ] {
        fs::write(directory.join(name), text).unwrap();
    }
    run(cargo("build").arg("--offline").current_dir(directory));

    let built = scratch().join("debug");
    let output = run(command(built.join("copies")).arg(built.join("libcopies.so")));
    assert_eq!(output, "InternalError 500: not found; restored: true\n".repeat(2));
}
