//! Killing a server in the middle of its accepts.

use std::collections::BTreeMap;
use std::sync::mpsc::{self, Sender};
use std::time::Duration;

use serde_json::Value;

use crate::common::server::Client;
use crate::common::stores::on_each;
use crate::plant::{
    MACHINES, Plant, accept, accept_route, assert_no_overlap, book, request, steps, steps_of,
};

const KILLS: u64 = 12;

/// A quote that was sent to be accepted, and the answer if one came.
type Attempt = (Value, Option<Value>);

/// Books orders until the server is gone. They have no names, so nothing but the quote's id keeps
/// a repeat from being booked again.
fn keep_accepting(client: &Client, machine: &str, booked: &Sender<()>) -> Vec<Attempt> {
    let mut attempts = Vec::new();
    while let Ok(reply) = client.try_json("POST", "/api/v1/quotes", &request(None, machine)) {
        let quote = reply.ok();
        match client.try_json("POST", &accept_route(&quote), &Value::Null) {
            Ok(reply) if reply.status == 409 => {}
            Ok(reply) => {
                attempts.push((quote, Some(reply.ok())));
                booked.send(()).unwrap();
            }
            Err(_) => attempts.push((quote, None)),
        }
    }
    attempts
}

#[test]
fn killing_the_server_again_and_again_loses_and_doubles_nothing() {
    on_each(|store| {
        let plant = Plant::stored(store);
        let mut server = plant.serve(store.place());
        let (mut orders, mut cut_short) = (BTreeMap::new(), 0);
        for round in 0..KILLS {
            let (client, (booked, bookings)) = (Client::clone(&server), mpsc::channel());
            let attempts: Vec<Attempt> = std::thread::scope(|scope| {
                // The mill has two callers, who take each other's slots.
                let callers = MACHINES.iter().chain(&["Mill"]).map(|machine| {
                    let (client, booked) = (&client, booked.clone());
                    scope.spawn(move || keep_accepting(client, machine, &booked))
                });
                let callers: Vec<_> = callers.collect();
                let started = (0..3).all(|_| bookings.recv_timeout(Duration::from_secs(30)).is_ok());
                std::thread::sleep(Duration::from_micros(round * 700));
                server.kill();
                assert!(started, "nothing was booked");
                callers.into_iter().flat_map(|caller| caller.join().unwrap()).collect()
            });

            server = plant.serve(store.place());
            let found = book(&server);
            for (quote, answer) in attempts {
                let reply = accept(&server, &quote);
                if let Some(answer) = &answer {
                    assert_eq!(steps_of(&found, answer["order"].as_str().unwrap()), 1, "lost: {answer}");
                    assert_eq!(
                        (&reply.ok()["added"], &reply.ok()["repeated"]),
                        (&answer["added"], &true.into())
                    );
                }
                cut_short += usize::from(answer.is_none());
                if reply.status != 409 {
                    let order = reply.ok()["order"].as_str().unwrap().to_owned();
                    assert_eq!(orders.insert(order, quote), None, "two quotes were booked as one order");
                }
            }

            let after = book(&server);
            assert_no_overlap(&after);
            assert!(orders.keys().all(|order| steps_of(&after, order) == 1));
            assert_eq!(steps(&after).len(), 20 + orders.len(), "round {round}");
            assert_eq!(after["version"], 1 + orders.len(), "round {round}");
        }
        assert!(cut_short > 0, "no kill fell during an accept");
        assert_eq!(
            store.texts("SELECT kind FROM slotwise_journal WHERE kind = 'accept'").len(),
            orders.len()
        );
    });
}
