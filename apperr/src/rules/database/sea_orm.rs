//! The rule for SeaORM.

/// The rule for `sea_orm::DbErr`, by [the table of all databases](crate::rules::database::Failure).
///
/// SeaORM must have one of its `sqlx-*` drivers on. An update that finds no row is a 404 too.
///
/// A `TransactionError` hides the error inside it from every rule. Match on it, and convert that error.
///
/// In an enum, write `#[named(from(sea_orm::DbErr = rules::sea_orm!()))]`.
#[doc(hidden)]
#[macro_export]
macro_rules! __sea_orm_rule {
    () => {
        $crate::rules::sea_orm!(::sea_orm)
    };
    ($sea_orm:path) => {{
        use $sea_orm as __sea_orm;

        fn __rule(error: &__sea_orm::DbErr) -> $crate::__private::Option<$crate::Error> {
            use __sea_orm::{DbErr, RuntimeErr::SqlxError};
            use $crate::rules::database::Failure;

            let failure = match error {
                DbErr::Conn(SqlxError(inner))
                | DbErr::Exec(SqlxError(inner))
                | DbErr::Query(SqlxError(inner)) => {
                    return $crate::rules::sqlx!(__sea_orm::sqlx)(inner);
                }
                DbErr::RecordNotFound(_) | DbErr::RecordNotUpdated => Failure::NoRow,
                DbErr::ConnectionAcquire(_) => Failure::Pool,
                _ => Failure::Other,
            };
            $crate::__private::rules::without_codes(failure)
        }
        __rule
    }};
}
