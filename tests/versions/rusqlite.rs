//! `rules::rusqlite!`, on a real database.

#[expect(dead_code, reason = "rusqlite talks to no server")]
mod databases;

use apperr::{Result, prelude::*, rules};
use databases::{Driver, NO_ROW, check};
use rusqlite::Connection;

impl Driver for Connection {
    fn connect(path: &str) -> Result<Self> {
        Self::open(path).classify(rules::rusqlite!())
    }

    fn run(&mut self, statement: &'static str) -> Result<()> {
        self.execute_batch(statement).classify(rules::rusqlite!())
    }

    fn find(&mut self, query: &'static str) -> Result<()> {
        self.query_row(query, [], |_| Ok(())).classify(rules::rusqlite!())
    }
}

#[test]
fn the_table_holds_on_sqlite() {
    databases::sqlite::<Connection>(|path| path.into());
}

#[test]
fn the_rule_registers() {
    apperr::classify(rules::rusqlite!());
    check::<()>(Err(rusqlite::Error::QueryReturnedNoRows.into()), NO_ROW);
}
