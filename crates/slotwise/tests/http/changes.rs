//! Edits and reports, and the terms that every write takes.

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use crate::{AS_IMPORTED, each, says, serving};

#[test]
fn each_change_is_previewed_made_and_undone() {
    serving("", |site| {
        let (b, d) = (site.step("B"), site.step("D"));
        let cases = [
            ("orders/B/cancel", Value::Null, "A 00-04, C 08-11, D 13-15"),
            (&format!("{b}/pin"), Value::Null, AS_IMPORTED),
            (
                &format!("{d}/move"),
                json!({ "start": "2026-01-05 11:00" }),
                "A 00-04, B 05-08, C 08-11, D 11-13",
            ),
            ("reports/started", json!({ "order": "A" }), AS_IMPORTED),
            ("reports/finished", json!({ "order": "A" }), "A 00-00, B 05-08, C 08-11, D 13-15"),
            ("reports/extra", json!({ "order": "A", "time": "2h" }), "A 00-06, B 06-09, C 09-12, D 13-15"),
            (
                "reports/down",
                json!({ "machine": "Mill", "from": "2026-01-05 09:00", "until": "2026-01-05 10:00" }),
                "A 00-04, B 05-08, C 08-12, D 13-15",
            ),
            (
                "reports/slow",
                json!({ "machine": "Mill", "duration": "2h", "speed": 0.5 }),
                "A 00-05, B 05-08, C 08-11, D 13-15",
            ),
        ];
        for (path, body, hours) in cases {
            let before = site.read("book");
            let preview = site.ask(&format!("{path}?preview=true"), body.clone()).ok();
            assert_eq!((&preview["state"], &site.read("book")), (&json!("preview"), &before), "{path}");
            let made = site.ask(path, body).ok();
            assert_eq!((&made["state"], &made["moved"]), (&json!("made"), &preview["moved"]), "{path}");
            assert_eq!(site.hours(""), hours, "{path}");
            assert_ne!(site.read("book")["schedule"], before["schedule"], "{path}");
            site.tell("undo").ok();
            assert_eq!(site.read("book")["schedule"], before["schedule"], "{path}");
        }
    });
}

#[test]
fn a_pin_and_a_breakdown_can_be_ended() {
    serving("", |site| {
        let before = site.read("book")["schedule"].clone();
        site.tell(&format!("{}/pin", site.step("B"))).ok();
        site.tell(&format!("{}/unpin", site.step("B"))).ok();
        site.ask("reports/down", json!({ "machine": "Mill", "duration": "3h" })).ok();
        site.ask("reports/up", json!({ "machine": "Mill" })).ok();
        assert_eq!(site.read("book")["schedule"], before);
    });
}

#[test]
fn a_refused_change_changes_nothing() {
    serving("", |site| {
        site.tell("orders/Z/cancel").refused(404, "unknown_order");
        site.tell("steps/99/pin").refused(404, "unknown_step");
        site.tell("steps/first/pin").refused(400, "bad_path");
        site.ask("reports/up", json!({ "machine": "Mill" })).refused(409, "not_down");
        site.ask("reports/started", json!({})).refused(422, "which_step");
        site.ask("reports/down", json!({ "machine": "Mill" })).refused(422, "bad_value");
        // Each of these is a slip for a preview, or for another time.
        site.tell("orders/A/cancel?previw=true").refused(422, "bad_parameter");
        site.tell("orders/A/cancel?preview=yes").refused(422, "bad_parameter");
        site.ask("orders/A/cancel", json!({ "preview": true })).refused(422, "bad_field");
        site.ask("reports/started", json!({ "order": "A", "when": "08:00" })).refused(422, "bad_field");
        assert_eq!(site.read("book")["version"], 1);
        site.tell("undo").ok();
        site.tell("undo").refused(409, "nothing_to_undo");
    });
}

#[test]
fn a_request_with_a_key_is_made_once() {
    serving("", |site| {
        let keyed = site.with("idempotency-key", "report-1");
        let extra = |path, time| keyed.ask(path, json!({ "order": "D", "time": time }));
        extra("reports/extra?preview=true", "1h").ok();
        let (first, again) = (extra("reports/extra", "1h").ok(), extra("reports/extra", "1h").ok());
        assert_eq!([&first["repeated"], &again["repeated"]], [false, true]);
        assert_eq!(first["moved"], again["moved"]);
        extra("reports/extra", "2h").refused(422, "key_reused");
        keyed.tell("undo").refused(422, "key_reused");
        site.with("idempotency-key", &"k".repeat(256)).tell("undo").refused(400, "bad_header");
        assert_eq!(site.hours("order=D"), "D 13-16");
    });
}

#[test]
fn if_match_guards_against_a_change_unseen() {
    serving("", |site| {
        let seen = site.with("if-match", site.get("/api/v1/shop").header("etag").unwrap());
        seen.tell("orders/A/cancel").ok();
        seen.tell("orders/B/cancel").refused(412, "outdated");
        site.with("if-match", "latest").tell("orders/B/cancel").refused(400, "bad_header");
        assert_eq!(site.hours(""), "B 05-08, C 08-11, D 13-15");
    });
}

#[test]
fn the_shop_is_set_as_toml_or_json() {
    serving("", |site| {
        let toml = |text| site.with("content-type", "application/toml").send("PUT", "/api/v1/shop", text);
        toml("[machines.Mill]\nshifts = [\"Mon-Fri 01:00-23:00\"]").ok();
        assert_eq!(site.hours("order=A"), "A 01-05");
        let mut shop = site.read("shop");
        assert_eq!(site.put("/api/v1/shop", &shop).ok()["state"], "unchanged");
        says(toml("\n[machines.Mill]\nshifts = [\"often\"]").refused(422, "bad_settings"), "line 3");
        says(site.put("/api/v1/shop", &json!({ "rates": [1, 2] })).refused(422, "bad_field"), "rates");
        toml("").refused(400, "bad_toml");
        site.send("PUT", "/api/v1/shop", "[]").refused(400, "bad_json");
        shop["machines"]["Mill"]["shifts"] = json!(["often"]);
        says(site.put("/api/v1/shop", &shop).refused(422, "bad_settings"), "often");
    });
}

#[test]
fn a_name_stays_as_it_was_typed() {
    serving("", |site| {
        for name in ["<img src=x>&amp;", "a/b?c#d %2F+", "'; --\"", "Größe 注文 🙂", "one\u{1b}[31m\ntwo"]
        {
            site.accept(&site.quote(json!({ "name": name })).ok()).ok();
            let encoded = utf8_percent_encode(name, NON_ALPHANUMERIC);
            assert_eq!(
                each(&site.read(&format!("orders?search={encoded}"))["orders"], "order"),
                json!([name])
            );
            let cancelled = site.tell(&format!("orders/{encoded}/cancel")).ok();
            assert_eq!(each(&cancelled["removed"], "order"), json!([name]));
        }
        let log = site.server.log();
        assert!(!log.contains('\u{1b}') && !log.contains("\ntwo"), "{log}");
    });
}
