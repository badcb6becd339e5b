//! Empty stores to test on: an SQLite file, and a PostgreSQL schema if `SLOTWISE_TEST_POSTGRES`
//! has the URL of a database.
#![allow(dead_code, reason = "each test file uses its own part of this")]

use std::io::Write;
use std::sync::Once;

use sqlx::{AnyConnection, AssertSqlSafe, Connection, Row};
use tempfile::TempDir;

/// A store that does not exist yet, and is removed when this is dropped.
pub struct TestStore {
    place: String,
    folder: TempDir,
    schema: Option<String>,
}

/// Runs a test on each kind of store.
pub fn on_each(mut test: impl FnMut(&TestStore)) {
    test(&TestStore::sqlite());
    if let Some(store) = TestStore::postgres() {
        test(&store);
    }
}

impl TestStore {
    pub fn sqlite() -> Self {
        let folder = TempDir::new().unwrap();
        Self { place: folder.path().join("plant.db").to_str().unwrap().to_owned(), folder, schema: None }
    }

    /// None, after saying so, where there is no PostgreSQL to test on.
    pub fn postgres() -> Option<Self> {
        let Ok(url) = std::env::var("SLOTWISE_TEST_POSTGRES") else {
            static SAID: Once = Once::new();
            // Written past the test harness, which shows only what failing tests print.
            let note =
                "\nLeft out: the tests on PostgreSQL. Set SLOTWISE_TEST_POSTGRES to a database's URL.\n";
            SAID.call_once(|| std::io::stderr().write_all(note.as_bytes()).unwrap());
            return None;
        };
        let schema = format!("test_{:016x}", getrandom::u64().unwrap());
        let mark = if url.contains('?') { '&' } else { '?' };
        let place = format!("{url}{mark}options=-c%20search_path%3D{schema}&application_name={schema}");
        let store = Self { place, folder: TempDir::new().unwrap(), schema: Some(schema.clone()) };
        store.execute(&format!("CREATE SCHEMA {schema}"));
        Some(store)
    }

    /// What to give as STORE.
    pub fn place(&self) -> &str {
        &self.place
    }

    /// On PostgreSQL: the store's schema, and the application name of its connections.
    pub fn schema(&self) -> Option<&str> {
        self.schema.as_deref()
    }

    /// Runs statements on the database, behind the program's back.
    pub fn execute(&self, sql: &str) {
        self.texts(sql);
    }

    /// The first column of a query's rows, which must be text.
    pub fn texts(&self, sql: &str) -> Vec<String> {
        let url = if self.schema.is_some() {
            self.place.clone()
        } else {
            format!("sqlite:{}?mode=rwc", self.place)
        };
        let work = async {
            sqlx::any::install_default_drivers();
            let mut connection = AnyConnection::connect(&url).await.unwrap();
            let rows = sqlx::raw_sql(AssertSqlSafe(sql.to_owned())).fetch_all(&mut connection).await.unwrap();
            connection.close().await.unwrap();
            rows.iter().map(|row| row.get(0)).collect()
        };
        tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap().block_on(work)
    }
}

impl Drop for TestStore {
    fn drop(&mut self) {
        if let Some(schema) = self.schema.as_ref().filter(|_| !std::thread::panicking()) {
            self.execute(&format!("DROP SCHEMA {schema} CASCADE"));
        }
    }
}
