//! The book, its orders and its machines.

use serde_json::{Value, json};

use crate::{AS_IMPORTED, each, serving};

#[test]
fn the_book_is_what_check_shows() {
    serving("", |site| {
        let (book, checked) = (site.read("book"), site.folder.json("check book.csv --now 2026-01-05"));
        for field in ["order", "machine", "start", "finish"] {
            assert_eq!(each(&book["schedule"], field), each(&checked["schedule"], field));
        }
        for count in ["steps", "orders", "machines"] {
            assert_eq!(book[count], checked[count]);
        }
        assert_eq!(
            [&book["first"], &book["last"]],
            ["2026-01-05T00:00:00+00:00", "2026-01-05T15:00:00+00:00"]
        );
        assert_eq!((&book["version"], &book["clock_stopped"]), (&json!(1), &json!(true)));
    });
}

#[test]
fn a_window_holds_the_steps_that_touch_it() {
    serving("", |site| {
        assert_eq!(site.hours("from=2026-01-05T04:00&to=2026-01-05T08:01"), "B 05-08, C 08-11");
        assert_eq!(site.hours("from=2026-01-05T12:00:00%2B02:00"), "C 08-11, D 13-15");
        assert_eq!(site.hours("from=2026-01-05&to=2026-01-05&machine=Mill"), AS_IMPORTED);
        assert_eq!(site.hours("order=C"), "C 08-11");
        for query in ["from=soon", "from=2026-01-07&to=2026-01-05", "from=2026-01-05T12:00:00+02:00"] {
            site.get(&format!("/api/v1/book?{query}")).refused(422, "bad_parameter");
        }
        site.get("/api/v1/book?machine=Mil").refused(404, "unknown_machine");
        site.get("/api/v1/book?order=Z").refused(404, "unknown_order");
    });
}

#[test]
fn pages_add_up_to_the_whole() {
    serving("", |site| {
        site.ask(&format!("{}/move", site.step("A")), json!({ "start": "2026-01-05 16:00" })).ok();
        assert_eq!(site.hours("limit=3"), "A 16-20, B 05-08, C 08-11");
        assert_eq!(site.hours("sort=start&limit=3&offset=3"), "A 16-20");
        for (query, next) in
            [("limit=3", json!(3)), ("limit=3&offset=1", Value::Null), ("offset=9", Value::Null)]
        {
            for list in ["book", "orders"] {
                let page = site.read(&format!("{list}?{query}"));
                assert_eq!((&page["total"], &page["next"]), (&json!(4), &next), "{list}?{query}");
            }
        }
        assert_eq!(site.hours(&format!("offset=3&limit={}", usize::MAX)), "D 13-15");
    });
}

#[test]
fn orders_are_found_by_name_and_by_lateness() {
    serving("", |site| {
        let sheet = "order,machine,start,duration,due
            Pump 2,Mill,2026-01-05 00:00,2h,2026-01-05 01:00
            Pump,Mill,2026-01-05 02:00,4h,2026-01-05 01:00
            Old,Mill,2026-01-04 00:00,1h,";
        site.send("POST", "/api/v1/import?confirm=true", sheet).ok();
        let found = |query| each(&site.read(&format!("orders?{query}"))["orders"], "order");
        assert_eq!(found("search=pUMP"), json!(["Pump", "Pump 2"]));
        assert_eq!(found("late=true"), json!(["Pump", "Pump 2"]));
        assert_eq!(found("unfinished=true"), json!(["Pump 2", "Pump"]));
        assert_eq!(site.hours("unfinished=true"), "Pump 2 00-02, Pump 02-06");
    });
}

#[test]
fn a_machine_shows_when_it_stands_still() {
    serving("", |site| {
        site.ask("reports/down", json!({ "machine": "Mill", "from": "2026-01-05 20:00", "duration": "1h" }))
            .ok();
        let mill = &site.read("machines?from=2026-01-05&to=2026-01-05")["machines"][0];
        let hour = json!([{ "from": "2026-01-05T20:00:00+00:00", "until": "2026-01-05T21:00:00+00:00" }]);
        assert_eq!([&mill["stopped"], &mill["down"]], [&hour, &hour]);
        assert_eq!(each(&site.read("machines")["machines"], "name"), json!(["Mill"]));
        for query in ["from=2026-01-05", "from=2026-01-05&to=2028-01-05"] {
            site.get(&format!("/api/v1/machines?{query}")).refused(422, "bad_parameter");
        }
    });
}

#[test]
fn the_history_is_paged_from_the_newest() {
    serving("", |site| {
        site.tell("orders/D/cancel").ok();
        site.tell("undo").ok();
        let history = |query, field| each(&site.read(&format!("history?{query}"))["history"], field);
        assert_eq!(history("", "kind"), json!(["undo", "cancel", "import"]));
        assert_eq!(history("before=3&limit=1", "undone_by"), json!([3]));
        assert_eq!(history(&format!("before={}", u64::MAX), "version"), json!([3, 2, 1]));
        site.get("/api/v1/history?limit=1001").refused(422, "bad_parameter");
    });
}
