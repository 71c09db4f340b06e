//! What each database's codes mean.
//!
//! `Contention` and `NoConnection` are retryable. A code belongs there only if the server undoes the
//! statement or never starts it, as a client that retries would otherwise write twice.

use super::Failure;
use crate::text;
use std::io::{self, ErrorKind};

impl Failure {
    /// Reads an SQLSTATE, as PostgreSQL uses them.
    ///
    /// `57014` is `Other`, as a statement gets it whether it timed out or somebody cancelled it. The
    /// ready-made rules tell which by the message.
    ///
    /// ```
    /// use apperr::rules::database::Failure;
    ///
    /// assert_eq!(Failure::of_sqlstate("53300"), Failure::NoConnection);
    /// ```
    #[must_use]
    pub fn of_sqlstate(sqlstate: &str) -> Self {
        match sqlstate {
            // foreign_key_violation, unique_violation
            "23503" | "23505" => Self::Key,
            // restrict_violation, exclusion_violation
            "23001" | "23P01" => Self::Conflict,
            // Each aborts the transaction: serialization_failure, deadlock_detected, lock_not_available
            "40001" | "40P01" | "55P03" => Self::Contention,
            // The connection could not be made, or was rejected; too_many_connections; cannot_connect_now.
            "08001" | "08004" | "53300" | "57P03" => Self::NoConnection,
            // The server checks these before it runs a command: idle_session_timeout,
            // idle_in_transaction_session_timeout.
            "57P05" | "25P03" => Self::NoConnection,
            // admin_shutdown, which the server can act on between a commit and its reply.
            "57P01" => Self::ConnectionLost,
            // connection_exception, connection_does_not_exist, connection_failure,
            // transaction_resolution_unknown, statement_completion_unknown, crash_shutdown
            "08000" | "08003" | "08006" | "08007" | "40003" | "57P02" => Self::ConnectionLost,
            // transaction_timeout
            "25P04" => Self::Timeout,
            _ => Self::Other,
        }
    }

    /// Reads an error number of MySQL or MariaDB, whose SQLSTATEs say too little.
    ///
    /// ```
    /// use apperr::rules::database::Failure;
    ///
    /// assert_eq!(Failure::of_mysql(1020), Failure::Contention);
    /// ```
    #[must_use]
    pub fn of_mysql(number: u16) -> Self {
        match number {
            // A duplicate key.
            1022 | 1062 | 1169 | 1586 | 1859 => Self::Key,
            // A foreign key.
            1216 | 1217 | 1451 | 1452 | 1830 | 1834 => Self::Key,
            // A cascade that would make a duplicate.
            1557 | 1761 | 1762 => Self::Conflict,
            // The record has changed since it was read; a lock wait timeout; a deadlock; `NOWAIT`.
            1020 | 1205 | 1213 | 3572 => Self::Contention,
            // Too many connections, in all or for this user; an hourly limit, checked before a statement runs.
            1040 | 1203 | 1226 => Self::NoConnection,
            // The client library can't reach the socket, the port or the host.
            2002 | 2003 | 2005 => Self::NoConnection,
            // A shutdown, which kills running statements; the connection was killed; the server has gone
            // away; the connection was lost.
            1053 | 1927 | 2006 | 2013 | 2055 => Self::ConnectionLost,
            // MariaDB's `max_statement_time`, and MySQL's `max_execution_time`.
            1969 | 3024 => Self::Timeout,
            _ => Self::Other,
        }
    }

    /// Reads an extended result code of SQLite.
    ///
    /// ```
    /// use apperr::rules::database::Failure;
    ///
    /// assert_eq!(Failure::of_sqlite(2067), Failure::Key);
    /// ```
    #[must_use]
    pub fn of_sqlite(extended_code: i32) -> Self {
        const BUSY: i32 = 5;
        const LOCKED: i32 = 6;
        const CONSTRAINT_FOREIGNKEY: i32 = 787;
        const CONSTRAINT_PRIMARYKEY: i32 = 1555;
        const CONSTRAINT_UNIQUE: i32 = 2067;
        const CONSTRAINT_ROWID: i32 = 2579;

        match extended_code {
            CONSTRAINT_FOREIGNKEY | CONSTRAINT_PRIMARYKEY | CONSTRAINT_UNIQUE => Self::Key,
            CONSTRAINT_ROWID => Self::Conflict,
            // The low byte is the primary code.
            _ if matches!(extended_code & 0xff, BUSY | LOCKED) => Self::Contention,
            _ => Self::Other,
        }
    }

    /// Reads a failure of the connection to the server.
    ///
    /// ```
    /// use apperr::rules::database::Failure;
    /// use std::io::ErrorKind;
    ///
    /// assert_eq!(Failure::of_io(&ErrorKind::BrokenPipe.into()), Failure::ConnectionLost);
    /// ```
    #[must_use]
    pub fn of_io(error: &io::Error) -> Self {
        match error.kind() {
            // Not `NotFound`: a missing Unix socket can't be told from a missing certificate file.
            ErrorKind::ConnectionRefused | ErrorKind::AddrNotAvailable => Self::NoConnection,
            // The last four can also come of connecting, but only a retry of a write does harm.
            ErrorKind::UnexpectedEof
            | ErrorKind::BrokenPipe
            | ErrorKind::ConnectionReset
            | ErrorKind::ConnectionAborted
            | ErrorKind::NotConnected
            | ErrorKind::TimedOut
            | ErrorKind::HostUnreachable
            | ErrorKind::NetworkUnreachable
            | ErrorKind::NetworkDown => Self::ConnectionLost,
            // std has no kind for a name that doesn't resolve.
            _ if text::of(error).starts_with("failed to lookup address") => Self::NoConnection,
            _ => Self::Other,
        }
    }
}
