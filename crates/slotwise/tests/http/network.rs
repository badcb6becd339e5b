//! The routes for several sites, on a server that has no network or cannot reach it.

use std::net::TcpListener;

use serde_json::{Value, json};

use crate::common::server::{Client, Reply};
use crate::{AS_IMPORTED, says, serving};

fn order(mut fields: Value) -> Value {
    fields["steps"] = json!([{ "options": [{ "machine": "milling", "duration": "2h" }] }]);
    fields
}

fn every_route(site: &Client) -> [Reply; 5] {
    [
        site.ask("bids", order(json!({}))),
        site.ask("awards", order(json!({ "name": "R" }))),
        site.get("/api/v1/awards/R"),
        site.get("/api/v1/handovers"),
        site.ask("handovers", json!({ "order": "D", "site": "south" })),
    ]
}

/// Runs a test on a site whose broker never says a word.
fn cut_off(flags: &str, test: impl Fn(&Client)) {
    let mute = TcpListener::bind("127.0.0.1:0").unwrap();
    serving(&format!("--nats nats://{} --site north {flags}", mute.local_addr().unwrap()), |site| test(site));
}

#[test]
fn a_server_that_is_no_site_says_so() {
    serving("", |site| {
        let alone = json!({ "site": null, "connected": false, "sites": [], "on_offer": [], "machines": [] });
        assert_eq!(site.read("network"), alone);
        for reply in every_route(site) {
            reply.refused(409, "no_network");
        }
    });
}

#[test]
fn a_site_without_nats_works_alone() {
    cut_off("", |site| {
        let network = site.read("network");
        assert_eq!((&network["site"], &network["connected"]), (&json!("north"), &json!(false)));
        for reply in every_route(site) {
            reply.refused(503, "network_down");
        }
        assert_eq!(site.hours(""), AS_IMPORTED);
        site.accept(&site.quote(json!({})).ok()).ok();
    });
}

#[test]
fn what_a_bid_cannot_honour_is_refused() {
    cut_off("--max-steps 1", |site| {
        let fields = json!({
            "hold": 1, "delay": 1, "late": 1, "per_move": 1, "resume": "5m", "no_interrupt": true,
            "model": "paper", "time_limit": "1s", "frontier": true, "confidence": 0.9, "spread": 0.3, "seed": 1,
        });
        for route in ["bids", "awards"] {
            for (field, value) in fields.as_object().unwrap() {
                let reply = site.ask(route, order(json!({ "name": "R", field: value })));
                says(&reply.refused(422, "not_for_bids")["detail"], field);
            }
            let step = &order(json!({}))["steps"][0];
            site.ask(route, json!({ "name": "R", "steps": [step, step] })).refused(422, "too_many_steps");
            site.ask(route, order(json!({ "name": "R", "due": "soon" }))).refused(422, "bad_value");
        }
        site.with("if-match", "1").ask("awards", order(json!({ "name": "R" }))).refused(400, "bad_header");
        site.ask("awards", order(json!({}))).refused(422, "no_name");
        site.ask("handovers", json!({ "order": "D", "site": "a.b" })).refused(422, "bad_value");
    });
}
