//! `rules::diesel!` and `rules::diesel_connection!`, on real databases.

mod databases;

use apperr::{Result, prelude::*, rules};
use databases::{CONFLICT, Driver, NO_CONNECTION, OTHER, Server, check};
use diesel::connection::SimpleConnection;
use diesel::prelude::*;
use diesel::r2d2::{ConnectionManager, Pool};
use diesel::result::{DatabaseErrorKind, Error};
use diesel::sql_types::Integer;
use std::time::Duration;

/// A batch takes another way through diesel than a prepared statement, and in MySQL it loses its kind.
struct Diesel<C, const IN_BATCHES: bool = false>(C);

macro_rules! drivers {
    ($($connection:ty),*) => {$(
        impl<const IN_BATCHES: bool> Driver for Diesel<$connection, IN_BATCHES> {
            fn connect(url: &str) -> Result<Self> {
                <$connection>::establish(url).map(Self).classify(rules::diesel_connection!())
            }

            fn run(&mut self, statement: &'static str) -> Result<()> {
                let done = if IN_BATCHES {
                    self.0.batch_execute(statement)
                } else {
                    diesel::sql_query(statement).execute(&mut self.0).map(drop)
                };
                done.classify(rules::diesel!())
            }

            fn find(&mut self, query: &'static str) -> Result<()> {
                let row = diesel::dsl::sql::<Integer>(query).get_result::<i32>(&mut self.0);
                row.map(drop).classify(rules::diesel!())
            }
        }
    )*};
}

drivers!(SqliteConnection, PgConnection, MysqlConnection);

#[test]
fn the_table_holds_on_sqlite() {
    databases::sqlite::<Diesel<SqliteConnection>>(|path| path.into());
    databases::sqlite::<Diesel<SqliteConnection, true>>(|path| path.into());
}

#[test]
fn the_table_holds_on_postgres() {
    databases::postgres::<Diesel<PgConnection>>();
}

#[test]
fn the_table_holds_on_mariadb() {
    databases::mariadb::<Diesel<MysqlConnection>>();
    databases::mariadb::<Diesel<MysqlConnection, true>>();
}

#[test]
fn the_sqlstate_decides_where_diesel_gives_one() {
    let mut server = Server::postgres();
    let [mut connection, _] = databases::start::<Diesel<PgConnection>>(&mut server);
    let in_german =
        connection.run("DO $$ BEGIN RAISE 'Verklemmung' USING ERRCODE = '40P01'; END $$");
    check(in_german, (500, std::env::var("TRYING").unwrap() != "diesel@2.2"));
}

#[test]
fn an_unknown_user_is_not_retryable_though_another_address_refused_first() {
    let mut server = Server::postgres();
    databases::start::<Diesel<PgConnection>>(&mut server);
    let closed = std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    let url = server.url.replace("tester@", &format!("stranger@{closed},"));
    let error = check(Diesel::<PgConnection>::connect(&url), OTHER);
    assert!(format!("{error:#}").contains("Connection refused"), "{error:#}");
}

#[test]
fn a_spent_pool_is_unavailable() {
    let manager = ConnectionManager::<SqliteConnection>::new(":memory:");
    let pool = Pool::builder().max_size(1).build(manager).unwrap();
    let _held = pool.get().unwrap();
    check(pool.get_timeout(Duration::ZERO).classify(rules::database::pool), NO_CONNECTION);
}

#[test]
fn a_failed_commit_keeps_its_class_when_the_rollback_fails_too() {
    apperr::classify(rules::diesel!());
    let deferred =
        Error::DatabaseError(DatabaseErrorKind::UniqueViolation, Box::new(String::new()));
    let both = Error::RollbackErrorOnCommit {
        commit_error: deferred.into(),
        rollback_error: Error::NotInTransaction.into(),
    };
    check::<()>(Err(both.into()), CONFLICT);
}
