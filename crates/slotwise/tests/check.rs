//! `slotwise check`, and the manners that all commands share.

mod common;

use std::process::Stdio;

use common::{FOUR_ORDERS, Folder, Run};
use insta::assert_snapshot;
use serde_json::json;

/// One of each finding.
const TROUBLED: &str = "order,step,machine,start,duration,pinned,due,note
Old 1,1,Saw,2026-01-05 01:00,2h,,,
Old 2,1,Saw,2026-01-05 02:00,2h,,,
A,1,Saw,2026-01-05 08:00,2h,,,
A,2,Mill,2026-01-05 09:00,2h,,,in two batches
B,1,Saw,2026-01-05 09:30,1h,yes,2026-01-05 10:45,
";
const CHECK: &str = r#"check book.csv --now "2026-01-05 07:00""#;

fn troubled() -> Folder {
    Folder::with(&[("book.csv", TROUBLED)])
}

#[test]
fn text_of_the_example() {
    let run = Folder::example()
        .run(r#"check examples/book.csv --shop examples/shop.toml --now "2027-03-02 09:00""#);
    assert_eq!(run.stderr, "");
    assert_snapshot!(run.exits(0).stdout);
}

#[test]
fn text_of_each_finding() {
    assert_snapshot!(troubled().run(CHECK).exits(0).stdout);
}

#[test]
fn json_has_counts_schedule_findings_and_load() {
    let check = troubled().json(CHECK);
    assert_eq!([&check["steps"], &check["orders"], &check["machines"]], [5, 4, 2]);
    assert_eq!(
        check["schedule"][4],
        json!({"order": "B", "machine": "Saw", "start": "2026-01-05T10:00:00+00:00", "finish": "2026-01-05T11:00:00+00:00"})
    );
    for (topic, row, seconds) in
        [("conflicts", 6, 1800), ("moved_pins", 6, 1800), ("lags", 5, -3600), ("history_overlaps", 3, 3600)]
    {
        assert_eq!(check[topic].as_array().unwrap().len(), 1, "{topic}");
        assert_eq!([&check[topic][0]["row"], &check[topic][0]["seconds"]], [row, seconds], "{topic}");
    }
    assert_eq!(check["late_orders"][0]["late_seconds"], 900);
    assert_eq!(
        check["load"][0],
        json!({"machine": "Saw", "busy_seconds": 10800, "available_seconds": 14400, "share": 0.75})
    );
    assert_eq!(check["columns"][7], json!({"header": "note", "field": null}));
}

#[test]
fn the_zone_comes_from_the_flag_then_the_shop_file_then_the_system() {
    let folder = Folder::with(&[("book.csv", FOUR_ORDERS), ("shop.toml", "timezone = \"Asia/Tokyo\"")]);
    for (flags, offset) in
        [("--shop shop.toml --timezone -03:00", "-03:00"), ("--shop shop.toml", "+09:00"), ("", "+00:00")]
    {
        let check = folder.json(&format!("{CHECK} {flags}"));
        assert_eq!(check["schedule"][0]["start"], format!("2026-01-05T00:00:00{offset}"));
    }
}

#[test]
fn a_book_in_the_past_gets_a_warning_that_names_the_flag() {
    let run = troubled().run("check book.csv --now 2026-02-01 --json").exits(0);
    assert!(run.stderr.starts_with("warning:") && run.stderr.contains("--now"), "{run:?}");
    assert!(serde_json::from_str::<serde_json::Value>(&run.stdout).is_ok());
    assert_eq!(troubled().run(CHECK).stderr, "");
}

#[test]
fn an_old_plan_that_its_statuses_keep_alive_gets_that_warning_too() {
    let book = "order,machine,start,duration,status\nA,Mill,2026-01-05 08:00,2h,planned\nB,Saw,2026-01-05 07:00,1h,running\n";
    let folder = Folder::with(&[("book.csv", book)]);
    let said = folder.run("check book.csv --now 2026-02-01").exits(0).stderr;
    assert!(said.contains("ends Mon 5 Jan 2026 10:00") && said.contains("start from now"), "{said}");
    assert_eq!(folder.run("check book.csv --now 2026-01-05T09:00").stderr, "");
}

fn crowded() -> Folder {
    let rows: String = (0..40).map(|n| format!("J{n},Mill,2026-01-05 08:00,1h\n")).collect();
    Folder::with(&[("book.csv", &format!("order,machine,start,duration\n{rows}"))])
}

#[test]
fn long_lists_are_cut_with_a_count_unless_all_is_given() {
    let cut = crowded().run(CHECK).stdout;
    assert_eq!(cut.matches("later, behind").count(), 10);
    assert!(cut.contains("and 29 more"), "{cut}");
    assert_eq!(crowded().run(&format!("{CHECK} --all")).stdout.matches("later, behind").count(), 39);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let folder = crowded();
    for line in [CHECK, &format!("{CHECK} --json"), "completions bash"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let run = Run::of(folder.command(line).stdout(Stdio::from(writer)));
        assert_eq!(run.exits(0).stderr, "");
    }
}

#[test]
fn colour_is_for_terminals_and_no_color_wins() {
    let folder = troubled();
    let coloured = |variables: &[&str]| {
        Run::of(folder.command(CHECK).envs(variables.iter().map(|name| (name, "1")))).stdout.contains('\x1b')
    };
    assert!(!coloured(&[]));
    assert!(coloured(&["CLICOLOR_FORCE"]));
    assert!(!coloured(&["CLICOLOR_FORCE", "NO_COLOR"]));
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = Folder::with(&[]).run(&format!("completions {shell}")).exits(0).stdout;
        assert!(script.contains("frontier"), "{shell}");
    }
}
