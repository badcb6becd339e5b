//! What is refused for its size, its number or its slowness.

use std::io::{Write, read_to_string};

use serde_json::json;

use crate::common::FOUR_ORDERS;
use crate::common::server::wait_for;
use crate::{says, serving};

#[test]
fn a_body_may_be_as_large_as_its_limit() {
    serving("--max-body 100 --max-upload 1kB", |site| {
        let limits = &site.read("me")["limits"];
        assert_eq!([&limits["body_bytes"], &limits["upload_bytes"]], [100, 1000]);
        let order = r#"{"steps":[{"options":[{"duration":"2h"}]}]}"#;
        for (path, body, most) in [("/api/v1/quotes", order, 100), ("/api/v1/import", FOUR_ORDERS, 1000)] {
            let padded = |length: usize| site.send("POST", path, format!("{body:\n<length$}"));
            padded(most).ok();
            padded(most + 1).refused(413, "too_large");
        }
        site.send("POST", "/api/v1/undo", vec![b' '; 4 << 20]).refused(413, "too_large");
    });
}

#[test]
fn an_order_and_its_search_have_limits() {
    serving("--max-steps 2 --max-options 1 --max-search 1s", |site| {
        let order = |steps, options| {
            let step = json!({ "options": vec![json!({ "duration": "1h" }); options] });
            site.ask("quotes", json!({ "steps": vec![step; steps] }))
        };
        order(2, 1).ok();
        order(3, 1).refused(422, "too_many_steps");
        order(1, 2).refused(422, "too_many_options");
        site.quote(json!({ "time_limit": "1s" })).ok();
        site.quote(json!({ "time_limit": "2s" })).refused(422, "search_too_long");
    });
}

#[test]
fn streams_and_imports_past_the_limit_are_told_to_come_back() {
    serving("--max-streams 1 --max-imports 1", |site| {
        let (stream, upload) = (site.events(), site.begin("import", 10));
        let import = || site.send("POST", "/api/v1/import", FOUR_ORDERS);
        for reply in [site.get("/api/v1/events"), import()] {
            reply.refused(429, "too_many_at_once");
            assert_eq!(reply.header("retry-after"), Some("1"));
        }
        drop((stream, upload));
        wait_for("room for an import", || (import().status == 200).then_some(()));
        wait_for("room for a stream", || site.get("/metrics").text().find("slotwise_event_streams 0"));
        assert_eq!(site.events().next(), Some(1));
    });
}

#[test]
fn quotes_past_the_limit_are_told_to_come_back() {
    serving("--max-quotes 1", |site| {
        let refused = || {
            std::thread::scope(|scope| {
                let callers: Vec<_> = (0..16).map(|_| scope.spawn(|| site.quote(json!({})))).collect();
                callers.into_iter().map(|caller| caller.join().unwrap()).find(|reply| reply.status != 200)
            })
        };
        wait_for("two quotes to meet", refused).refused(429, "too_many_at_once");
        site.quote(json!({})).ok();
    });
}

#[test]
fn a_request_that_stalls_is_given_up() {
    serving("--read-timeout 1s", |site| {
        let (mut half_a_head, no_body) = (site.connect(), site.begin("quotes", 10));
        half_a_head.write_all(b"GET /healthz HT").unwrap();
        says(read_to_string(no_body).unwrap(), "HTTP/1.1 408");
        assert_eq!(read_to_string(half_a_head).unwrap(), "");
    });
}
