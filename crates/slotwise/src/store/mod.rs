//! The store: the ledger, its journal and the access tokens, in SQLite or PostgreSQL.
//!
//! One set of statements serves both. A change is one transaction that begins by raising the
//! book's version from the one it was made on, so of two writers only one succeeds.

mod error;
mod journal;
mod open;
mod place;
mod rows;
mod tokens;

use sqlx::{AnyPool, Row};

pub use error::StoreError;
pub use journal::{Commit, Entry, Kind, Receipt};
pub use open::IfMissing;
pub use place::Place;
pub use tokens::{Role, Token};

use crate::ledger::Secret;
use error::Fault;

#[derive(Clone)]
pub struct Store {
    pool: AnyPool,
    place: Place,
    secret: Secret,
}

impl Store {
    pub fn place(&self) -> &Place {
        &self.place
    }

    pub fn secret(&self) -> &Secret {
        &self.secret
    }

    /// The count of changes made so far.
    pub async fn version(&self) -> Result<u64, StoreError> {
        self.attempt(async {
            let row = sqlx::query("SELECT version FROM slotwise_book").fetch_one(&self.pool).await?;
            rows::count(row.try_get(0)?)
        })
        .await
    }

    /// Waits for work in hand, and leaves an SQLite store as one file.
    pub async fn close(&self) {
        self.pool.close().await;
    }

    async fn attempt<T>(&self, work: impl Future<Output = Result<T, Fault>>) -> Result<T, StoreError> {
        work.await.map_err(|fault| fault.at(&self.place))
    }
}

/// The real time, whatever the book's clock says.
pub fn wall_clock() -> slotwise_core::Instant {
    slotwise_core::Instant::from_seconds(jiff::Timestamp::now().as_second())
}

/// Bytes that nobody can guess.
pub fn random<const N: usize>() -> Result<[u8; N], StoreError> {
    let mut bytes = [0; N];
    getrandom::fill(&mut bytes).map_err(StoreError::Chance)?;
    Ok(bytes)
}
