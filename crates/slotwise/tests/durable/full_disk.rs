//! A store that has no room for a change.

use crate::common::stores::TestStore;
use crate::plant::{Plant, accept, assert_store_fault, assert_unharmed, book, place, quote, steps_of};

/// The kernel refuses to let the server's files grow, as it does on a full disk.
#[cfg(target_os = "linux")]
#[test]
fn an_sqlite_file_that_cannot_grow_leaves_the_book_as_it_was() {
    let store = TestStore::sqlite();
    let plant = Plant::stored(&store);
    let mut server = plant.serve(store.place());
    let pid = server.pid().to_string();
    let limit_files_to = |bytes: &str| {
        let limit = std::process::Command::new("prlimit")
            .args(["--pid", &pid, &format!("--fsize={bytes}:")])
            .status();
        assert!(limit.expect("prlimit, from util-linux, is installed").success());
    };
    place(&server, "First", "Mill");
    // The room ends before the change, inside its first page, and some pages in.
    for room in [0, 1_000, 15_000] {
        let name = format!("Rush {room}");
        let (before, quoted) = (book(&server), quote(&server, &name, "Mill"));
        let used = std::fs::metadata(format!("{}-wal", store.place())).unwrap().len();
        limit_files_to(&(used + room).to_string());
        assert_store_fault(&accept(&server, &quoted), "disk", "has room");
        assert_unharmed(&server, &before, &quoted);
        assert_eq!(book(&plant.serve(store.place())), before);

        limit_files_to("unlimited");
        assert_eq!(accept(&server, &quoted).ok()["repeated"], false);
        assert_eq!(steps_of(&book(&server), &name), 1);
    }
    let last = book(&server);
    server.kill();
    assert_eq!(book(&plant.serve(store.place())), last);
    assert_eq!(store.texts("PRAGMA integrity_check"), ["ok"]);
}

/// A trigger raises PostgreSQL's error for a full disk, after the steps are written or on commit.
#[test]
fn a_full_postgresql_leaves_the_book_as_it_was() {
    let Some(store) = TestStore::postgres() else { return };
    let plant = Plant::stored(&store);
    let server = plant.serve(store.place());
    store.execute(
        "CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS \
         $$ BEGIN RAISE 'could not extend file: No space left on device' USING ERRCODE = '53100'; END $$",
    );
    for when in ["IMMEDIATE", "DEFERRED"] {
        let (before, quoted) = (book(&server), quote(&server, when, "Mill"));
        store.execute(&format!(
            "CREATE CONSTRAINT TRIGGER no_room AFTER INSERT ON slotwise_journal \
             DEFERRABLE INITIALLY {when} FOR EACH ROW EXECUTE FUNCTION no_room()"
        ));
        assert_store_fault(&accept(&server, &quoted), "has no room left", "nothing was changed");
        assert_unharmed(&server, &before, &quoted);
        assert_eq!(book(&plant.serve(store.place())), before);

        store.execute("DROP TRIGGER no_room ON slotwise_journal");
        assert_eq!(accept(&server, &quoted).ok()["repeated"], false);
        assert_eq!(steps_of(&book(&server), when), 1);
    }
}
