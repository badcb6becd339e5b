//! Accepts that race, at one server or at two on one store.

use serde_json::Value;

use crate::common::server::Server;
use crate::common::stores::on_each;
use crate::plant::{
    Plant, accept, assert_no_overlap, at_once, book, comes_to_show, place, quote, steps, steps_of,
};

/// Runs a race several times, with both sides at one server and with each at its own. The race
/// gives the number of orders that it booked.
fn race(run: impl Fn([&Server; 2], usize) -> usize) {
    on_each(|store| {
        let plant = Plant::stored(store);
        let [one, other] = [(); 2].map(|()| plant.serve(store.place()));
        let mut booked = 0;
        for round in 0..10 {
            booked += run([&one, if round % 2 == 0 { &one } else { &other }], round);
            for server in [&one, &other] {
                assert!(server.events().any(|version| version == 1 + booked as u64));
            }
        }
        let after = book(&one);
        assert_eq!(steps(&after).len(), 20 + booked);
        assert_no_overlap(&after);
        assert_eq!(book(&other), after);
    });
}

#[test]
fn of_two_accepts_that_want_one_slot_one_is_refused() {
    race(|[one, other], round| {
        let sides =
            [(one, "A"), (other, "B")].map(|(at, name)| (at, quote(at, &format!("{name}{round}"), "Mill")));
        assert_eq!(sides[0].1["best"]["start"], sides[1].1["best"]["start"]);
        let mut replies = at_once(&sides, |(at, quote)| accept(at, quote));
        replies.sort_by_key(|reply| reply.status);
        assert_eq!(replies[0].ok()["state"], "made");
        assert_eq!(replies[1].problem(409)["code"], "stale_quote");
        1
    });
}

#[test]
fn two_accepts_for_different_machines_both_succeed() {
    race(|[one, other], round| {
        let sides = [(one, "Mill"), (other, "Saw")];
        let sides = sides.map(|(at, machine)| (at, quote(at, &format!("{machine} {round}"), machine)));
        let answers = at_once(&sides, |(at, quote)| accept(at, quote).ok());
        for (answer, (_, quote)) in answers.iter().zip(&sides) {
            assert_eq!(answer["added"][0]["start"], quote["best"]["start"]);
        }
        2
    });
}

#[test]
fn a_quote_accepted_twice_at_once_is_booked_once() {
    race(|servers, round| {
        let quote = quote(servers[0], &format!("A{round}"), "Mill");
        let answers = at_once(&servers, |at| accept(at, &quote).ok());
        assert_eq!(answers[0]["added"], answers[1]["added"]);
        assert_ne!(answers[0]["repeated"], answers[1]["repeated"]);
        1
    });
}

#[test]
fn two_servers_take_each_other_s_quotes_and_see_each_other_s_changes() {
    on_each(|store| {
        let plant = Plant::stored(store);
        let [one, other] = [(); 2].map(|()| plant.serve(store.place()));
        let mut events = one.events();
        assert_eq!(events.next(), Some(1));

        accept(&other, &quote(&one, "Rush", "Mill")).ok();
        // Nobody has asked this server anything since.
        assert_eq!(events.next(), Some(2));
        assert_eq!(steps_of(&book(&one), "Rush"), 1);
        assert_eq!(book(&one), book(&other));

        let before = book(&one);
        place(&one, "Second", "Saw");
        assert_eq!(other.post("/api/v1/undo", &Value::Null).ok()["removed"][0]["order"], "Second");
        assert_eq!(steps(&book(&other)), steps(&before));
        comes_to_show(&one, &book(&other));
    });
}
