//! Stores that other versions, and other programs, have written.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::common::Run;
use crate::common::server::Server;
use crate::common::stores::{TestStore, on_each};
use crate::plant::{Plant, TABLES, accept, assert_store_fault, book, quote, steps, unwrapped};

const NEWER: &str = "INSERT INTO slotwise_migrations (version, description, success, checksum, execution_time) \
                     SELECT 999, 'later', success, checksum, 0 FROM slotwise_migrations WHERE version = 1";

/// An SQLite store's files, or each row of a PostgreSQL one with the transaction that wrote it.
fn contents(store: &TestStore) -> Vec<Vec<u8>> {
    if store.schema().is_none() {
        let files = fs::read_dir(Path::new(store.place()).parent().unwrap()).unwrap();
        return files.map(|file| fs::read(file.unwrap().path()).unwrap()).collect();
    }
    let tables = TABLES.iter().chain(&["tokens", "migrations"]);
    let rows: String =
        tables.map(|it| format!("SELECT xmin || ' ' || t::text FROM slotwise_{it} t;")).collect();
    store.texts(&rows).into_iter().map(String::into_bytes).collect()
}

#[track_caller]
fn assert_refused_untouched(plant: &Plant, store: &TestStore, words: &str) {
    let (place, before) = (store.place(), contents(store));
    let commands = [format!(r#"check "{place}""#), format!(r#"token add "{place}" erp --role view"#)];
    let runs = commands.iter().map(|line| plant.0.run(line));
    for run in runs.chain([plant.import(place), Run::of(&mut plant.command(place))]) {
        let message = unwrapped(&run.refusal());
        assert!(message.contains(words), "{message}");
    }
    assert!(contents(store) == before, "the store was touched");
}

#[test]
fn a_store_from_a_newer_version_is_refused_untouched() {
    on_each(|store| {
        let plant = Plant::stored(store);
        store.execute(NEWER);
        assert_refused_untouched(&plant, store, "has format 999");
    });
}

#[test]
fn a_server_stops_writing_once_a_newer_version_has_upgraded_its_store() {
    on_each(|store| {
        let plant = Plant::stored(store);
        let server = plant.serve(store.place());
        let quoted = quote(&server, "Rush", "Mill");
        store.execute(NEWER);
        assert_store_fault(&accept(&server, &quoted), "has format 999", "upgrade Slotwise");
        assert_eq!(store.texts("SELECT kind FROM slotwise_journal"), ["import"]);
    });
}

#[test]
fn another_program_s_sqlite_file_is_refused_untouched() {
    for mode in ["DELETE", "WAL"] {
        let store = TestStore::sqlite();
        store.execute(&format!("PRAGMA journal_mode = {mode}; CREATE TABLE invoices AS SELECT 1 AS id"));
        assert_refused_untouched(&Plant::new(1), &store, "is not a Slotwise store");
    }
}

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/durable/fixtures").join(name)
}

/// Later versions may add fields, and nothing else.
#[track_caller]
fn assert_holds(found: &Value, wanted: &Value, path: &str) {
    match (found, wanted) {
        (Value::Object(_), Value::Object(fields)) => {
            fields.iter().for_each(|(key, it)| assert_holds(&found[key], it, &format!("{path}.{key}")));
        }
        (Value::Array(found), Value::Array(wanted)) if found.len() == wanted.len() => {
            found.iter().zip(wanted).for_each(|(found, wanted)| assert_holds(found, wanted, path));
        }
        _ => assert_eq!(found, wanted, "{path}"),
    }
}

#[test]
fn a_store_of_format_1_opens_with_its_book_and_history_and_can_be_undone() {
    let wanted: Value = serde_json::from_slice(&fs::read(fixture("format-1.json")).unwrap()).unwrap();
    let text = |field: &str| wanted[field].as_str().unwrap();
    on_each(|store| {
        match store.schema() {
            Some(_) => store.execute(&fs::read_to_string(fixture("format-1.sql")).unwrap()),
            None => fs::write(store.place(), fs::read(fixture("format-1.db")).unwrap()).unwrap(),
        }
        let plant = Plant::new(0);
        let server =
            Server::start(&plant.0, &format!(r#"--store "{}" --now {}"#, store.place(), text("now")));
        server.get("/api/v1/book").problem(401);
        let planner = server.with_token(text("token"));
        for (route, answer) in wanted["answers"].as_object().unwrap() {
            assert_holds(&planner.get(route).ok(), answer, route);
        }

        let report = &wanted["report"];
        let repeat = planner.with("idempotency-key", report["key"].as_str().unwrap());
        let repeat = repeat.post(report["route"].as_str().unwrap(), &report["body"]).ok();
        assert_holds(&repeat, &report["answer"], "report");
        assert_eq!(repeat["repeated"], true);
        assert_eq!(accept(&planner, &json!({ "id": text("quote") })).ok()["repeated"], true);

        for (count, earlier) in wanted["before_each_change"].as_array().unwrap().iter().rev().enumerate() {
            planner.post("/api/v1/undo", &Value::Null).ok();
            let line = |step: &Value| {
                ["order", "machine", "start", "finish"].map(|it| step[it].as_str().unwrap()).join(" ")
            };
            assert_eq!(
                json!(steps(&book(&planner)).iter().map(line).collect::<Vec<_>>()),
                *earlier,
                "undo {count}"
            );
        }
        assert_eq!(book(&planner)["steps"], 0);
        assert_eq!(planner.post("/api/v1/undo", &Value::Null).json()["code"], "nothing_to_undo");
    });
}
