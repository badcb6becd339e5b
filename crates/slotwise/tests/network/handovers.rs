//! South has the order and a breakdown, and north is free.

use serde_json::{Value, json};

use crate::sites::Sites;
use crate::tap::Fault;
use crate::{BOOKED, DECISIONS, NOW, READS, each, until};

fn in_trouble(norths_transport: u32) -> Option<Sites> {
    let mut sites = Sites::none()?;
    sites.open("north", &format!("cost = {norths_transport}"), "", "");
    sites.open("south", "", BOOKED, "");
    sites.break_down("south", "20h");
    Some(sites)
}

/// The order is on offer, and north has not heard of it.
fn on_offer() -> Option<Sites> {
    let sites = in_trouble(1)?;
    sites.tap("north").set(Fault::Hold, READS);
    assert_eq!(sites.hand_over("south", "--yes --wait 1s").exits(1)["status"], "pending");
    Some(sites)
}

#[test]
fn an_order_moves_once_it_is_confirmed_and_never_comes_back() {
    let Some(sites) = in_trouble(199) else { return };
    ["north", "south"].iter().for_each(|it| sites.tap(it).set(Fault::Repeat, "slotwise."));
    let proposal = &sites.hand_over("south", "").json().1["proposals"][0];
    assert_eq!((&proposal["order"], &proposal["site"]), (&json!("WO-1"), &json!("north")));
    assert_eq!((proposal["saving"].as_f64(), proposal["cost"].as_f64()), (Some(200.0), Some(199.0)));
    assert_eq!(sites.holders(), ["south"]);
    assert_eq!(sites.hand_over("south", "WO-1 --to north --yes").exits(0)["status"], "moved");
    sites.replay(&["north", "south"]);
    sites.ends_at("north");

    sites.at("south").post("/api/v1/undo", &Value::Null).problem(409);
    let import = sites.folder.run(&format!("import south.csv --store south.db --yes {NOW}")).exits(0);
    assert!((import.stdout + &import.stderr).contains("handed over to north"));
    assert_eq!(sites.folder.json(&format!("check south.db {NOW}"))["orders"], 1);

    sites.at("south").post("/api/v1/reports/up", &json!({ "machine": "Mill" })).ok();
    sites.break_down("north", "40h");
    assert_eq!(sites.hand_over("north", "WO-1 --yes").exits(1)["status"], "no_gain");
    sites.ends_at("north");
}

#[test]
fn an_order_stays_if_the_bid_only_equals_the_saving() {
    let Some(sites) = in_trouble(200) else { return };
    assert_eq!(sites.hand_over("south", "").json().1["proposals"], json!([]));
    assert_eq!(sites.hand_over("south", "WO-1 --yes").exits(1)["status"], "no_gain");
    assert_eq!(sites.holders(), ["south"]);
}

#[test]
fn an_order_that_has_begun_stays() {
    let Some(mut sites) = Sites::none() else { return };
    sites.open("north", "", "", "");
    sites.open("south", "", BOOKED, "");
    sites.at("south").post("/api/v1/reports/started", &json!({ "order": "WO-1" })).ok();
    sites.break_down("south", "20h");
    assert_eq!(sites.hand_over("south", "").json().1["proposals"], json!([]));
    sites.hand_over("south", "WO-1 --yes").ends().refusal();
    assert_eq!(sites.holders(), ["south"]);
}

#[test]
fn an_order_on_offer_cannot_be_begun_cancelled_or_undone() {
    let Some(sites) = on_offer() else { return };
    let refusals = [
        ("reports/started", json!({ "order": "WO-1" }), "on_offer"),
        ("reports/finished", json!({ "order": "WO-1" }), "on_offer"),
        ("orders/WO-1/cancel", Value::Null, "on_offer"),
        ("undo", Value::Null, "cannot_undo"),
    ];
    for (path, body, code) in refusals {
        assert_eq!(sites.at("south").post(&format!("/api/v1/{path}"), &body).problem(409)["code"], code);
    }
    sites.folder.run(&format!("import south.csv --store south.db --shop north.toml --yes {NOW}")).exits(0);
    assert_eq!(each(&sites.hand_over("south", "").json().1["on_offer"], "site"), json!(["north"]));
    assert_eq!(sites.holders(), ["south"]);
    sites.tap("north").mend();
    sites.ends_at("north");
}

#[test]
fn a_declined_order_is_kept_and_not_awarded_while_its_site_is_away() {
    let Some(mut sites) = on_offer() else { return };
    sites.kill("south");
    sites.break_down("north", "1h");
    sites.tap("north").mend();
    assert_eq!(sites.award("sales", "--timeout 3s").exits(0)["winner"], "south");
    sites.restart("south");
    let start = || sites.at("south").post("/api/v1/reports/started", &json!({ "order": "WO-1" }));
    until("the order to be released", || (start().status == 200).then_some(()));
    sites.ends_at("south");
}

#[test]
fn an_offer_made_under_a_mistyped_site_name_still_leaves_the_book() {
    let Some(sites) = in_trouble(1) else { return };
    sites.tap("north").set(Fault::Hold, READS);
    // The server, which would write the same decision under its right name, comes second.
    sites.tap("south").set(Fault::Hold, DECISIONS);
    let line =
        format!("handover south.db {} --site suoth --yes --timeout 40s --wait 1s {NOW}", sites.nats("agent"));
    assert_eq!(sites.begin(&line).exits(1)["status"], "pending");
    ["south", "north"].iter().for_each(|it| sites.tap(it).mend());
    sites.ends_at("north");
}
