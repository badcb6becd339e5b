//! Why a store cannot be opened, read or written.

use miette::Diagnostic;

use super::Place;

#[derive(Debug, thiserror::Error, Diagnostic)]
pub enum StoreError {
    #[error("there is no store at {0}")]
    #[diagnostic(help("check the name; `slotwise import BOOK --store STORE` makes one"))]
    Missing(String),
    #[error("{0} is not a Slotwise store")]
    #[diagnostic(help(
        "name a store, or a file that does not exist yet; `slotwise import` puts a sheet into one"
    ))]
    Foreign(String),
    #[error("the store {place} has format {found}, and this version of Slotwise reads up to {known}")]
    #[diagnostic(help("upgrade Slotwise; the store was not touched"))]
    Newer { place: String, found: i64, known: i64 },
    #[error("the store {place} has no room left: {cause}")]
    #[diagnostic(help("free some space on its disk, and try again; nothing was changed"))]
    Full { place: String, cause: String },
    #[error("cannot reach the store {place}: {cause}")]
    #[diagnostic(help(
        "check that the database is running and may be used, and try again; nothing was changed"
    ))]
    Unreachable { place: String, cause: String },
    #[error("the store {place} did not confirm the change: {cause}")]
    #[diagnostic(help(
        "once it is back, look at the history, or repeat the request with the same idempotency key"
    ))]
    Unconfirmed { place: String, cause: String },
    #[error("the store {place} failed: {cause}")]
    #[diagnostic(help("check its disk and its permissions, and try again; nothing was changed"))]
    Failed { place: String, cause: String },
    #[error("the store {place} is damaged: {cause}")]
    #[diagnostic(help("restore it from a backup"))]
    Damaged { place: String, cause: String },
    #[error("the system gives no random numbers: {0}")]
    Chance(getrandom::Error),
}

/// A failure that does not yet know its store's name.
#[derive(Debug, thiserror::Error)]
pub(super) enum Fault {
    #[error(transparent)]
    Database(#[from] sqlx::Error),
    #[error(transparent)]
    Commit(sqlx::Error),
    #[error(transparent)]
    Migration(#[from] sqlx::migrate::MigrateError),
    #[error(transparent)]
    Json(#[from] serde_json::Error),
    #[error("it holds a {0} that cannot be")]
    Value(&'static str),
    #[error(transparent)]
    Named(#[from] StoreError),
}

impl Fault {
    pub(super) fn at(self, place: &Place) -> StoreError {
        use sqlx::Error;
        use sqlx::migrate::MigrateError::{Execute, ExecuteMigration};

        let (place, committing) = (place.to_string(), matches!(self, Self::Commit(_)));
        let error = match self {
            Self::Named(error) => return error,
            Self::Database(error)
            | Self::Commit(error)
            | Self::Migration(Execute(error) | ExecuteMigration(error, _)) => error,
            other => return StoreError::Damaged { place, cause: other.to_string() },
        };
        let database = error.as_database_error();
        let cause = database.map_or_else(|| error.to_string(), |error| error.message().to_owned());
        let code = database.and_then(|error| error.code()).unwrap_or_default();
        // PostgreSQL's codes have five characters; SQLite's are numbers whose low byte is the kind.
        let sqlite = code.parse::<u32>().ok().filter(|_| code.len() < 5).map(|code| code & 0xff);
        let lost = matches!(error, Error::Io(_) | Error::Tls(_) | Error::PoolTimedOut | Error::Protocol(_))
            || (sqlite.is_none()
                && ["08", "28", "3D", "57", "533"].iter().any(|class| code.starts_with(class)));
        match (sqlite, &error) {
            _ if sqlite == Some(13) || code == "53100" => StoreError::Full { place, cause },
            _ if lost && committing => StoreError::Unconfirmed { place, cause },
            _ if lost => StoreError::Unreachable { place, cause },
            (Some(11 | 26), _) | (_, Error::ColumnDecode { .. } | Error::RowNotFound) => {
                StoreError::Damaged { place, cause }
            }
            (Some(5 | 6 | 14), _) | (_, Error::Configuration(_)) => StoreError::Unreachable { place, cause },
            _ => StoreError::Failed { place, cause },
        }
    }
}
