use serde_json::{Value, json};

use crate::common::Folder;
use crate::{EXAMPLE, NOW, assert_near, folder, hour};

fn quote(flags: &str) -> String {
    format!("quote book.csv {NOW} --machine Mill --duration 1h --release 2026-01-05T04:00 {flags}")
}

#[test]
fn the_example_reads_well() {
    let line = format!("quote {EXAMPLE} --order examples/rush.csv --confidence 90% --frontier");
    insta::assert_snapshot!(Folder::example().run(&line).exits(0).stdout);
}

#[test]
fn filling_a_gap_moves_nothing_and_still_raises_a_risk() {
    let best = &folder().json(&quote("--history past.csv --confidence 95%"))["best"];
    let sure = &best["confidence"];
    assert_eq!((hour(&best["finish"]), &best["moved"]), ("05:00", &json!([])));
    assert_eq!((&sure["level"], hour(&sure["finish"])), (&json!(0.95), "07:30"));
    // B can now bear neither its own overrun nor A's.
    let first = &sure["raised"][0];
    assert_eq!((&first["order"], &first["delay_seconds"]), (&json!("B"), &json!(3600)));
    assert_near(&first["before"]["on_time"], 0.7, 0.02);
    assert_near(&first["after"]["on_time"], 0.49, 0.02);
}

#[test]
fn confidence_adds_to_a_quote_and_changes_nothing_in_it() {
    let (plain, mut sure) =
        (folder().json(&quote("--frontier")), folder().json(&quote("--frontier --spread 0.3")));
    let take = |placement: &mut Value| placement.as_object_mut().unwrap().remove("confidence").unwrap();
    assert_eq!(take(&mut sure["best"])["level"], 0.9);
    for list in ["/alternatives", "/frontier/points"] {
        sure.pointer_mut(list).unwrap().as_array_mut().unwrap().iter_mut().for_each(|it| drop(take(it)));
    }
    assert_eq!(sure.as_object_mut().unwrap().remove("sampling").unwrap()["spread"], 0.3);
    assert_eq!(sure, plain);
}

#[test]
fn the_promise_is_the_p90_of_the_written_book() {
    let folder = folder();
    let promise = &folder.json(&quote("--spread 0.4 --seed 3 --out new.csv"))["best"]["confidence"];
    let risk = folder.json(&format!("risk new.csv {NOW} --spread 0.4 --seed 3"));
    assert_eq!(
        (&risk["orders"][4]["order"], &risk["orders"][4]["p90"]),
        (&json!("Rush"), &promise["finish"])
    );
}

#[test]
fn a_deadline_that_cannot_be_met_has_its_earliest_date_judged() {
    let run = folder().run(&quote(r#"--spread 0.3 --deadline "2026-01-05 00:30""#)).exits(1);
    assert!(run.stdout.contains("90% sure by"), "{}", run.stdout);
}

#[test]
fn a_level_is_read_as_people_write_it() {
    for (level, share) in [("80%", 0.8), ("0.8", 0.8), ("80", 0.8), ("\"99,5 %\"", 0.995)] {
        let quote = folder().json(&quote(&format!("--spread 0.3 --confidence {level}")));
        assert_eq!(quote["best"]["confidence"]["level"], share);
    }
    for (level, said) in [
        ("100%", "no date is 100% sure"),
        ("1", "between"),
        ("0", "between"),
        ("9", "between"),
        ("99.99%", "tenth"),
        ("high", "\"high\""),
    ] {
        let refusal = folder().run(&quote(&format!("--spread 0.3 --confidence {level}"))).refusal();
        assert!(refusal.contains(said), "{level}: {refusal}");
    }
    assert!(folder().run(&quote("--confidence 90%")).refusal().contains("overruns cannot be learned"));
    assert!(folder().run(&quote("--history past.csv --out past.csv")).refusal().contains("past.csv"));
}
