//! What a database's messages mean, for a driver that drops the code. They must be in English.

use super::Failure;

/// How the message of a failed statement starts. Its rest may quote a user's text, so is never searched.
const STATEMENTS: [(Failure, &[&str]); 6] = [
    (
        Failure::Key,
        &[
            "Duplicate entry '",
            "Duplicate entry for key '",
            "Can't write; duplicate key in table '",
            "Can't write, because of unique constraint, to table '",
            "Cannot add or update a child row",
            "Cannot delete or update a parent row",
            "Cannot delete rows from table which is parent in a foreign key constraint '",
        ],
    ),
    (
        Failure::Conflict,
        &[
            "conflicting key value violates exclusion constraint",
            // MySQL and MariaDB: a cascade that would make a duplicate.
            "Foreign key constraint for table '",
            "Upholding foreign key constraints for table '",
            // SQLite gives `ON DELETE RESTRICT` the code of a trigger.
            "FOREIGN KEY constraint failed",
        ],
    ),
    (
        Failure::Contention,
        &[
            // PostgreSQL
            "deadlock detected",
            "could not obtain lock on",
            "canceling statement due to lock timeout",
            // MySQL and MariaDB
            "Deadlock found when trying to get lock",
            "Lock wait timeout exceeded",
            "Record has changed since last read",
            "Statement aborted because lock(s) could not be acquired",
            // SQLite
            "database is locked",
            "database table is locked",
            "database schema is locked",
        ],
    ),
    (
        Failure::NoConnection,
        &[
            "terminating connection due to idle-session timeout",
            "terminating connection due to idle-in-transaction timeout",
        ],
    ),
    (
        Failure::ConnectionLost,
        &[
            "terminating connection due to administrator command",
            "server closed the connection unexpectedly",
            "Server shutdown in progress",
            "Lost connection to",
            "Server has gone away",
            "MySQL server has gone away",
            "Connection was killed",
        ],
    ),
    (
        Failure::Timeout,
        &[
            "canceling statement due to statement timeout",
            "Query execution was interrupted (max_statement_time exceeded)",
            "Query execution was interrupted, maximum statement execution time exceeded",
        ],
    ),
];

/// What libpq or MySQL's client says, somewhere in its message, if a later try to connect may work.
const CONNECTIONS: [&str; 15] = [
    "Is the server running",
    "could not translate host name",
    "timeout expired",
    "server closed the connection unexpectedly",
    "the database system is",
    "too many clients",
    "too many connections",
    "remaining connection slots are reserved",
    "Can't connect to",
    "Unknown server host",
    "Unknown MySQL server host",
    "Lost connection to",
    "Server shutdown in progress",
    "Too many connections",
    "max_user_connections",
];

impl Failure {
    pub(super) fn of_message(message: &str) -> Self {
        let fits = |starts: &[&str]| starts.iter().any(|start| message.starts_with(start));
        STATEMENTS
            .iter()
            .find(|(_, starts)| fits(starts))
            .map_or(Self::Other, |&(failure, _)| failure)
    }

    /// Reads an SQLSTATE, and the message if that code can mean two things.
    pub(super) fn of_postgres(sqlstate: &str, message: &str) -> Self {
        const QUERY_CANCELED: &str = "57014";

        if sqlstate == QUERY_CANCELED && message.ends_with("due to statement timeout") {
            return Self::Timeout;
        }
        Self::of_sqlstate(sqlstate)
    }

    pub(super) fn of_connection_message(message: &str) -> Self {
        // libpq lists each address that it tried. A refusal at `::1` must not hide a wrong password after it.
        let last_try = message.rsplit("\nconnection to server ").next().unwrap_or(message);
        let is_passing = CONNECTIONS.iter().any(|words| last_try.contains(words));
        if is_passing { Self::NoConnection } else { Self::of_message(message) }
    }
}
