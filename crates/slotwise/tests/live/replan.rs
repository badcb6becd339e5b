//! Repairing a plan, in a store and in a sheet.

use serde_json::json;

use crate::common::Folder;
use crate::plant::{BOOK, spans, with_book};

/// A runs three hours over, which makes C an hour late. Swapping B and C mends that.
const DELAYED: &str = "A 0-7, B 7-10, C 10-13, D 13-15";
const REPAIRED: &str = "A 0-7, B 10-13, C 7-10, D 13-15";
const GAIN: &str = "1 fewer late order, 1 h less lateness; 2 steps move";
const SEARCH: &str = "--hold 0.01 --iterations 4000";

#[test]
fn a_replan_is_shown_then_booked_as_one_change_and_undone() {
    with_book(BOOK, |plant| {
        plant.at("01:00", "report STORE extra A 3h");
        let shown = plant.at("01:00", &format!("replan STORE {SEARCH} --out new.csv"));
        assert_eq!([&shown["gain"], &shown["change"]["state"]], [GAIN, "preview"]);
        // B, C and D wait 6, 9 and 12 hours from now.
        assert_eq!(shown["before"]["costs"], json!({ "hold": 0.27, "late": 10, "moves": 0 }));
        assert_eq!(shown["after"]["costs"], json!({ "hold": 0.27, "late": 0, "moves": 0.2 }));
        assert_eq!(spans(&plant.at("01:00", "check new.csv")["schedule"]), REPAIRED);
        assert_eq!(plant.schedule("01:00"), DELAYED);

        let made = plant.at("01:00", &format!("replan STORE {SEARCH} --accept"));
        assert_eq!([&made["change"]["state"], &made["change"]["kind"]], ["made", "replan"]);
        assert_eq!([plant.schedule("01:00"), plant.schedule("12:00")], [REPAIRED; 2]);
        let undone = plant.at("01:00", "undo STORE");
        assert_eq!(undone["summary"], "Undo: Replan: 1 fewer late order, 1 h less lateness");
        assert_eq!(plant.schedule("01:00"), DELAYED);
    });
}

#[test]
fn a_freeze_a_dear_move_or_a_pin_leaves_nothing_to_gain() {
    with_book(BOOK, |plant| {
        plant.at("01:00", "report STORE extra A 3h");
        let finds_nothing = |flags: &str| {
            let run = plant.run("01:00", &format!("replan STORE {SEARCH} {flags} --accept"));
            assert!(run.exits(0).stdout.starts_with("No better plan was found."), "{flags}");
            assert_eq!(plant.schedule("01:00"), DELAYED);
        };
        finds_nothing("--freeze 7h");
        finds_nothing("--per-move 6");
        plant.at("01:00", "pin STORE B");
        finds_nothing("");
    });
}

#[test]
fn a_sheet_is_replanned_into_its_own_columns() {
    let folder = Folder::with(&[("book.csv", &BOOK.replace("4h", "7h"))]);
    let line = format!(r#"replan book.csv --now "2026-01-05 01:00" {SEARCH}"#);
    let shown = folder.run(&format!("{line} --out new.csv")).exits(0).stdout.clone();
    assert!(shown.starts_with(GAIN), "{shown}");
    insta::assert_snapshot!(shown);
    assert_eq!(spans(&folder.json(r#"check new.csv --now "2026-01-05 01:00""#)["schedule"]), REPAIRED);
    let written = std::fs::read_to_string(folder.path("new.csv")).unwrap();
    assert!(written.contains("C,Mill,2026-01-05 07:00,3h,2026-01-05 12:00,Cedar"), "{written}");
    for (flags, cause) in
        [("--accept", "in a store"), ("--freeze soon", "freeze"), ("--out book.csv", "book.csv")]
    {
        let refusal = folder.run(&format!("{line} {flags}")).refusal();
        assert!(refusal.contains(cause), "{refusal}");
    }
}
