//! Quoting and accepting.

use serde_json::json;

use crate::common::server::wait_for;
use crate::{AS_IMPORTED, says, serving};

#[test]
fn a_quote_is_booked_as_given_and_only_once() {
    serving("", |site| {
        let quote = site.quote(json!({ "name": "R" })).ok();
        assert_eq!(quote["best"]["cost"], 8.2);
        assert_eq!(site.hours(""), AS_IMPORTED);
        let (first, second) = (site.accept(&quote).ok(), site.accept(&quote).ok());
        assert_eq!([&first["repeated"], &second["repeated"]], [false, true]);
        assert_eq!(site.hours("sort=start"), "A 00-04, R 04-06, B 06-09, C 09-12, D 13-15");
        site.quote(json!({ "name": "R" })).refused(422, "name_taken");
    });
}

#[test]
fn pieces_stand_for_a_duration() {
    serving("", |site| {
        let quote = |option| site.ask("quotes", json!({ "steps": [{ "options": [option] }] }));
        let pieces = quote(json!({ "quantity": 9000, "per_piece": "0.6s", "setup": "30m" })).ok();
        assert_eq!(pieces["best"]["steps"], quote(json!({ "duration": "2h" })).ok()["best"]["steps"]);
        quote(json!({ "duration": "2h", "quantity": 5 })).refused(422, "bad_value");
    });
}

#[test]
fn a_quote_that_no_longer_holds_is_refused() {
    serving("", |site| {
        let (one, other) = (site.quote(json!({})).ok(), site.quote(json!({})).ok());
        site.accept(&one).ok();
        site.accept(&other).refused(409, "stale_quote");
        site.accept(&one["alternatives"][0]).refused(409, "other_option_accepted");
        site.tell("undo").ok();
        site.accept(&one).refused(409, "accept_undone");
        site.tell("quotes/nonsense/accept").refused(404, "unknown_quote");
        assert_eq!(site.hours(""), AS_IMPORTED);
    });
}

#[test]
fn a_missed_deadline_is_an_answer_with_nothing_to_book() {
    serving("", |site| {
        let quote = site.quote(json!({ "deadline": "2026-01-05 01:00" })).ok();
        assert_eq!(quote["feasible"], false);
        site.accept(&quote).refused(409, "no_placement");
    });
}

#[test]
fn a_quote_expires_by_the_real_clock() {
    serving("--quotes-last 1s", |site| {
        let quote = site.quote(json!({})).ok();
        let preview = format!("quotes/{}/accept?preview=true", quote["id"].as_str().unwrap());
        wait_for("the quote to expire", || (site.tell(&preview).status != 200).then_some(()));
        site.accept(&quote).refused(409, "expired_quote");
    });
}

#[test]
fn a_request_overrules_the_server_and_the_server_the_shop() {
    serving("--per-move 0.5", |site| {
        site.put("/api/v1/shop", &json!({ "rates": { "hold": 0.75, "per_move": 9 } })).ok();
        let costs = |fields| site.quote(fields).ok()["best"]["costs"].clone();
        assert_eq!(costs(json!({})), json!({ "hold": 3, "delay": 4, "late": 0, "moves": 1 }));
        assert_eq!(costs(json!({ "per_move": 0.25 }))["moves"], 0.5);
    });
}

#[test]
fn a_refusal_names_the_field() {
    serving("", |site| {
        says(site.quote(json!({ "per_move": "much" })).refused(422, "bad_value"), "per_move");
        says(site.quote(json!({ "time_limit": "-1s" })).refused(422, "bad_value"), "time_limit");
        says(site.quote(json!({ "dealine": "x" })).refused(422, "bad_field"), "dealine");
        site.quote(json!({ "name": "a\0b" })).refused(422, "bad_value");
        site.ask("quotes", json!({ "steps": [{ "options": [["Mill", "2h"]] }] })).refused(422, "bad_field");
        site.quote(json!({ "name": "[[new]]" })).ok();
        site.ask("quotes", json!({})).refused(422, "cannot_quote");
        let one = |option| site.ask("quotes", json!({ "steps": [{ "options": [option] }] }));
        says(one(json!({ "duration": 2 })).refused(422, "bad_field"), "steps[0].options[0].duration");
        says(one(json!({ "machine": "Mil", "duration": "2h" })).refused(422, "unknown_machine"), "Mill");

        let changeovers = json!([{ "from": "red", "to": "blue", "takes": "20m" }]);
        let machines = json!({ "Mill": { "changeovers": changeovers }, "Saw": { "idle": true } });
        site.put("/api/v1/shop", &json!({ "machines": machines })).ok();
        says(one(json!({ "duration": "2h" })).refused(422, "which_machine"), "`machine`");
        says(site.quote(json!({})).refused(422, "which_family"), "`family`");
        says(&site.quote(json!({ "family": "redd" })).ok()["warnings"], "needs no changeover");
    });
}

#[test]
fn sixty_four_callers_at_once_all_get_their_quote() {
    serving("", |site| {
        std::thread::scope(|scope| {
            for _ in 0..64 {
                scope.spawn(|| assert_eq!(site.quote(json!({})).ok()["best"]["cost"], 8.2));
            }
        });
    });
}
