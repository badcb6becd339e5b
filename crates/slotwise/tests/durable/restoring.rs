//! A store that is restored or replaced under a running server.

use crate::common::stores::{TestStore, on_each};
use crate::plant::{Plant, TABLES, accept, assert_store_fault, book, comes_to_show, place, quote, steps_of};

fn back_up(store: &TestStore, name: &str) {
    store.execute(
        &TABLES.map(|it| format!("CREATE TABLE {name}_{it} AS SELECT * FROM slotwise_{it};")).concat(),
    );
}

fn restore(store: &TestStore, name: &str) {
    let copy =
        |it| format!("DELETE FROM slotwise_{it}; INSERT INTO slotwise_{it} SELECT * FROM {name}_{it};");
    let begin = if store.schema().is_some() { "BEGIN" } else { "BEGIN IMMEDIATE" };
    store.execute(&format!("{begin}; {} COMMIT", TABLES.map(copy).concat()));
}

#[test]
fn a_server_follows_a_restore_to_an_earlier_the_same_or_a_later_version() {
    on_each(|store| {
        let plant = Plant::stored(store);
        let server = plant.serve(store.place());
        let backups = ["earlier", "same", "later"].map(|name| {
            back_up(store, name);
            let then = book(&server);
            place(&server, name, "Mill");
            (name, then)
        });
        for (name, then) in &backups {
            restore(store, "earlier");
            comes_to_show(&server, &backups[0].1);
            assert_eq!(place(&server, "Rolled back", "Saw")["version"], 2);

            restore(store, name);
            comes_to_show(&server, then);
            place(&server, "Afterwards", "Saw");
            assert_eq!(steps_of(&book(&server), "Rolled back"), 0);
            assert_eq!(book(&plant.serve(store.place())), book(&server));
        }
    });
}

#[test]
fn a_server_writes_nothing_to_another_store_that_has_taken_the_place_of_its_own() {
    on_each(|store| {
        let plant = Plant::stored(store);
        let server = plant.serve(store.place());
        let quoted = quote(&server, "Rush", "Mill");
        store.execute(&format!("UPDATE slotwise_book SET secret = '{}'", "0".repeat(64)));
        assert_store_fault(&accept(&server, &quoted), "replaced", "start it again");
        assert_eq!(store.texts("SELECT kind FROM slotwise_journal"), ["import"]);
    });
}

#[cfg(unix)]
#[test]
fn a_change_is_not_acknowledged_to_a_file_that_has_lost_its_name() {
    let store = TestStore::sqlite();
    let plant = Plant::stored(&store);
    let backup = format!("{}.backup", store.place());
    store.execute(&format!("VACUUM INTO '{backup}'"));
    let server = plant.serve(store.place());
    let quoted = quote(&server, "Rush", "Mill");

    std::fs::remove_file(store.place()).unwrap();
    assert_store_fault(&accept(&server, &quoted), "removed or replaced", "nothing was changed");
    assert!(!std::path::Path::new(store.place()).exists());
    std::fs::rename(&backup, store.place()).unwrap();
    assert_store_fault(&accept(&server, &quoted), "removed or replaced", "nothing was changed");
}
