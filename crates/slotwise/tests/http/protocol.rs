//! Errors, headers, events, metrics and logs.

use std::io::{Read, Write};

use serde_json::{Value, json};

use crate::{each, says, serving};

#[test]
fn every_error_is_a_problem_and_every_answer_has_the_security_headers() {
    serving("", |site| {
        let errors = [
            (site.get("/nowhere"), 404, "no_route"),
            (site.send("DELETE", "/api/v1/book", ""), 405, "wrong_method"),
            (site.send("POST", "/", ""), 405, "wrong_method"),
            (site.send("POST", "/api/v1/quotes", "{\"steps\":"), 400, "bad_json"),
            (site.send("POST", "/api/v1/quotes", ""), 400, "bad_json"),
            (site.tell("orders/%FF/cancel"), 400, "bad_path"),
            (site.get("/api/v1/book?limit=-1"), 422, "bad_parameter"),
        ];
        for (reply, status, code) in &errors {
            reply.refused(*status, code);
        }
        for reply in errors.iter().map(|(reply, ..)| reply).chain(&[site.get("/"), site.get("/healthz")]) {
            assert_eq!(reply.header("x-content-type-options"), Some("nosniff"));
            says(reply.header("content-security-policy").unwrap(), "frame-ancestors 'none'");
        }
    });
}

#[test]
fn events_follow_this_server_and_other_programs() {
    serving("", |site| {
        let mut events = site.events();
        assert_eq!(events.next(), Some(1));
        site.tell("orders/A/cancel").ok();
        assert_eq!(events.next(), Some(2));
        site.folder.run(&format!("cancel {} B --now 2026-01-05", site.store)).exits(0);
        assert_eq!(events.next(), Some(3));
        assert_eq!(site.hours(""), "C 08-11, D 13-15");
    });
}

#[test]
fn only_a_large_answer_is_compressed() {
    serving("", |site| {
        let is_gzip = |path| {
            let (mut stream, mut answer) = (site.connect(), Vec::new());
            write!(stream, "GET {path} HTTP/1.0\r\nAccept-Encoding: gzip\r\n\r\n").unwrap();
            stream.read_to_end(&mut answer).unwrap();
            String::from_utf8_lossy(&answer).contains("content-encoding: gzip")
        };
        assert_eq!(["/openapi.json", "/api/v1/book"].map(is_gzip), [true, false]);
    });
}

#[test]
fn metrics_count_by_route_template() {
    serving("", |site| {
        site.accept(&site.quote(json!({})).ok()).ok();
        site.get("/some/path");
        let metrics = site.get("/metrics").text();
        for line in [
            r#"slotwise_http_requests_total{method="POST",route="/api/v1/quotes/{id}/accept",status="200"} 1"#,
            r#"slotwise_http_requests_total{method="GET",route="other",status="404"} 1"#,
            r#"slotwise_changes_total{kind="accept"} 1"#,
            "slotwise_quotes_total 1",
            "slotwise_book_version 2",
            "slotwise_book_steps 5",
        ] {
            assert!(metrics.lines().any(|it| it == line), "{line} is not in {metrics}");
        }
    });
}

#[test]
fn the_log_has_changes_but_no_reads_or_quotes() {
    serving("--json", |site| {
        site.read("book");
        site.accept(&site.quote(json!({})).ok()).ok();
        let log = site.server.log();
        let lines = log.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
        let answers: Value = lines.filter(|line| line["message"] == "answered").collect();
        assert_eq!(each(&answers, "route"), json!(["/api/v1/quotes/{id}/accept"]));
        says(log, r#""who":"local","kind":"accept""#);
    });
}

#[cfg(unix)]
#[test]
fn a_shutdown_finishes_the_request_in_hand_and_ends_the_streams() {
    serving("", |site| {
        let report = r#"{"order":"D","time":"1h"}"#;
        let (events, mut in_hand) = (site.events(), site.begin("reports/extra", report.len()));
        let caller = std::thread::spawn(move || {
            assert!(events.count() <= 1);
            in_hand.write_all(report.as_bytes()).unwrap();
            std::io::read_to_string(in_hand).unwrap()
        });
        assert!(site.server.terminate().success());
        says(caller.join().unwrap(), "HTTP/1.1 200");
        assert!(!std::path::Path::new(&format!("{}-wal", site.store.trim_matches('"'))).exists());
        assert_eq!(site.folder.json(&format!("history {}", site.store))["history"][0]["kind"], "extra");
    });
}
