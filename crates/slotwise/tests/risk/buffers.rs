use serde_json::{Value, json};

use crate::common::Folder;
use crate::common::stores::on_each;
use crate::{EXAMPLE, NOW, assert_near, folder, number};

const PLAN: &str =
    r#"plan examples/orders.csv --shop examples/shop.toml --now "2027-03-01 07:00" --iterations 5000"#;

fn starts(schedule: &Value) -> Vec<&Value> {
    schedule["schedule"].as_array().unwrap().iter().map(|step| &step["start"]).collect()
}

#[test]
fn the_example_reads_well() {
    insta::assert_snapshot!(
        Folder::example().run(&format!("buffer {EXAMPLE} --time-limit 1h")).exits(0).stdout
    );
}

#[test]
fn the_written_book_has_the_cost_that_was_shown() {
    let folder = folder();
    let tuned = folder.json(&format!("buffer book.csv {NOW} --spread 0.3 --delay 5 --out new.csv"));
    let [before, equal, after] = ["before", "equal", "after"].map(|it| number(&tuned[it]["cost"]));
    assert!(after < before && after < equal, "{tuned}");
    let risk = folder.json(&format!("risk new.csv {NOW} --spread 0.3 --delay 5"));
    for part in ["delay", "late"] {
        assert_eq!(risk["costs"][part], tuned["after"]["costs"][part]);
    }
}

#[test]
fn a_total_and_a_frozen_time_are_kept() {
    let tune = |flags| folder().json(&format!("buffer book.csv {NOW} --spread 0.6 --delay 50 {flags}"));
    let total = |flags| number(&tune(flags)["after"]["buffer_seconds"]) / 3600.0;
    assert!(total("") > 3.0);
    assert!((2.9..=3.0).contains(&total("--total same")));
    assert!((0.9..=1.0).contains(&total("--total 1h")));
    let frozen = tune("--freeze 9h");
    assert_eq!((frozen["moved"].as_array().unwrap().len(), &frozen["moved"][0]["order"]), (1, &json!("D")));
}

#[test]
fn a_store_books_tuned_buffers_and_can_undo_them() {
    on_each(|store| {
        let (folder, store) =
            (Folder::example(), format!("\"{}\" --now \"2027-03-02 09:00\"", store.place()));
        folder
            .run(&format!("import examples/history.csv --shop examples/shop.toml --store {store}"))
            .exits(0);
        let was = folder.json(&format!("check {store}"));
        let shown = folder.json(&format!("buffer {store} --time-limit 1h"));
        assert_eq!(
            (&shown["change"]["state"], &folder.json(&format!("check {store}"))),
            (&json!("preview"), &was)
        );
        let made = folder.json(&format!("buffer {store} --time-limit 1h --accept"));
        assert_eq!(
            (&made["change"]["summary"], &made["moved"]),
            (&json!("Tune the buffers"), &shown["moved"])
        );
        assert_ne!(starts(&folder.json(&format!("check {store}"))), starts(&was));
        folder.run(&format!("undo {store}")).exits(0);
        assert_eq!(starts(&folder.json(&format!("check {store}"))), starts(&was));
    });
}

#[test]
fn a_plan_with_tuned_buffers_is_priced_and_written_as_it_stands() {
    let folder = Folder::example();
    let tight = folder.json(PLAN);
    let plan = folder
        .json(&format!("{PLAN} --buffer auto --history examples/history.csv --delay 200 --out new.csv"));
    let tuning = &plan["tuning"];
    assert!(number(&tuning["after"]["cost"]) < 0.8 * number(&tuning["before"]["cost"]), "{tuning}");
    assert!(tight.get("tuning").is_none());

    // Each hour that an order's last step ends later adds 20 to the waiting, and twice that for WO-1102.
    let finishes = |plan: &Value| {
        let steps = plan["schedule"].as_array().unwrap();
        let lasts = steps.chunk_by(|a, b| a["order"] == b["order"]).map(|steps| steps.last().unwrap());
        let weighted = lasts.map(|last| {
            let finish = last["finish"].as_str().unwrap().parse::<jiff::Timestamp>().unwrap();
            finish.as_second() * if last["order"] == "WO-1102" { 2 } else { 1 }
        });
        weighted.sum::<i64>()
    };
    let later = (finishes(&plan) - finishes(&tight)) as f64 / 3600.0;
    assert!(later > 0.0);
    assert_near(&plan["costs"]["hold"], number(&tight["costs"]["hold"]) + 20.0 * later, 0.001);
    let read = folder.json(r#"check new.csv --shop examples/shop.toml --now "2027-03-01 07:00""#);
    assert_eq!(starts(&read), starts(&plan));
}

#[test]
fn where_no_buffer_pays_it_says_why() {
    let run = Folder::example().run(&format!("{PLAN} --buffer auto --spread 0.1 --delay 0")).exits(0);
    assert!(run.stdout.contains("Raise --delay above --hold"), "{}", run.stdout);
}

#[test]
fn bad_flags_are_refused_with_the_fix() {
    for (line, said) in [
        (format!("{PLAN} --buffer auto"), "--history"),
        (format!("{PLAN} --spread 0.3"), "add --buffer auto"),
        (format!("buffer {EXAMPLE} --total lots"), "give auto, same"),
        (format!("buffer {EXAMPLE} --total=-1h"), "below zero"),
        (format!("buffer {EXAMPLE} --accept"), "--out"),
        (format!("buffer {EXAMPLE} --out examples/history.csv"), "history.csv"),
        ("buffer examples/book.csv".to_owned(), "overruns cannot be learned"),
    ] {
        let refusal = Folder::example().run(&line).refusal();
        assert!(refusal.contains(said), "{line}: {refusal}");
    }
}
