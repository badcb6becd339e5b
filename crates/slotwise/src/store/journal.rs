//! Who changed what and when, how to take it back, and the answers kept for repeated requests.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use slotwise_core::{Duration, Instant};
use sqlx::Row;
use sqlx::any::AnyRow;

use super::error::Fault;
use super::rows::{self, count, from_word, word};
use super::{Store, StoreError, wall_clock};
use crate::ledger::{Patch, Revision};

/// How long an answer is kept for a repeat of its request.
const RECEIPTS_LAST: Duration = Duration::from_hours(7 * 24);
/// Past this many rows, other servers read the book afresh and not from the journal.
const MOST_REDO_ROWS: usize = 5_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, utoipa::ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    Import,
    Accept,
    Cancel,
    Pin,
    Unpin,
    Move,
    Started,
    Finished,
    Extra,
    Down,
    Slow,
    Up,
    Shop,
    Undo,
}

/// One line of the history.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    /// The version that the change led to.
    pub version: u64,
    /// By the real clock.
    pub at: Instant,
    pub who: String,
    pub kind: Kind,
    pub summary: String,
    /// How many steps moved.
    pub moved: u64,
    /// How many orders became late.
    pub late: u64,
    pub undone_by: Option<u64>,
}

/// The answer that a request got.
#[derive(Clone, Debug)]
pub struct Receipt {
    /// What the request is known by.
    pub request: String,
    /// Tells a repeat from another request under the same name.
    pub fingerprint: String,
    pub answer: String,
    /// Whether its change has been taken back since.
    pub undone: bool,
}

/// All that one change writes.
pub struct Commit<'a> {
    pub entry: &'a Entry,
    pub revision: &'a Revision,
    /// The version whose change this one takes back.
    pub undoes: Option<u64>,
    pub receipts: &'a [Receipt],
}

impl Store {
    /// Writes a change whole and to disk. False, with nothing written, if another came first.
    pub async fn commit(&self, commit: Commit<'_>) -> Result<bool, StoreError> {
        let Commit { entry, revision: Revision { redo, undo }, undoes, receipts } = commit;
        let version = entry.version as i64;
        self.attempt(async {
            let is_small = redo.steps.len() + redo.orders.len() <= MOST_REDO_ROWS;
            let redo_json = is_small.then(|| serde_json::to_string(redo)).transpose()?;
            let undo_json = undoes.is_none().then(|| serde_json::to_string(undo)).transpose()?;
            let mut change = self.pool.begin().await?;
            let raised =
                sqlx::query("UPDATE slotwise_book SET version = $1, next_id = $2 WHERE version = $3");
            let raised = raised.bind(version).bind(redo.next_id as i64).bind(version - 1);
            if raised.execute(&mut *change).await?.rows_affected() == 0 {
                change.rollback().await?;
                return Ok(false);
            }
            rows::write(&mut change, redo).await?;
            sqlx::query("INSERT INTO slotwise_journal VALUES ($1, $2, $3, $4, $5, $6, $7, NULL, $8, $9)")
                .bind(version)
                .bind(entry.at.seconds())
                .bind(&entry.who)
                .bind(word(entry.kind)?)
                .bind(&entry.summary)
                .bind(entry.moved as i64)
                .bind(entry.late as i64)
                .bind(redo_json)
                .bind(undo_json)
                .execute(&mut *change)
                .await?;
            if let Some(undone) = undoes {
                let mark =
                    sqlx::query("UPDATE slotwise_journal SET undone_by = $1, undo = NULL WHERE version = $2");
                mark.bind(version).bind(undone as i64).execute(&mut *change).await?;
            }
            for receipt in receipts {
                receipt.insert(version).execute(&mut *change).await?;
            }
            if version % 64 == 0 {
                let prune = sqlx::query("DELETE FROM slotwise_receipts WHERE made_at < $1");
                prune.bind((wall_clock() - RECEIPTS_LAST).seconds()).execute(&mut *change).await?;
            }
            change.commit().await.map_err(Fault::Commit)?;
            Ok(true)
        })
        .await
    }

    /// Keeps the answer to a request that changed nothing.
    pub async fn keep(&self, receipt: &Receipt) -> Result<(), StoreError> {
        self.attempt(async { Ok(receipt.insert(0).execute(&self.pool).await.map(drop)?) }).await
    }

    pub async fn receipt(&self, request: &str) -> Result<Option<Receipt>, StoreError> {
        self.attempt(async {
            let found = sqlx::query(
                "SELECT r.fingerprint, r.answer, j.undone_by FROM slotwise_receipts r \
                 LEFT JOIN slotwise_journal j ON j.version = r.version WHERE r.request = $1",
            );
            let Some(row) = found.bind(request).fetch_optional(&self.pool).await? else { return Ok(None) };
            let undone = row.try_get::<Option<i64>, _>(2)?.is_some();
            Ok(Some(Receipt {
                request: request.to_owned(),
                fingerprint: row.try_get(0)?,
                answer: row.try_get(1)?,
                undone,
            }))
        })
        .await
    }

    pub fn read_answer<T: DeserializeOwned>(&self, receipt: &Receipt) -> Result<T, StoreError> {
        serde_json::from_str(&receipt.answer).map_err(|error| Fault::Json(error).at(&self.place))
    }

    /// What the changes after version `from`, up to `to`, wrote. None if the journal lacks any.
    pub async fn patches(&self, from: u64, to: u64) -> Result<Option<Vec<Patch>>, StoreError> {
        self.attempt(async {
            let select = "SELECT redo FROM slotwise_journal \
                          WHERE version > $1 AND version <= $2 AND redo IS NOT NULL ORDER BY version";
            let texts: Vec<String> =
                sqlx::query_scalar(select).bind(from as i64).bind(to as i64).fetch_all(&self.pool).await?;
            let patches = texts.iter().map(|json| serde_json::from_str(json));
            Ok((from + texts.len() as u64 == to).then(|| patches.collect()).transpose()?)
        })
        .await
    }

    /// Up to `limit` entries before version `before`, newest first.
    pub async fn history(&self, before: Option<u64>, limit: usize) -> Result<Vec<Entry>, StoreError> {
        self.attempt(async {
            let select = sqlx::query(
                "SELECT version, made_at, who, kind, summary, moved, late, undone_by FROM slotwise_journal \
                 WHERE version < $1 ORDER BY version DESC LIMIT $2",
            );
            let before = before.and_then(|before| i64::try_from(before).ok()).unwrap_or(i64::MAX);
            let rows = select
                .bind(before)
                .bind(i64::try_from(limit).unwrap_or(i64::MAX))
                .fetch_all(&self.pool)
                .await?;
            rows.iter().map(entry_from).collect()
        })
        .await
    }

    /// The latest change up to `version` that still stands, with what takes it back.
    pub async fn last_standing(&self, version: u64) -> Result<Option<(Entry, Patch)>, StoreError> {
        self.attempt(async {
            let select = sqlx::query(
                "SELECT version, made_at, who, kind, summary, moved, late, undone_by, undo FROM slotwise_journal \
                 WHERE version <= $1 AND undo IS NOT NULL ORDER BY version DESC LIMIT 1",
            );
            let Some(row) = select.bind(version as i64).fetch_optional(&self.pool).await? else { return Ok(None) };
            Ok(Some((entry_from(&row)?, serde_json::from_str(row.try_get(8)?)?)))
        })
        .await
    }
}

impl Receipt {
    fn insert(&self, version: i64) -> sqlx::query::Query<'static, sqlx::Any, sqlx::any::AnyArguments> {
        sqlx::query("INSERT INTO slotwise_receipts VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING")
            .bind(&self.request)
            .bind(&self.fingerprint)
            .bind(version)
            .bind(wall_clock().seconds())
            .bind(&self.answer)
    }
}

fn entry_from(row: &AnyRow) -> Result<Entry, Fault> {
    Ok(Entry {
        version: count(row.try_get(0)?)?,
        at: Instant::from_seconds(row.try_get(1)?),
        who: row.try_get(2)?,
        kind: from_word(row.try_get(3)?)?,
        summary: row.try_get(4)?,
        moved: count(row.try_get(5)?)?,
        late: count(row.try_get(6)?)?,
        undone_by: row.try_get::<Option<i64>, _>(7)?.map(count).transpose()?,
    })
}
