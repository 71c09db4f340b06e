//! `rules::sqlx!`, on real databases.

#[path = "databases/mod.rs"]
mod databases;

use apperr::{DatabaseError, Result, prelude::*, rules};
use databases::{Driver, NO_CONNECTION, NO_ROW, OTHER, Server, check};
use sqlx::Connection as _;
use tokio::runtime::{Builder, Runtime};

macro_rules! drivers {
    ($($name:ident: $connection:ty),*) => {$(
        struct $name {
            connection: $connection,
            runtime: Runtime,
        }

        impl Driver for $name {
            fn connect(url: &str) -> Result<Self> {
                let runtime = Builder::new_current_thread().enable_all().build()?;
                let connection = runtime.block_on(<$connection>::connect(url)).classify(rules::sqlx!())?;
                Ok(Self { connection, runtime })
            }

            fn run(&mut self, statement: &'static str) -> Result<()> {
                let done = sqlx::raw_sql(statement).execute(&mut self.connection);
                self.runtime.block_on(done).map(drop).classify(rules::sqlx!())
            }

            fn find(&mut self, query: &'static str) -> Result<()> {
                let row = sqlx::query(query).fetch_one(&mut self.connection);
                self.runtime.block_on(row).map(drop).classify(rules::sqlx!())
            }
        }
    )*};
}

drivers!(Sqlite: sqlx::SqliteConnection, Postgres: sqlx::PgConnection, Mariadb: sqlx::MySqlConnection);

#[test]
fn the_table_holds_on_sqlite() {
    databases::sqlite::<Sqlite>(|path| format!("sqlite://{path}"));
}

#[test]
#[ignore = "needs Debian's `postgresql`"]
fn the_table_holds_on_postgres() {
    databases::postgres::<Postgres>();
}

#[test]
#[ignore = "needs Debian's `mariadb-server-core`"]
fn the_table_holds_on_mariadb() {
    databases::mariadb::<Mariadb>();
}

#[test]
#[ignore = "needs Debian's `postgresql`"]
fn a_statement_that_meets_an_idle_timeout_never_ran() {
    const IS_THERE: &str = "SELECT 1 FROM pg_stat_activity WHERE application_name = 'idler'";

    let mut server = Server::postgres();
    for go_idle in
        ["SET idle_session_timeout = 1", "BEGIN; SET idle_in_transaction_session_timeout = 1"]
    {
        let [mut idler, mut watcher] = databases::start::<Postgres>(&mut server);
        watcher.run("CREATE TABLE IF NOT EXISTS payments (n INT)").unwrap();
        idler.run("SET application_name = 'idler'").unwrap();
        idler.run_all(go_idle);
        while watcher.find(IS_THERE).is_ok() {}

        check(idler.run("INSERT INTO payments VALUES (1); COMMIT"), NO_CONNECTION);
        check(watcher.find("SELECT n FROM payments"), NO_ROW);
        server.stop("INT");
    }
}

/// Here the file is a Unix socket. For a certificate, sqlx gives the same bare `io::Error`.
#[tokio::test]
async fn a_missing_file_is_not_retryable() {
    let url =
        format!("postgres://tester@localhost/shop?host={}/nowhere", env!("CARGO_TARGET_TMPDIR"));
    let error = check(sqlx::PgConnection::connect(&url).await.classify(rules::sqlx!()), OTHER);
    assert_eq!(error.find::<std::io::Error>().unwrap().kind(), std::io::ErrorKind::NotFound);
}

#[tokio::test]
async fn a_closed_pool_is_unavailable_and_no_database_error() {
    let pool = sqlx::SqlitePool::connect("sqlite::memory:").await.unwrap();
    pool.close().await;
    let error = check(pool.acquire().await.classify(rules::sqlx!()), NO_CONNECTION);
    assert!(!error.is::<DatabaseError>());
}

#[test]
fn the_rule_registers_under_any_path_to_the_crate() {
    mod reexports {
        pub(super) use sqlx as driver;
    }

    apperr::classify(rules::sqlx!(reexports::driver));
    assert_eq!(apperr::Error::from(sqlx::Error::RowNotFound).status(), 404);
}
