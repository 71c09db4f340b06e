//! A program that logs with `log`. It is a binary of its own because no subscriber may ever be set.

use std::sync::Mutex;

struct Logger(Mutex<Vec<(log::Level, String, String)>>);

impl log::Log for Logger {
    fn enabled(&self, _: &log::Metadata<'_>) -> bool {
        true
    }

    fn log(&self, record: &log::Record<'_>) {
        let line = (record.level(), record.target().into(), record.args().to_string());
        self.0.lock().unwrap().push(line);
    }

    fn flush(&self) {}
}

#[test]
fn a_masked_500_is_one_record_with_the_fields_of_its_event() {
    static LOGGER: Logger = Logger(Mutex::new(Vec::new()));
    log::set_logger(&LOGGER).unwrap();
    log::set_max_level(log::LevelFilter::Warn);

    let error = apperr::err!("the disk is full").context("saving");
    assert_eq!(apperr::http::to_response(&error).status(), 500);
    apperr::tracing::log(&apperr::NotFoundError::new().into());

    let [(level, target, line)] = &LOGGER.0.lock().unwrap()[..] else { panic!("not one record") };
    assert_eq!((*level, target.as_str(), line.lines().count()), (log::Level::Error, "apperr", 1));
    assert!(line.starts_with(r#"the disk is full name="InternalError""#), "{line}");
    assert!(line.contains("status=500") && line.contains("saving"), "{line}");
}
