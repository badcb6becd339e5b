//! An award ends at one site, whatever happens to its messages.

use serde_json::{Value, json};

use crate::common::server::Server;
use crate::sites::Sites;
use crate::tap::Fault;
use crate::{BOOKED, DECISIONS, NOW, READS, VERDICTS, until};

#[test]
fn repeats_book_nothing_more() {
    let Some(sites) = Sites::two() else { return };
    let members = ["sales", "north", "south"];
    members.iter().for_each(|it| sites.tap(it).set(Fault::Repeat, "slotwise."));
    let award = sites.award("sales", "").exits(0);
    assert_eq!((&award["status"], &award["winner"]), (&json!("placed"), &json!("north")));
    let version = sites.at("north").get("/api/v1/book").ok()["version"].clone();
    sites.replay(&members);
    assert_eq!(sites.award("agent", "").exits(0)["winner"], "north");
    sites.at("north").post("/api/v1/undo", &Value::Null).problem(409);
    sites.ends_at("north");
    assert_eq!(sites.at("north").get("/api/v1/book").ok()["version"], version);

    // The site's own sheet knows nothing of the order yet.
    sites.folder.run(&format!("import north.csv --store north.db --yes {NOW}")).exits(0);
    assert_eq!(sites.folder.json(&format!("check north.db {NOW}"))["orders"], 2);
}

#[test]
fn two_servers_of_one_site_book_once() {
    let Some(sites) = Sites::two() else { return };
    let line = format!("--store north.db {} --site north {NOW}", sites.nats("agent"));
    let twin = Server::start(&sites.folder, &line);
    until("the second server to join", || twin.log().contains("joined the network").then_some(()));
    assert_eq!(sites.award("sales", "").exits(0)["winner"], "north");
    sites.ends_at("north");
    let bookings =
        || sites.logged("north", "booked an award") + twin.log().matches("booked an award").count();
    assert_eq!(until("the booking to be logged", || Some(bookings()).filter(|it| *it > 0)), 1);
}

#[test]
fn two_askers_who_choose_differently_follow_the_first_decision() {
    let Some(sites) = Sites::two() else { return };
    sites.tap("sales").set(Fault::Hold, DECISIONS);
    let first = sites.award("sales", "");
    sites.tap("sales").wait_for(DECISIONS);
    // North's bid for the first asker holds again once the machine is back.
    sites.break_down("north", "20h");
    sites.tap("agent").set(Fault::Hold, DECISIONS);
    let second = sites.award("agent", "");
    sites.tap("agent").wait_for(DECISIONS);
    sites.at("north").post("/api/v1/undo", &Value::Null).ok();
    ["agent", "sales"].iter().for_each(|asker| sites.tap(asker).mend());

    let (first, second) = (first.exits(0), second.exits(0));
    assert_eq!((&first["bids"][0]["site"], &second["bids"][0]["site"]), (&json!("north"), &json!("south")));
    assert_eq!(first["winner"], second["winner"]);
    sites.ends_at(first["winner"].as_str().unwrap());
}

#[test]
fn an_asker_with_no_bid_sees_what_another_has_decided_meanwhile() {
    let Some(sites) = Sites::two() else { return };
    sites.tap("agent").set(Fault::Hold, "slotwise.ask.");
    let late = sites.bid("agent", "--machine Kiln --duration 2h --name WO-1 --award");
    sites.tap("agent").wait_for("slotwise.ask.");
    sites.tap("north").set(Fault::Hold, READS);
    assert_eq!(sites.award("sales", "--wait 1s").exits(1)["pending"], "north");
    sites.tap("agent").mend();
    sites.tap("agent").wait_for("slotwise.to.north.agent.award");
    sites.tap("north").mend();
    assert_eq!(late.exits(0)["winner"], "north");
}

#[test]
fn a_winner_whose_book_has_changed_declines_for_good() {
    let Some(mut sites) = Sites::two() else { return };
    sites.tap("sales").set(Fault::Hold, DECISIONS);
    let award = sites.award("sales", "");
    sites.tap("sales").wait_for(DECISIONS);
    sites.break_down("north", "20h");
    sites.tap("north").set(Fault::Lose, VERDICTS);
    sites.tap("sales").mend();
    sites.tap("north").wait_for(VERDICTS);

    // With the book as it was, the bid could be booked after all, while its refusal is on the way.
    sites.at("north").post("/api/v1/undo", &Value::Null).ok();
    sites.kill("north");
    sites.restart("north");
    let verdicts = sites.tap("north").sent(VERDICTS).len();
    until("another verdict", || (sites.tap("north").sent(VERDICTS).len() > verdicts).then_some(()));
    assert!(sites.holders().is_empty());
    sites.break_down("north", "20h");
    sites.tap("north").mend();

    let award = award.exits(0);
    assert_eq!((&award["winner"], &award["withdrawn"]), (&json!("south"), &json!(["north"])));
    sites.replay(&["sales", "north"]);
    sites.ends_at("south");
}

#[test]
fn a_silent_winner_is_never_passed_over_and_ends_the_award_when_it_returns() {
    let Some(mut sites) = Sites::two() else { return };
    sites.tap("sales").set(Fault::Hold, DECISIONS);
    let award = sites.award("sales", "--wait 1s");
    sites.tap("sales").wait_for(DECISIONS);
    sites.kill("north");
    sites.tap("sales").mend();
    for answer in [award.exits(1), sites.award("agent", "--wait 1s").exits(1), sites.standing()] {
        assert_eq!((&answer["status"], &answer["pending"]), (&json!("pending"), &json!("north")));
        assert_eq!(answer["winner"], Value::Null);
    }
    sites.restart("north");
    sites.ends_at("north");
}

#[test]
fn a_decision_that_arrives_after_its_asker_has_gone_changes_nothing() {
    let Some(sites) = Sites::two() else { return };
    sites.tap("sales").set(Fault::Lose, DECISIONS);
    assert_eq!(sites.award("sales", "").exits(1)["status"], "pending");
    sites.break_down("north", "20h");
    assert_eq!(sites.award("agent", "").exits(0)["winner"], "south");
    sites.at("north").post("/api/v1/undo", &Value::Null).ok();
    sites.replay(&["sales"]);
    sites.ends_at("south");
}

#[test]
fn a_winner_that_returns_with_another_store_does_not_speak_for_its_own() {
    let Some(mut sites) = Sites::two() else { return };
    sites.tap("north").set(Fault::Lose, VERDICTS);
    let award = sites.award("sales", "");
    sites.tap("north").wait_for(VERDICTS);
    sites.kill("north");
    sites.tap("north").mend();
    let nats = sites.nats("north");
    sites.serve("north", &format!("--store other.db {nats}"));
    until("a warning", || (sites.logged("north", "another store") > 0).then_some(()));
    assert_eq!(sites.standing()["pending"], "north");
    sites.serve("north", &format!("--store north.db {nats}"));
    assert_eq!(award.exits(0)["winner"], "north");
    sites.ends_at("north");
}

#[test]
fn an_order_that_a_site_has_already_is_not_booked_again() {
    let Some(mut sites) = Sites::none() else { return };
    sites.open("north", "", "", "");
    sites.open("south", "", BOOKED, "");
    let award = sites.award("sales", "").exits(0);
    assert_eq!((&award["winner"], &award["holders"]), (&json!("south"), &json!(["south"])));
    assert_eq!(sites.holders(), ["south"]);
}
