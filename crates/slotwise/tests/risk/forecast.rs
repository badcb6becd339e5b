use serde_json::{Value, json};

use crate::common::stores::on_each;
use crate::common::{Folder, Run};
use crate::{EXAMPLE, NOW, assert_near, folder, hour};

fn hours<'a>(risk: &'a Value, field: &str) -> Vec<&'a str> {
    risk["orders"].as_array().unwrap().iter().map(|order| hour(&order[field])).collect()
}

#[test]
fn the_example_reads_well() {
    insta::assert_snapshot!(Folder::example().run(&format!("risk {EXAMPLE}")).exits(0).stdout);
}

#[test]
fn a_history_worked_by_hand() {
    let risk = folder().json(&format!("risk book.csv {NOW} --history past.csv"));
    assert_eq!(hours(&risk, "finish"), ["04:00", "08:00", "11:00", "15:00"]);
    // B is done by 09:30 unless both A and B overrun, which is so on 9% of paths.
    assert_eq!(hours(&risk, "p90")[..2], ["06:00", "09:30"]);
    let [a, b] = [0, 1].map(|at| &risk["orders"][at]);
    assert_eq!((&a["on_time"], &a["due"], hour(&a["p50"])), (&Value::Null, &Value::Null, "04:00"));
    assert_near(&b["on_time"], 0.7, 0.02);
    assert_near(&b["as_planned"], 0.49, 0.02);
    // Nothing is behind D, so an hour costs its own delay and no more.
    assert_eq!((&risk["steps"][3]["order"], &risk["steps"][3]["cost_per_hour"]), (&json!("D"), &json!(2)));
    assert_eq!(risk["steps"][0]["order"], "B");
    assert_eq!(risk["machines"][0]["factors"], json!({ "steps": 20, "p10": 1.0, "p50": 1.0, "p90": 1.5 }));
    let sampling =
        json!({ "paths": 10_000, "complete": true, "seed": 0, "spread": null, "learned_from": 40 });
    assert_eq!(risk["sampling"], sampling);
}

#[test]
fn a_deadline_is_priced_and_judged_as_a_due_date_is() {
    let risk = |header| {
        let book =
            format!("order,machine,start,duration,{header}\nA,Mill,2026-01-05 00:00,4h,2026-01-05 04:00\n");
        Folder::with(&[("book.csv", &book)]).json(&format!("risk book.csv {NOW} --spread 0.3"))
    };
    assert_near(&risk("deadline")["orders"][0]["on_time"], 0.5, 0.02);
    assert_eq!(risk("deadline"), risk("due"));
}

#[test]
fn with_no_spread_every_date_is_the_settled_finish() {
    let risk = Folder::example().json(&format!("risk {EXAMPLE} --spread 0"));
    for order in risk["orders"].as_array().unwrap() {
        assert_eq!([&order["p50"], &order["p90"]], [&order["finish"]; 2]);
    }
    assert_eq!(risk["cost"], 0);
}

#[test]
fn a_seed_gives_the_same_answer_on_any_number_of_threads() {
    let folder = Folder::example();
    let on = |threads, seed| {
        let mut command = folder.command(&format!("risk {EXAMPLE} --json --seed {seed}"));
        Run::of(command.env("RAYON_NUM_THREADS", threads)).exits(0).stdout
    };
    assert_eq!(on("1", 5), on("3", 5));
    assert_ne!(on("1", 5).replace("\"seed\": 5", ""), on("1", 6).replace("\"seed\": 6", ""));
}

#[test]
fn a_store_learns_from_the_floor_and_serves_as_history() {
    on_each(|store| {
        let (folder, store) = (folder(), format!("\"{}\"", store.place()));
        folder.run(&format!("import book.csv --store {store} {NOW}")).exits(0);
        assert!(folder.run(&format!("risk {store} {NOW}")).refusal().contains("--spread"));
        let later = r#"--now "2026-01-05 05:00""#;
        folder.run(&format!("report {store} finished A {later}")).exits(0);

        let run = folder.run(&format!("risk {store} {later} --json")).exits(0);
        assert!(run.stderr.contains("only 1 finished step,"), "{}", run.stderr);
        let risk: Value = serde_json::from_str(&run.stdout).unwrap();
        assert_eq!(hours(&risk, "p90"), ["05:00", "08:45", "12:30", "15:30"]);
        assert_eq!((&risk["version"], &risk["orders"][0]["open"]), (&json!(2), &json!(false)));
        assert_eq!(
            hours(&folder.json(&format!("risk book.csv {later} --history {store}")), "p90")[1],
            "08:45"
        );
    });
}

#[test]
fn a_time_limit_leaves_fewer_paths_and_says_so() {
    let line = format!("risk book.csv {NOW} --spread 30% --paths 1000000 --time-limit 0s");
    assert_eq!(folder().json(&line)["sampling"]["complete"], false);
    assert!(folder().run(&line).exits(0).stdout.contains("of 1,000,000 paths"));
}

#[test]
fn a_book_with_no_work_left_says_so() {
    assert!(
        folder().run(&format!("risk past.csv {NOW}")).exits(0).stdout.starts_with("No order has work left\n")
    );
}

#[test]
fn nothing_is_invented_and_bad_flags_get_their_fix() {
    for (flags, said) in [
        ("", "overruns cannot be learned"),
        ("--history book.csv", "book.csv has no finished step"),
        ("--history gone.csv", "gone.csv"),
        ("--history past.csv --spread 0.3", "cannot be used with"),
        ("--spread 30", "or write 30%"),
        ("--spread -0.1", "spread \"-0.1\""),
        ("--spread wide", "spread \"wide\""),
        ("--spread 0.3 --paths 0", "from 1 to"),
        ("--spread 0.3 --late x", "late \"x\""),
    ] {
        let refusal = folder().run(&format!("risk book.csv {NOW} {flags}")).refusal();
        assert!(refusal.contains(said), "{flags}: {refusal}");
    }
}
