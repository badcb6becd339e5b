//! A round of bids, which books nothing.

use serde_json::{Value, json};

use crate::sites::Sites;
use crate::tap::Fault;
use crate::{each, until};

const RUSH: &str = "--machine Mill --duration 2h";

#[test]
fn bids_count_transport_and_come_cheapest_first() {
    let Some(mut sites) = Sites::none() else { return };
    let milling = "[machines.Mill]\nprocesses = ['milling']";
    sites.open("north", &format!("cost = 7\n{milling}"), "", "");
    sites.open("south", &format!("cost = 2\ntime = '5h'\n{milling}"), "", "");
    sites.open("west", "cost = 3", "", "");
    let ask = |flags: &str, status| sites.bid("sales", flags).exits(status);

    let round = ask(RUSH, 0);
    assert_eq!(each(&round["bids"], "site"), json!(["south", "west", "north"]));
    assert_eq!(costs(&round), [2.0, 3.0, 7.0]);
    assert_eq!(round["bids"][0]["done"], "2026-01-05T02:00:00+00:00");
    assert_eq!(round["bids"][0]["finish"], "2026-01-05T07:00:00+00:00");
    assert_eq!((&round["status"], &round["winner"]), (&json!("bid"), &Value::Null));

    // South delivers three hours late, at 10 an hour.
    let round = ask(&format!(r#"{RUSH} --due "2026-01-05 04:00""#), 0);
    assert_eq!(costs(&round), [3.0, 7.0, 32.0]);

    let round = ask(r#"--machine Milling --duration 2h --deadline "2026-01-05 04:00""#, 0);
    assert_eq!(each(&round["bids"], "site"), json!(["north"]));
    let declined = json!([
        { "site": "south", "why": "it cannot deliver by the deadline" },
        { "site": "west", "why": "it has no machine for \"Milling\"" },
    ]);
    assert_eq!(round["declined"], declined);

    let route = "step,machine,duration\n1,Kiln,1h\n1,milling,2h\n2,Mill,1h\n";
    std::fs::write(sites.folder.path("rush.csv"), route).unwrap();
    let round = ask("--order rush.csv", 0);
    assert_eq!(
        each(&round["bids"], "finish"),
        json!(["2026-01-05T08:00:00+00:00", "2026-01-05T03:00:00+00:00"])
    );

    let round = ask("--machine Kiln --duration 2h --name WO-1 --award", 1);
    assert_eq!((&round["status"], &round["bids"]), (&json!("not_placed"), &json!([])));
    assert_eq!(sites.standing()["status"], "not_placed");
    assert!(sites.holders().is_empty());
}

#[test]
fn a_silent_site_is_named() {
    let Some(sites) = Sites::two() else { return };
    sites.tap("north").set(Fault::Lose, "slotwise.to.");
    let round = sites.bid("sales", &format!("{RUSH} --timeout 3s")).exits(0);
    assert_eq!((each(&round["bids"], "site"), &round["silent"]), (json!(["south"]), &json!(["north"])));
}

#[test]
fn a_slow_bid_is_waited_for() {
    let Some(sites) = Sites::two() else { return };
    sites.tap("north").set(Fault::Hold, "slotwise.to.");
    let round = sites.bid("sales", RUSH);
    ["south", "north"].iter().for_each(|site| sites.tap(site).wait_for("slotwise.to.sales."));
    sites.tap("north").mend();
    assert_eq!(each(&round.exits(0)["bids"], "site"), json!(["north", "south"]));
}

#[test]
fn nothing_of_other_orders_is_on_the_wire() {
    let Some(mut sites) = Sites::none() else { return };
    sites.open("north", "", "Private-delayed,Mill,2026-01-05 01:00,9h,\n", "");
    assert_eq!(costs(&sites.award("sales", "").exits(0)), [1.0], "the other order slips by an hour");

    let wire = String::from_utf8(sites.tap("north").sent("").concat()).unwrap();
    assert!(!wire.contains("Private"), "{wire}");
    let bid = String::from_utf8(sites.tap("north").sent("slotwise.to.sales.").remove(0)).unwrap();
    let bid: Value = serde_json::from_str(bid.lines().nth(1).unwrap()).unwrap();
    let mut fields: Vec<_> = bid["body"]["bid"].as_object().unwrap().keys().collect();
    fields.sort();
    assert_eq!(fields, ["cost", "delivered", "done", "optimal", "sealed", "start"]);
    let record = String::from_utf8(sites.tap("sales").sent(crate::DECISIONS).concat()).unwrap();
    assert!(record.contains("north") && !record.contains(crate::ORDER), "{record}");
}

#[test]
fn bad_messages_are_logged_and_dropped() {
    let Some(sites) = Sites::two() else { return };
    let (mut client, large) = (sites.broker.client("agent"), "x".repeat(70_000));
    let messages = [
        ("{", "it is malformed"),
        (r#"{"v":1,"body":{"reply":"a.>"}}"#, "it is malformed"),
        (r#"{"v":2,"body":{}}"#, "it is of version 2"),
        (&large, "it has 70000 bytes"),
    ];
    for (text, why) in messages {
        for subject in ["slotwise.ask.agent", "slotwise.to.north.agent.award"] {
            let before = sites.logged("north", why);
            assert_eq!(client.publish(subject, text), "");
            until(why, || (sites.logged("north", why) > before).then_some(()));
        }
    }
    client.publish("slotwise.decided.other.1", "{");
    until("the decision to be dropped", || (sites.logged("north", "dropped a decision") > 0).then_some(()));
    assert!(sites.tap("north").sent("slotwise.to.").is_empty());
    assert_eq!(sites.award("sales", "").exits(0)["winner"], "north");
}

#[test]
fn a_site_works_alone_while_nats_is_down_and_joins_by_itself() {
    let Some(mut sites) = Sites::none() else { return };
    sites.broker.kill();
    sites.found("north", "", "");
    sites.serve("north", &format!("--store north.db {}", sites.nats("north")));
    // First it has never had a broker, and then it has lost one.
    for (outage, hours) in [(1, 2.0), (2, 4.0)] {
        let rush = json!({ "steps": [{ "options": [{ "machine": "Mill", "duration": "2h" }] }],
            "deadline": format!("2026-01-05 0{hours}:00") });
        let id = sites.at("north").post("/api/v1/quotes", &rush).ok()["id"].clone();
        sites.at("north").post(&format!("/api/v1/quotes/{}/accept", id.as_str().unwrap()), &Value::Null).ok();
        assert!(sites.bid("sales", RUSH).ends().refusal().contains("cannot reach NATS"));

        let beats = sites.tap("north").sent("slotwise.here.").len();
        sites.broker.resume();
        until("a sign of life", || {
            (sites.tap("north").sent("slotwise.here.").len() > beats + 1).then_some(())
        });
        assert_eq!(costs(&sites.bid("sales", RUSH).exits(0)), [hours], "after outage {outage}");
        sites.broker.kill();
    }
}

fn costs(round: &Value) -> Vec<f64> {
    serde_json::from_value(each(&round["bids"], "cost")).unwrap()
}
