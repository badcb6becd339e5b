//! Importing into an empty store, and a fresh export into a filled one.

use serde_json::json;

use crate::plant::{AS_PLANNED, BOOK, RUSH, hour, with_book, with_no_store};

/// C takes an hour longer, D is gone and E is new.
const FRESH: &str = "order,machine,start,duration,due,customer
A,Mill,2026-01-05 00:00,4h,,Ash
B,Mill,2026-01-05 05:00,3h,,Birch
C,Mill,2026-01-05 08:00,4h,2026-01-05 12:00,Cedar
E,Mill,2026-01-05 16:00,1h,,Elm
";

#[test]
fn a_fresh_export_is_shown_first_and_keeps_what_only_the_store_knows() {
    with_book(BOOK, |plant| {
        plant.at("01:00", &format!("{RUSH} --accept"));
        plant.at("04:00", "report STORE finished A --started 00:10");
        plant.write("fresh.csv", FRESH);
        let shown = plant.at("04:00", "import fresh.csv --store STORE");
        assert_eq!(shown["state"], "preview");
        let kinds = ["added", "changed", "removed", "kept", "unchanged"];
        assert_eq!(json!(kinds.map(|kind| &shown["import"][kind])), json!([["E"], ["C"], ["D"], ["R"], 2]));
        assert_eq!(plant.schedule("04:00"), "A 0:10-4, B 6-9, C 9-12, D 13-15, R 4-6");

        plant.run("04:00", "import fresh.csv --store STORE --yes --if-version 2").refusal();
        plant.at("04:00", "import fresh.csv --store STORE --yes --if-version 3");
        assert_eq!(plant.schedule("04:00"), "A 0:10-4, B 6-9, C 9-13, R 4-6, E 16-17");
        assert_eq!(hour(&plant.step("04:00", "A")["actual_start"]), "0:10");
    });
}

#[test]
fn a_changed_step_stays_behind_one_that_was_delayed_here() {
    with_book(BOOK, |plant| {
        plant.at("01:00", "report STORE extra A 5h");
        plant.write("fresh.csv", FRESH);
        plant.at("01:00", "import fresh.csv --store STORE --yes");
        assert_eq!(plant.schedule("01:00"), "A 0-9, B 9-12, C 12-16, E 16-17");
    });
}

#[test]
fn the_same_sheet_again_changes_nothing() {
    with_book(BOOK, |plant| {
        plant.at("01:00", &format!("{RUSH} --resume 30m --hold 100 --accept"));
        plant.at("01:00", "pin STORE D");
        assert_eq!(plant.at("02:00", "import book.csv --store STORE --yes")["state"], "unchanged");
    });
}

#[test]
fn only_an_import_that_is_made_makes_a_store() {
    with_no_store(|plant| {
        plant.write("book.csv", BOOK);
        plant.write("bad.csv", &BOOK.replace("4h", "soon"));
        plant.run("00:00", "import bad.csv --store STORE").refusal();
        assert_eq!(plant.at("00:00", "import book.csv --store STORE --preview")["import"]["steps"], 4);
        plant.run("00:00", "check STORE").refusal();
        for line in
            ["history STORE", "shop STORE", "token list STORE", "export STORE --out a.csv", "undo STORE"]
        {
            assert!(plant.run("00:00", line).refusal().contains("there is no store at"), "{line}");
        }
        assert!(!std::path::Path::new(plant.store).exists());
        plant.at("00:00", "import book.csv --store STORE");
        assert_eq!(plant.schedule("00:00"), AS_PLANNED);
    });
}

#[test]
fn a_store_keeps_the_zone_of_its_import() {
    with_no_store(|plant| {
        plant.write("book.csv", BOOK);
        plant.at("00:00", "import book.csv --store STORE --timezone Asia/Tokyo");
        let check = plant.at("01:00", "check STORE");
        assert_eq!(check["now"], "2026-01-05T01:00:00+09:00");
        assert_eq!(check["schedule"][0]["start"], "2026-01-05T00:00:00+09:00");
        assert_eq!(plant.at("01:00", "import book.csv --store STORE")["state"], "unchanged");
    });
}
