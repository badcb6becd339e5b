//! Kills each party at each stage of an award and of a hand-over. North is to get the order.

use std::thread;

use crate::sites::Sites;
use crate::tap::Fault;
use crate::{BOOKED, DECISIONS, READS, VERDICTS, until};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Stage {
    BeforeDecision,
    /// The winner has not read it.
    AfterDecision,
    /// The winner has booked the order.
    BeforeVerdict,
    /// The asker has not read it.
    AfterVerdict,
}

#[derive(Clone, Copy, PartialEq)]
enum Victim {
    Asker,
    Winner,
    Broker,
}

fn at_each_stage(test: fn(Stage, Victim), victim: Victim) {
    thread::scope(|scope| {
        for stage in [Stage::BeforeDecision, Stage::AfterDecision, Stage::BeforeVerdict, Stage::AfterVerdict]
        {
            let named = thread::Builder::new().name(format!("{stage:?}"));
            named.spawn_scoped(scope, move || test(stage, victim)).unwrap();
        }
    });
}

/// Lets what `begin` starts come as far as that stage, and no further.
fn reach<T>(sites: &Sites, asker: &str, stage: Stage, begin: impl FnOnce() -> T) -> T {
    let (asking, winning) = (sites.tap(asker), sites.tap("north"));
    match stage {
        Stage::BeforeDecision => asking.set(Fault::Hold, DECISIONS),
        Stage::AfterDecision => winning.set(Fault::Hold, READS),
        Stage::BeforeVerdict | Stage::AfterVerdict => winning.set(Fault::Hold, VERDICTS),
    }
    let begun = begin();
    match stage {
        Stage::BeforeDecision => asking.wait_for(DECISIONS),
        Stage::AfterDecision => asking.wait_for(&format!("slotwise.to.north.{asker}.award")),
        Stage::BeforeVerdict => winning.wait_for(VERDICTS),
        Stage::AfterVerdict => {
            winning.wait_for(VERDICTS);
            asking.set(Fault::Hold, READS);
            let reads = asking.sent(READS).len();
            until("a read to be held", || (asking.sent(READS).len() > reads).then_some(()));
            winning.mend();
            until("the verdict", || (sites.standing()["winner"] == "north").then_some(()));
        }
    }
    let has_booked = matches!(stage, Stage::BeforeVerdict | Stage::AfterVerdict);
    assert_eq!(sites.holders().contains(&"north"), has_booked);
    begun
}

/// Kills a site, or else the broker, with the messages that it had on the way. Then all is mended.
fn crash(sites: &mut Sites, asker: &str, site: Option<&'static str>) {
    match site {
        Some(site) => sites.kill(site),
        None => sites.broker.kill(),
    }
    [asker, "north"].iter().for_each(|it| sites.tap(it).mend());
    match site {
        Some(site) => sites.restart(site),
        None => sites.broker.resume(),
    }
}

fn award(stage: Stage, victim: Victim) {
    let Some(mut sites) = Sites::two() else { return };
    let asker = reach(&sites, "agent", stage, || sites.award("agent", ""));
    if victim == Victim::Asker {
        drop(asker);
        sites.tap("north").mend();
    } else {
        crash(&mut sites, "agent", (victim == Victim::Winner).then_some("north"));
        let (status, told) = asker.json();
        let is_unsure = victim == Victim::Broker && stage == Stage::BeforeDecision;
        assert!(told["winner"] == "north" || (is_unsure && told["pending"] == "north"), "{status}: {told}");
    }
    if stage == Stage::BeforeDecision && victim != Victim::Winner {
        // Unless the asker has written it again, the decision is lost, and it is safe to ask anew.
        let is_placed = sites.standing()["status"] != "not_placed";
        assert!(if is_placed { victim == Victim::Broker } else { sites.holders().is_empty() });
        let bids =
            || sites.bid("sales", "--machine Mill --duration 1h --timeout 1s").json().1["bids"].clone();
        until("both sites to bid", || bids().get(1).cloned());
        assert_eq!(sites.award("sales", "").exits(0)["winner"], "north");
    }
    sites.ends_at("north");
}

/// South is the asker, and hands over unasked.
fn hand_over(stage: Stage, victim: Victim) {
    let Some(mut sites) = Sites::none() else { return };
    sites.open("north", "cost = 1", "", "");
    sites.open("south", "", BOOKED, "--hand-over auto --timeout 40s");
    reach(&sites, "south", stage, || sites.break_down("south", "20h"));
    assert!(stage == Stage::AfterVerdict || sites.holders().contains(&"south"), "it left with no verdict");
    let site = match victim {
        Victim::Asker => Some("south"),
        Victim::Winner => Some("north"),
        Victim::Broker => None,
    };
    crash(&mut sites, "south", site);
    sites.ends_at("north");
}

#[test]
fn an_award_outlives_its_asker() {
    at_each_stage(award, Victim::Asker);
}

#[test]
fn an_award_outlives_its_winner() {
    at_each_stage(award, Victim::Winner);
}

#[test]
fn an_award_outlives_the_broker() {
    at_each_stage(award, Victim::Broker);
}

#[test]
fn a_hand_over_outlives_the_site_that_gives() {
    at_each_stage(hand_over, Victim::Asker);
}

#[test]
fn a_hand_over_outlives_the_site_that_takes() {
    at_each_stage(hand_over, Victim::Winner);
}

#[test]
fn a_hand_over_outlives_the_broker() {
    at_each_stage(hand_over, Victim::Broker);
}
