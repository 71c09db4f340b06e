//! `rules::sea_orm!`, on real databases.

mod databases;

use apperr::{NotFoundError, Result, prelude::*, rules};
use databases::{CONFLICT, Driver, NO_CONNECTION, NO_ROW, OTHER, check};
use sea_orm::{ConnectOptions, ConnectionTrait, DatabaseConnection, DbErr, TransactionTrait};
use sea_orm::{FromQueryResult, QueryResult, Statement, TransactionError};
use std::sync::LazyLock;
use std::time::Duration;
use tokio::runtime::Runtime;

static RUNTIME: LazyLock<Runtime> = LazyLock::new(|| Runtime::new().unwrap());

struct Pool(DatabaseConnection);

struct AnyRow;

impl FromQueryResult for AnyRow {
    fn from_query_result(_: &QueryResult, _: &str) -> Result<Self, DbErr> {
        Ok(Self)
    }
}

impl Driver for Pool {
    fn connect(url: &str) -> Result<Self> {
        let mut options = ConnectOptions::new(url);
        options.max_connections(1).acquire_timeout(Duration::from_secs(3));
        RUNTIME.block_on(sea_orm::Database::connect(options)).map(Self).classify(rules::sea_orm!())
    }

    fn run(&mut self, statement: &'static str) -> Result<()> {
        RUNTIME.block_on(self.0.execute_unprepared(statement)).map(drop).classify(rules::sea_orm!())
    }

    fn find(&mut self, query: &'static str) -> Result<()> {
        let query = Statement::from_string(self.0.get_database_backend(), query);
        let row = RUNTIME.block_on(AnyRow::find_by_statement(query).one(&self.0));
        let row = row.and_then(|row| row.ok_or(DbErr::RecordNotFound("secrets".into())));
        row.map(drop).classify(rules::sea_orm!())
    }
}

#[test]
fn the_table_holds_on_sqlite() {
    databases::sqlite::<Pool>(|path| format!("sqlite://{path}"));
}

#[test]
fn the_table_holds_on_postgres() {
    databases::postgres::<Pool>();
}

#[test]
fn the_table_holds_on_mariadb() {
    databases::mariadb::<Pool>();
}

#[test]
fn a_spent_pool_is_unavailable() {
    let mut pool = Pool::connect("sqlite::memory:").unwrap();
    let transaction = RUNTIME.block_on(pool.0.begin()).unwrap();
    check(pool.run("SELECT 1"), NO_CONNECTION);
    RUNTIME.block_on(transaction.rollback()).unwrap();
}

#[test]
fn registered_rules_class_its_own_errors_and_those_of_its_sqlx() {
    apperr::classify(rules::sea_orm!());
    apperr::classify(rules::sqlx!(sea_orm::sqlx));
    check::<()>(Err(DbErr::RecordNotUpdated.into()), NO_ROW);
    check::<()>(Err(DbErr::Custom("secret".into()).into()), OTHER);
    check::<()>(Err(sea_orm::sqlx::Error::PoolTimedOut.into()), NO_CONNECTION);
}

#[derive(Debug, NamedError)]
enum ApiError {
    #[error("no such order")]
    #[named(extends = NotFoundError)]
    NoOrder,
    #[error(transparent)]
    #[named(from(DbErr = rules::sea_orm!()))]
    Other(#[from] apperr::Error),
}

impl<E: Into<ApiError>> From<TransactionError<E>> for ApiError {
    #[track_caller]
    fn from(error: TransactionError<E>) -> Self {
        match error {
            TransactionError::Connection(error) => error.into(),
            TransactionError::Transaction(error) => error.into(),
        }
    }
}

fn from_transaction<E: Into<apperr::Error>>(error: TransactionError<E>) -> apperr::Error {
    match error {
        TransactionError::Connection(error) => error.into(),
        TransactionError::Transaction(error) => error.into(),
    }
}

#[test]
fn the_recipes_for_a_transaction_are_those_of_the_docs() {
    let blocks = include_str!("../../docs/rules.md").split("```");
    let recipes = blocks.filter_map(|block| block.strip_prefix("rust,ignore\n"));
    let is_here = recipes.map(|recipe| include_str!("sea_orm.rs").contains(recipe));
    assert_eq!(is_here.collect::<Vec<_>>(), [true, true]);
}

#[test]
fn with_those_recipes_a_transaction_keeps_each_class() {
    const DUPLICATE: &str = "INSERT INTO orders VALUES (1)";
    const FAILS_AT_THE_COMMIT: &str = "INSERT INTO lines VALUES (9)";

    apperr::classify(rules::sea_orm!());
    let mut pool = Pool::connect("sqlite::memory:").unwrap();
    pool.run_all(
        "CREATE TABLE orders (id INT PRIMARY KEY);
         CREATE TABLE lines (id INT REFERENCES orders DEFERRABLE INITIALLY DEFERRED);
         INSERT INTO orders VALUES (1)",
    );
    let run = |statement: &'static str| {
        RUNTIME.block_on(pool.0.transaction(|it| Box::pin(it.execute_unprepared(statement))))
    };
    for statement in [DUPLICATE, FAILS_AT_THE_COMMIT] {
        check(run(statement).map_err(from_transaction), CONFLICT);
        let (error, line) = (ApiError::from(run(statement).unwrap_err()), line!());
        assert_eq!(check::<()>(Err(error.into()), CONFLICT).location().line(), line);
    }

    let give_up = || {
        RUNTIME.block_on(pool.0.transaction(|_| Box::pin(async { Err::<(), _>(ApiError::NoOrder) })))
    };
    check(give_up().map_err(from_transaction), NO_ROW);
    assert!(matches!(give_up().unwrap_err().into(), ApiError::NoOrder));
}
