use crate::logged;
use apperr::{Error, Problem};
use sqlx::error::ErrorKind;
use sqlx::sqlite::{SqliteConnectOptions, SqlitePool, SqlitePoolOptions};
use std::borrow::Cow;
use std::error::Error as StdError;
use std::time::Duration;

async fn open(name: &str) -> SqlitePool {
    apperr::classify::<sqlx::Error>(apperr::sqlx::rule);
    let path = format!("{}/{name}.sqlite", env!("CARGO_TARGET_TMPDIR"));
    let options = SqliteConnectOptions::new()
        .filename(path)
        .create_if_missing(true)
        .busy_timeout(Duration::ZERO);
    SqlitePoolOptions::new()
        .max_connections(1)
        .acquire_timeout(Duration::from_secs(2))
        .connect_with(options)
        .await
        .unwrap()
}

async fn run(pool: &SqlitePool, statement: &'static str) -> apperr::Result<()> {
    sqlx::raw_sql(statement).execute(pool).await?;
    Ok(())
}

#[tokio::test]
async fn real_constraints_get_their_classes_and_no_database_text_reaches_a_client() {
    let pool = open("constraints").await;
    let schema = "DROP TABLE IF EXISTS orders; DROP TABLE IF EXISTS secrets;
        CREATE TABLE secrets (id INTEGER PRIMARY KEY, email TEXT NOT NULL UNIQUE);
        CREATE TABLE orders (owner INTEGER REFERENCES secrets); INSERT INTO secrets VALUES (1, 'a')";
    run(&pool, schema).await.unwrap();

    for (statement, name, status, code) in [
        ("INSERT INTO secrets VALUES (2, 'a')", "ConflictError", 409, "2067"),
        ("INSERT INTO orders VALUES (9)", "ConflictError", 409, "787"),
        ("INSERT INTO secrets VALUES (2, NULL)", "DatabaseError", 500, "1299"),
        ("SELECT secret FROM secrets", "DatabaseError", 500, "1"),
    ] {
        let error = run(&pool, statement).await.unwrap_err();
        assert_eq!((error.name(), error.status(), error.is_retryable()), (name, status, false));
        assert!(error.downcast_ref::<apperr::AppError>().is_some());
        assert!(
            logged(&error).contains(&format!(r#"\"sqlstate\":\"{code}\""#)),
            "{}",
            logged(&error)
        );
        let problem = serde_json::to_string(&Problem::from(&error)).unwrap();
        assert!(!problem.contains("secret") && !problem.contains("sqlstate"), "{problem}");
    }
    let missing = sqlx::query("SELECT 1 FROM orders").fetch_one(&pool).await.map(drop);
    assert_eq!(Error::from(missing.unwrap_err()).status(), 404);
}

#[tokio::test]
async fn a_locked_database_is_retryable_and_a_spent_pool_unavailable() {
    let (holder, waiter) = (open("locked").await, open("locked").await);
    let lock = holder.begin_with("BEGIN EXCLUSIVE").await.unwrap();
    let locked = run(&waiter, "CREATE TABLE IF NOT EXISTS t (a)").await.unwrap_err();
    assert_eq!((locked.name(), locked.is_retryable()), ("DatabaseError", true));

    apperr::assert_is!(run(&holder, "SELECT 1").await, apperr::UnavailableError);
    drop(lock);
    waiter.close().await;
    apperr::assert_is!(run(&waiter, "SELECT 1").await, apperr::UnavailableError);
}

/// What the Postgres and MySQL drivers give: an SQLSTATE, and a message.
#[derive(Debug, thiserror::Error)]
#[error("{1}")]
struct Server(&'static str, &'static str);

impl sqlx::error::DatabaseError for Server {
    fn message(&self) -> &str {
        self.1
    }

    fn code(&self) -> Option<Cow<'_, str>> {
        Some(self.0.into())
    }

    fn constraint(&self) -> Option<&str> {
        Some("users_email_key")
    }

    fn kind(&self) -> ErrorKind {
        ErrorKind::Other
    }

    fn as_error(&self) -> &(dyn StdError + Send + Sync + 'static) {
        self
    }

    fn as_error_mut(&mut self) -> &mut (dyn StdError + Send + Sync + 'static) {
        self
    }

    fn into_error(self: Box<Self>) -> Box<dyn StdError + Send + Sync> {
        self
    }
}

#[test]
fn the_codes_of_contention_in_postgres_and_mysql_are_retryable() {
    for (code, message, is_retryable) in [
        ("40001", "could not serialize access", true),
        ("40P01", "deadlock detected", true),
        ("55P03", "could not obtain lock", true),
        ("40001", "1213 (40001): Deadlock found", true),
        ("HY000", "1205 (HY000): Lock wait timeout exceeded", true),
        ("HY000", "1364 (HY000): Field has no default", false),
        // Its low byte is that of SQLITE_BUSY.
        ("22021", "invalid byte sequence", false),
    ] {
        let error = apperr::sqlx::rule(&Server(code, message).into()).unwrap();
        assert_eq!(error.is_retryable(), is_retryable, "{message}");
        assert!(logged(&error).contains(code) && logged(&error).contains("users_email_key"));
    }
}
