//! Opens a store, and brings an older one up to date.

use std::time::Duration;

use sqlx::any::{AnyConnectOptions, AnyPoolOptions};
use sqlx::migrate::{Migration, MigrationType, Migrator};
use sqlx::{AnyConnection, ConnectOptions, Connection, Row, SqlStr};

use super::error::Fault;
use super::place::is_sqlite;
use super::{Place, Store, StoreError, random};
use crate::ledger::Secret;

/// Each format's name, and the statements that lead to it. A released one is never edited.
const FORMATS: &[(&str, &str)] = &[("book", include_str!("migrations/0001_book.sql"))];

/// How long to wait for a connection.
const PATIENCE: Duration = Duration::from_secs(5);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum IfMissing {
    Create,
    Refuse,
}

impl Store {
    pub async fn open(place: Place, if_missing: IfMissing) -> Result<Self, StoreError> {
        if let Place::File(path) = &place {
            match path.metadata().map_or(0, |file| file.len()) {
                0 if if_missing == IfMissing::Refuse => return Err(StoreError::Missing(place.to_string())),
                1.. if !is_sqlite(path) => return Err(StoreError::Foreign(place.to_string())),
                _ => {}
            }
        }
        connect(place.clone(), if_missing).await.map_err(|fault| fault.at(&place))
    }
}

async fn connect(place: Place, if_missing: IfMissing) -> Result<Store, Fault> {
    sqlx::any::install_default_drivers();
    let options = place.url().parse::<AnyConnectOptions>()?.disable_statement_logging();
    // A pool would hide the cause of a refusal behind its own time-out.
    let first = tokio::time::timeout(PATIENCE, AnyConnection::connect_with(&options)).await;
    let mut first = first.map_err(|_| sqlx::Error::Io(std::io::ErrorKind::TimedOut.into()))??;
    let is_file = matches!(place, Place::File(_));
    let secret = prepare(&mut first, &place, if_missing).await;
    first.close().await?;

    // A commit returns only once it is on disk, whatever the database's own default.
    let durable = if is_file { "PRAGMA synchronous = FULL" } else { "SET synchronous_commit = on" };
    let pool =
        AnyPoolOptions::new().max_connections(4).acquire_timeout(PATIENCE).test_before_acquire(!is_file);
    let pool = pool.after_connect(move |connection, _| {
        Box::pin(async move { sqlx::raw_sql(durable).execute(connection).await.map(drop) })
    });
    Ok(Store { secret: secret?, pool: pool.connect_lazy_with(options), place })
}

async fn prepare(
    connection: &mut AnyConnection,
    place: &Place,
    if_missing: IfMissing,
) -> Result<Secret, Fault> {
    let known = FORMATS.len() as i64;
    match format_of(connection, place).await? {
        found if found > known => {
            return Err(StoreError::Newer { place: place.to_string(), found, known }.into());
        }
        0 if if_missing == IfMissing::Refuse => return Err(StoreError::Missing(place.to_string()).into()),
        found if found < known => migrate(connection, place).await?,
        _ => {}
    }
    let select = || sqlx::query("SELECT secret FROM slotwise_book");
    if select().fetch_optional(&mut *connection).await?.is_none() {
        sqlx::query("INSERT INTO slotwise_book VALUES (1, 0, 0, $1) ON CONFLICT DO NOTHING")
            .bind(blake3::Hash::from(random()?).to_string())
            .execute(&mut *connection)
            .await?;
    }
    let secret: String = select().fetch_one(connection).await?.try_get(0)?;
    Ok(Secret(blake3::Hash::from_hex(secret).map_err(|_| Fault::Value("key"))?.into()))
}

/// Zero for a database that has no store yet. It only reads.
async fn format_of(connection: &mut AnyConnection, place: &Place) -> Result<i64, Fault> {
    let tables = match place {
        Place::File(_) => "SELECT name FROM sqlite_schema WHERE type = 'table'",
        Place::Postgres(_) => {
            "SELECT 'slotwise_migrations' WHERE to_regclass('slotwise_migrations') IS NOT NULL"
        }
    };
    let tables: Vec<String> = sqlx::query_scalar(tables).fetch_all(&mut *connection).await?;
    if tables.iter().any(|name| name == "slotwise_migrations") {
        let latest = sqlx::query_scalar("SELECT COALESCE(MAX(version), 0) FROM slotwise_migrations");
        Ok(latest.fetch_one(connection).await?)
    } else if tables.is_empty() {
        Ok(0)
    } else {
        Err(StoreError::Foreign(place.to_string()).into())
    }
}

async fn migrate(connection: &mut AnyConnection, place: &Place) -> Result<(), Fault> {
    if let Place::File(_) = place {
        // Readers then never wait for a writer, and a commit is one write.
        sqlx::raw_sql("PRAGMA journal_mode = WAL").execute(&mut *connection).await?;
    }
    let migration = |((name, sql), version): (&(&'static str, &'static str), i64)| {
        Migration::new(version, (*name).into(), MigrationType::Simple, SqlStr::from_static(sql), false)
    };
    let mut migrator = Migrator::with_migrations(FORMATS.iter().zip(1..).map(migration).collect());
    migrator.dangerous_set_table_name("slotwise_migrations");
    match migrator.run_direct(None, connection, false).await {
        // SQLite has no lock for this, so another program may have been quicker.
        Err(_) if format_of(connection, place).await? == FORMATS.len() as i64 => Ok(()),
        outcome => Ok(outcome?),
    }
}
