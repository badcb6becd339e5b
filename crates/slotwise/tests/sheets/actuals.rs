//! Actual columns: how `check` shows them, and that they never stand in a book's way.

use std::path::Path;

use serde_json::{Value, json};

use crate::run::{Run, check, slotwise, with_files};

const PLAN: &str = "order,machine,start,duration";

/// A step a day from 2026-12-21 on, each planned for 08:00 to 09:00. `@` stands for its day.
fn sheet(headers: &str, cells: &[&str]) -> String {
    let row =
        |(cells, day)| format!("W{day},Mill,@08:00,1h,{cells}\n").replace('@', &format!("2026-12-{day} "));
    format!("{PLAN},{headers}\n{}", cells.iter().zip(21..).map(row).collect::<String>())
}

fn timed(run: &Run) -> Value {
    run.json()["steps_with_actual_times"].clone()
}

fn fields(run: &Run) -> Value {
    run.json()["columns"].as_array().unwrap()[4..].iter().map(|column| column["field"].clone()).collect()
}

#[test]
fn check_shows_the_columns_and_counts_the_steps() {
    let book = sheet("Actual Start,Ist-Ende,Note", &["@08:00,@09:30,", ",@09:10,", ",,", "NULL,0000-00-00,"]);
    let run = check(&book, &[]);
    assert_eq!((timed(&run), fields(&run)), (json!(2), json!(["actual_start", "actual_end", null])));
    assert!(!run.err.contains("actual"), "{}", run.err);
    assert_eq!(run.schedule(), check(sheet("a,b,c", &[",,"; 4]), &[]).schedule());

    let text = with_files(&[("book", book.as_bytes())], &["check", "book"]).out;
    for line in ["Actual times for 2 finished steps.", "→ actual_end", "Not used: Note\n"] {
        assert!(text.contains(line), "{line:?} is not in: {text}");
    }
}

#[test]
fn flags_name_the_columns_or_leave_them_out() {
    let book = sheet("Clocked in,Clocked out,Spent", &["@08:00,@09:30,", ",@09:00,45"]);
    assert_eq!(timed(&check(&book, &[])), 0);
    let named = ["actual_start=Clocked in", "actual_end=@F", "actual_duration=Spent"];
    let flags = named.map(|named| ["--column", named]).concat();
    let run = check(&book, &[&flags[..], &["--duration-unit", "minutes"]].concat());
    assert_eq!(
        (timed(&run), fields(&run)),
        (json!(2), json!(["actual_start", "actual_end", "actual_duration"]))
    );
    assert_eq!(timed(check(&book, &flags).warns(&["row 3", "no unit", "--duration-unit"])), 1);

    assert_eq!(timed(&check(sheet("Actual End", &["@09:30"]), &["--column", "actual_end="])), 0);
    check(&book, &["--column", "actual_end=Gone"]).refuses(&["no column is headed \"Gone\""]);
}

#[test]
fn a_bad_actual_cell_is_one_warning_and_costs_only_its_row() {
    for (cells, cause) in [
        ("@08:00,soon", "\"soon\""),
        ("@10:00,@09:00", "ends before it starts"),
        (",@07:00", "give its actual start"),
        ("@,@", "no time of day"),
        ("@08:00,03/04/2026 09:00", "--date-order"),
        ("@08:00,#REF!", "#REF!"),
    ] {
        let run = check(sheet("Actual Start,Actual End", &[cells, "@08:00,@09:30", cells]), &[]);
        assert_eq!(timed(run.warns(&["row 2 and 1 more", cause])), 1, "{cells}");
    }
}

#[test]
fn two_columns_that_could_be_the_actual_end_are_a_warning() {
    let book = sheet("Actual End,Real Finish", &["@09:30,@09:40"]);
    assert_eq!(timed(check(&book, &[]).warns(&["actual times are not read", "--column actual_end="])), 0);
    assert_eq!(timed(&check(&book, &["--column", "actual_end=Real Finish"])), 1);
}

#[test]
fn an_actual_date_does_not_settle_the_order_of_the_plans_dates() {
    let book = format!("{PLAN},Actual End\nA,Mill,03/04/2026 08:00,1h,25/04/2026 09:00");
    check(book, &[]).refuses(&["--date-order"]);
}

#[test]
fn a_written_book_has_the_same_actual_times() {
    let folder = tempfile::tempdir().unwrap();
    let book = sheet("Actual Start,Actual End", &["@08:00,@09:30", ",@09:10"]);
    std::fs::write(folder.path().join("book.csv"), &book).unwrap();
    for out in ["new.csv", "new.xlsx"] {
        slotwise(
            folder.path(),
            &["quote", "book.csv", "--machine=Mill", "--duration=1h", "--json", "--out", out],
        )
        .json();
        assert_eq!(timed(&slotwise(folder.path(), &["check", out, "--json"])), 2);
    }
    assert!(std::fs::read_to_string(folder.path().join("new.csv")).unwrap().starts_with(&book));
}

#[test]
fn the_example_history_ends_with_the_example_book() {
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("example");
    let [history, book] = ["history.csv", "book.csv"].map(|file| {
        slotwise(&examples, &["check", file, "--json", "--shop", "shop.toml", "--now", "2027-03-02 09:00"])
    });
    assert_eq!((timed(&history), history.err.as_str()), (json!(102), ""));
    assert_eq!(history.schedule()[100..], book.schedule());
}
