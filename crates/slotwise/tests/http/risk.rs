//! Risk, confidence and buffers.

use serde_json::{Value, json};

use crate::{AS_IMPORTED, serving};

fn rush(more: Value) -> Value {
    let mut body = json!({ "release": "2026-01-05 04:00", "steps": [{ "options": [{ "duration": "1h" }] }] });
    body.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    body
}

#[test]
fn risk_is_what_the_command_gives() {
    serving("--delay 3", |site| {
        let refusal = site.get("/api/v1/risk").refused(422, "no_history");
        assert!(!refusal["fix"].as_str().unwrap().contains("--"));
        let line =
            format!("risk {} --now 2026-01-05 --spread 0.3 --seed 4 --paths 2000 --delay 3", site.store);
        assert_eq!(site.read("risk?spread=30%25&seed=4&paths=2000"), site.folder.json(&line));
        site.get("/api/v1/risk?spread=9").refused(422, "bad_value");
        site.get("/api/v1/risk?spread=0.3&paths=4000000000").refused(422, "bad_value");
        site.get("/api/v1/risk?spread=0.3&time_limit=1h").refused(422, "search_too_long");
        assert_eq!(site.read("risk?spread=0.3&paths=9000000&time_limit=0s")["sampling"]["complete"], false);
    });
}

#[test]
fn a_quote_with_confidence_is_booked_like_any_other() {
    serving("", |site| {
        site.ask("quotes", rush(json!({ "confidence": "90%" }))).refused(422, "no_history");
        site.ask("quotes", rush(json!({ "confidence": 1, "spread": 0.3 }))).refused(422, "bad_value");
        let quote =
            site.ask("quotes", rush(json!({ "confidence": 0.9, "spread": 0.3, "time_limit": "10s" }))).ok();
        let sure = &quote["best"]["confidence"];
        assert_eq!(sure["raised"][0]["order"], "B");
        site.ask(&format!("quotes/{}/accept", quote["id"].as_str().unwrap()), json!({})).ok();
        assert_eq!(site.read("risk?spread=0.3")["orders"][4]["p90"], sure["finish"]);
    });
}

#[test]
fn a_thin_history_is_a_warning_in_the_answer() {
    serving("", |site| {
        site.ask("reports/started", json!({ "order": "A", "at": "2026-01-04 19:00" })).ok();
        site.ask("reports/finished", json!({ "order": "A" })).ok();
        let quote = site.ask("quotes", rush(json!({ "confidence": "90%" }))).ok();
        assert_eq!(quote["best"]["confidence"]["finish"], "2026-01-05T05:15:00+00:00");
        assert_eq!(quote["warnings"], site.read("risk")["warnings"]);
        assert!(quote["warnings"][0].as_str().unwrap().contains("only 1 finished step"));
    });
}

#[test]
fn buffers_are_booked_as_shown() {
    serving("", |site| {
        site.ask("buffers", json!({})).refused(422, "no_history");
        let tuned = site.ask("buffers", json!({ "spread": 0.3, "delay": 10, "total": "same" })).ok();
        assert_eq!((&tuned["better"], site.hours("")), (&json!(true), AS_IMPORTED.to_owned()));
        let made = site.ask("replans/accept", tuned["accept"].clone()).ok();
        assert_eq!(
            (&made["summary"], &made["moved"]),
            (&json!("Tune the buffers"), &tuned["change"]["moved"])
        );
        site.ask("replans/accept", tuned["accept"].clone()).refused(409, "stale_replan");
    });
}
