//! Creating a store, and stores that cannot be used.

use std::net::TcpListener;

use crate::common::Run;
use crate::common::stores::{TestStore, on_each};
use crate::plant::{Plant, accept, at_once, book, quote, steps, unwrapped};

#[test]
fn programs_that_create_one_store_at_once_all_get_the_same_one() {
    let plant = Plant::new(20);
    for _ in 0..4 {
        on_each(|store| {
            let servers = at_once(&[(); 4], |()| plant.serve(store.place()));
            // The first fills the store, and the others find that it has this book already.
            for run in at_once(&[(); 3], |()| plant.import(store.place())) {
                run.exits(0);
            }
            assert_eq!(store.texts("SELECT kind FROM slotwise_journal"), ["import"]);
            assert!(servers[0].events().any(|version| version == 1));
            let quoted = quote(&servers[0], "Rush", "Mill");
            for server in &servers {
                accept(server, &quoted).ok();
                assert_eq!(steps(&book(server)).len(), 21);
            }
        });
    }
}

#[cfg(unix)]
#[test]
fn a_file_that_may_not_be_written_is_refused_with_the_fix() {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{MetadataExt, PermissionsExt};
    use std::os::unix::process::CommandExt;

    let plant = Plant::new(20);
    plant.import("plant.db").exits(0);
    let (folder, file) = (plant.0.path(""), plant.0.path("plant.db"));
    let before = fs::read(&file).unwrap();
    let mut program = env!("CARGO_BIN_EXE_slotwise").into();
    // Root may write anything, so it runs a copy of the program as a user who may not.
    let is_root = file.metadata().unwrap().uid() == 0;
    if is_root {
        let copied = std::process::Command::new("cp").arg(&program).arg(&folder).status();
        assert!(copied.unwrap().success());
        program = folder.join("slotwise");
    }
    for (folder_mode, file_mode) in [(0o555, 0o666), (0o777, 0o444)] {
        fs::set_permissions(&file, Permissions::from_mode(file_mode)).unwrap();
        fs::set_permissions(&folder, Permissions::from_mode(folder_mode)).unwrap();
        let mut command = std::process::Command::new(&program);
        command.current_dir(&folder).args(["undo", "plant.db"]);
        if is_root {
            command.uid(65534).gid(65534);
        }
        let message = unwrapped(&Run::of(&mut command).refusal());
        assert!(message.contains("may write to both the file and the folder"), "{message}");
        assert_eq!(fs::read(&file).unwrap(), before);
    }
}

#[test]
fn a_postgresql_that_takes_no_writes_can_be_read_and_refuses_a_change_with_the_fix() {
    let Some(store) = TestStore::postgres() else { return };
    let plant = Plant::stored(&store);
    let place = store.place().replace("options=", "options=-c%20default_transaction_read_only%3Don%20");
    assert_eq!(plant.0.json(&format!("check {place}"))["steps"], 20);
    let message = unwrapped(&plant.0.run(&format!("undo {place}")).refusal());
    assert!(message.contains("a database that takes writes"), "{message}");
}

#[test]
fn no_message_shows_a_password() {
    // A database that hangs up on everyone.
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let (host, port) = (listener.local_addr().unwrap(), listener.local_addr().unwrap().port());
    std::thread::spawn(move || listener.incoming().for_each(drop));
    let plant = Plant::new(1);
    for place in [
        format!("postgres://planner:hunter2@{host}/plant"),
        format!("POSTGRESQL://planner:hunter2@{host}/plant"),
        format!("postgres://planner:hunter2/x@{host}/plant"),
        format!("postgres://planner:hunter2#x@{host}/plant"),
        format!("postgres://{host}/plant?password=hunter2&sslpassword=hunter2"),
        format!("postgresql+psycopg://planner:hunter2@{host}/plant"),
        format!("host=127.0.0.1 port={port} password=hunter2"),
    ] {
        let check = plant.0.run(&format!(r#"check "{place}""#));
        for run in [check, plant.import(&place), Run::of(&mut plant.command(&place))] {
            let message = run.refusal();
            assert!(message.contains("store") && !message.contains("hunter2"), "{message}");
        }
    }
    assert_eq!(std::fs::read_dir(plant.0.path("")).unwrap().count(), 1, "no file is named after one");
}
