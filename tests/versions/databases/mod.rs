//! Brings about each row of the database table on a real database, through any driver.

mod servers;

use apperr::{ConflictError, DatabaseError, Error, NotFoundError, Problem, Result};
use apperr::{Record, TimeoutError, UnavailableError};
pub(crate) use servers::Server;
use std::thread;
use std::time::{Duration, Instant};

/// One connection. Each method gives its errors to the rule under test.
pub(crate) trait Driver: Sized + Send {
    fn connect(url: &str) -> Result<Self>;
    fn run(&mut self, statement: &'static str) -> Result<()>;
    /// Fails unless the query gives a row, of one integer.
    fn find(&mut self, query: &'static str) -> Result<()>;

    fn run_all(&mut self, statements: &'static str) {
        statements.split(';').for_each(|statement| self.run(statement.trim()).unwrap());
    }
}

/// A status, and whether to try again.
pub(crate) type Row = (u16, bool);

pub(crate) const NO_ROW: Row = (404, false);
pub(crate) const CONFLICT: Row = (409, false);
pub(crate) const CONTENTION: Row = (500, true);
pub(crate) const NO_CONNECTION: Row = (503, true);
pub(crate) const CONNECTION_LOST: Row = (503, false);
pub(crate) const TIMEOUT: Row = (504, false);
pub(crate) const OTHER: Row = (500, false);

/// Checks the row of a failure, for the program and for its client.
#[track_caller]
pub(crate) fn check<T>(result: Result<T>, row: Row) -> Error {
    let error = result.map(drop).unwrap_err();
    assert_eq!((error.status(), error.is_retryable()), row, "{error:#}");
    let has_its_class = match row.0 {
        404 => error.is::<NotFoundError>(),
        409 => error.is::<ConflictError>(),
        503 => error.is::<UnavailableError>(),
        504 => error.is::<TimeoutError>(),
        _ => error.is::<DatabaseError>(),
    };
    assert!(has_its_class, "{error:?}");

    let problem = Problem::from(&error);
    assert_eq!((problem.status(), problem.member("retryable").unwrap()), row, "{error:#}");
    let body = serde_json::to_string(&problem).unwrap().to_lowercase();
    let private = ["secret", "sqlstate", "database", "constraint", "lock", "connection"];
    assert!(!private.iter().any(|word| body.contains(word)), "{body}");
    error
}

pub(crate) fn sqlite<D: Driver>(url_of: fn(&str) -> String) {
    let name = format!("apperr-{}-{:?}.sqlite", std::process::id(), thread::current().id());
    let path = std::env::temp_dir().join(name);
    std::fs::write(&path, "").unwrap();
    let [mut a, mut b] = [(); 2].map(|()| D::connect(&url_of(path.to_str().unwrap())).unwrap());
    a.run("PRAGMA foreign_keys = ON").unwrap();
    keys(&mut a);

    a.run_all("CREATE TABLE kept (id INT REFERENCES secrets ON DELETE RESTRICT); INSERT INTO kept VALUES (2)");
    check(a.run("DELETE FROM secrets WHERE id = 2"), CONFLICT);

    b.run("PRAGMA busy_timeout = 0").unwrap();
    a.run("BEGIN EXCLUSIVE").unwrap();
    check(b.run("UPDATE secrets SET n = 1"), CONTENTION);
    a.run("ROLLBACK").unwrap();

    // A reader lets the update run, and stops only its commit.
    a.run_all("BEGIN; SELECT n FROM secrets");
    check(b.run("UPDATE secrets SET n = 1"), CONTENTION);
    a.run("ROLLBACK").unwrap();
    check(b.find("SELECT n FROM secrets WHERE n = 1"), NO_ROW);
    std::fs::remove_file(path).unwrap();
}

pub(crate) fn postgres<D: Driver>() {
    let mut server = Server::postgres();
    let [mut a, mut b] = start::<D>(&mut server);
    keys(&mut a);
    check(D::connect(&server.url.replace("tester", "stranger")), OTHER);
    // The server quotes the value, which must not pass for its own words.
    check(a.run("SELECT 'deadlock detected'::int"), OTHER);

    hint_and_position(&mut a);

    a.run("CREATE TABLE stays (days int4range, EXCLUDE USING gist (days WITH &&))").unwrap();
    let overlap = check(a.run("INSERT INTO stays VALUES ('[1,5)'), ('[2,7)')"), CONFLICT);
    assert!(overlap.downcast_ref::<DatabaseError>().is_some());

    a.run_all("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT n FROM secrets");
    lose_a_race(&mut a, &mut b);
    b.run("SET lock_timeout = 20").unwrap();
    meet_a_lock(&mut a, &mut b);
    b.run("RESET lock_timeout").unwrap();
    deadlock(&mut a, &mut b);

    let cancelled = check(a.run("SELECT pg_cancel_backend(pg_backend_pid()), pg_sleep(60)"), OTHER);
    assert!(!format!("{cancelled:#}").contains("timed out"), "{cancelled:#}");
    a.run("SET statement_timeout = 200").unwrap();
    assert!(check(a.run("SELECT pg_sleep(60)"), TIMEOUT).is::<DatabaseError>());
    drop([a, b]);
    fill::<D>(&server);

    let sleep = Sleep {
        statement: "SELECT pg_sleep(60)",
        is_running: "SELECT 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep'",
    };
    // The server says the same whether or not the statement was committed.
    let ended = sleep.interrupt::<D>(&mut server, |server| server.stop("INT"));
    assert!(check(ended, CONNECTION_LOST).is::<DatabaseError>());
    restart_and_crash::<D>(&mut server, &sleep);
}

pub(crate) fn mariadb<D: Driver>() {
    let mut server = Server::mariadb();
    let [mut a, mut b] = start::<D>(&mut server);
    keys(&mut a);
    check(D::connect(&server.url.replace("shop", "nowhere")), OTHER);

    a.run_all(
        "CREATE TABLE parents (id INT, INDEX (id));
         CREATE TABLE children (id INT UNIQUE, FOREIGN KEY (id) REFERENCES parents (id) ON UPDATE CASCADE);
         INSERT INTO parents VALUES (1), (2);
         INSERT INTO children VALUES (1), (2)",
    );
    let cascade = check(a.run("UPDATE parents SET id = 2 WHERE id = 1"), CONFLICT);
    assert!(format!("{cascade:#}").contains("would lead to a duplicate entry"), "{cascade:#}");

    a.run_all("SET innodb_snapshot_isolation = ON; BEGIN; SELECT n FROM secrets");
    lose_a_race(&mut a, &mut b);
    a.run("SET innodb_snapshot_isolation = OFF").unwrap();
    b.run("SET innodb_lock_wait_timeout = 0").unwrap();
    meet_a_lock(&mut a, &mut b);
    b.run("SET innodb_lock_wait_timeout = 60").unwrap();
    deadlock(&mut a, &mut b);

    a.run("SET max_statement_time = 0.2").unwrap();
    check(a.run("UPDATE secrets SET n = SLEEP(60)"), TIMEOUT);
    drop([a, b]);
    fill::<D>(&server);

    let sleep = Sleep {
        statement: "UPDATE secrets SET n = SLEEP(60)",
        is_running: "SELECT 1 FROM information_schema.processlist WHERE state = 'User sleep'",
    };
    let ended = sleep.interrupt::<D>(&mut server, |server| server.stop("TERM"));
    check(ended, CONNECTION_LOST);
    restart_and_crash::<D>(&mut server, &sleep);
}

pub(crate) fn start<D: Driver>(server: &mut Server) -> [D; 2] {
    server.start();
    connections(server)
}

/// Whatever a server says while it starts up, or is still full, must be retryable.
fn connections<D: Driver>(server: &Server) -> [D; 2] {
    [(); 2].map(|()| patiently(|| D::connect(&server.url), Error::is_retryable))
}

fn patiently<T>(mut attempt: impl FnMut() -> Result<T>, may_pass: fn(&Error) -> bool) -> T {
    let deadline = Instant::now() + Duration::from_secs(60);
    loop {
        match attempt() {
            Ok(value) => return value,
            Err(error) => assert!(may_pass(&error) && Instant::now() < deadline, "{error:#}"),
        }
        thread::sleep(Duration::from_millis(50));
    }
}

fn keys(connection: &mut impl Driver) {
    connection.run_all(
        "CREATE TABLE secrets (id INT PRIMARY KEY, email VARCHAR(9) NOT NULL UNIQUE, n INT);
         CREATE TABLE orders (owner INT, FOREIGN KEY (owner) REFERENCES secrets (id));
         INSERT INTO secrets VALUES (1, 'a', 0), (2, 'b', 0);
         INSERT INTO orders VALUES (1)",
    );
    check(connection.find("SELECT n FROM secrets WHERE id = 9"), NO_ROW);
    check(connection.run("INSERT INTO secrets VALUES (1, 'c', 0)"), CONFLICT);
    check(connection.run("INSERT INTO secrets VALUES (3, 'a', 0)"), CONFLICT);
    check(connection.run("INSERT INTO orders VALUES (9)"), CONFLICT);
    check(connection.run("DELETE FROM secrets WHERE id = 1"), CONFLICT);
    check(connection.run("INSERT INTO secrets VALUES (3, NULL, 0)"), OTHER);
    check(connection.run("SELECT secret FROM secrets"), OTHER);
}

/// They are for the developer. The detail, which quotes a row, is for nobody.
fn hint_and_position(connection: &mut impl Driver) {
    let stored = |error: &Error| serde_json::to_string(&Record::from(error)).unwrap();
    let mistyped = check(connection.run("SELECT emal FROM secrets"), OTHER);
    let report = format!("{mistyped:?}");
    assert!(report.contains("Perhaps you meant to reference the column"), "{report}");
    assert!(stored(&mistyped).contains(r#""position":"8""#), "{}", stored(&mistyped));

    // A 409 is exposed, and `check` looks for this hint in its problem.
    let taken =
        "DO $$ BEGIN RAISE unique_violation USING HINT = 'a secret', DETAIL = 'a row'; END $$";
    let taken = stored(&check(connection.run(taken), CONFLICT));
    assert!(taken.contains("a secret") && !taken.contains("a row"), "{taken}");
}

/// `a` has taken a snapshot.
fn lose_a_race<D: Driver>(a: &mut D, b: &mut D) {
    b.run("UPDATE secrets SET n = 1").unwrap();
    check(a.run("UPDATE secrets SET n = 2"), CONTENTION);
    a.run("COMMIT").unwrap();
    check(a.find("SELECT n FROM secrets WHERE n = 2"), NO_ROW);
}

/// `b` doesn't wait long for a lock.
fn meet_a_lock<D: Driver>(a: &mut D, b: &mut D) {
    a.run_all("BEGIN; UPDATE secrets SET n = 3");
    check(b.run("SELECT n FROM secrets FOR UPDATE NOWAIT"), CONTENTION);
    check(b.run("UPDATE secrets SET n = 4"), CONTENTION);
    a.run("ROLLBACK").unwrap();
    check(b.find("SELECT n FROM secrets WHERE n = 4"), NO_ROW);
}

fn deadlock<D: Driver>(a: &mut D, b: &mut D) {
    a.run_all("BEGIN; UPDATE secrets SET n = 5 WHERE id = 1");
    b.run_all("BEGIN; UPDATE secrets SET n = 6 WHERE id = 2");
    let one_of_them = thread::scope(|scope| {
        let first = scope.spawn(|| a.run("UPDATE secrets SET n = 5 WHERE id = 2"));
        b.run("UPDATE secrets SET n = 6 WHERE id = 1").and(first.join().unwrap())
    });
    check(one_of_them, CONTENTION);
    [a, b].into_iter().for_each(|it| it.run("ROLLBACK").unwrap());
}

fn fill<D: Driver>(server: &Server) {
    let twenty: Result<Vec<D>> = (0..20).map(|_| D::connect(&server.url)).collect();
    check(twenty, NO_CONNECTION);
}

fn restart_and_crash<D: Driver>(server: &mut Server, sleep: &Sleep) {
    check(D::connect(&server.url), NO_CONNECTION);
    server.start();
    let lost = check(sleep.interrupt::<D>(server, Server::crash), CONNECTION_LOST);
    assert!(lost.downcast_ref::<DatabaseError>().is_some());
}

/// A slow statement, and a query that has a row while it runs.
struct Sleep {
    statement: &'static str,
    is_running: &'static str,
}

impl Sleep {
    fn interrupt<D: Driver>(&self, server: &mut Server, end: fn(&mut Server)) -> Result<()> {
        let [mut sleeper, mut watcher] = connections::<D>(server);
        thread::scope(|scope| {
            let sleeping = scope.spawn(|| sleeper.run(self.statement));
            patiently(|| watcher.find(self.is_running), Error::is::<NotFoundError>);
            end(server);
            sleeping.join().unwrap()
        })
    }
}
