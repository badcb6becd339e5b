//! Quotes on a real shop's log: Dafna Levy, "Production Analysis with Process Mining Technology",
//! 4TU.ResearchData, doi:10.4121/uuid:68726926-5ac5-4fab-b873-ee76ea412399.

mod common;

use common::{Folder, public_data};

fn on_the_log(command: &str, flags: &str) -> serde_json::Value {
    let log = public_data("machine-shop/Production_Data.csv");
    Folder::with(&[]).json(&format!(r#"{command} "{log}" {flags}"#))
}

#[test]
#[ignore = "needs the public data in SLOTWISE_DATA"]
fn public_data_log_is_read_whole() {
    let check = on_the_log("check", r#"--timezone UTC --now "2012-02-20 08:00""#);
    assert_eq!([&check["steps"], &check["orders"], &check["machines"]], [4543, 225, 31]);
}

#[test]
#[ignore = "needs the public data in SLOTWISE_DATA"]
fn public_data_one_step_quotes() {
    for (day, finish, cost, moved) in [
        ("2012-02-20", "21:57", 8.65, 7),
        ("2012-02-06", "17:49", 4.2167, 4),
        ("2012-03-06", "14:36", 0.8, 2),
    ] {
        let flags = format!(
            r#"--machine "Machine 4 - Turning & Milling" --duration 6h --timezone UTC --now "{day} 08:00""#
        );
        let best = &on_the_log("quote", &flags)["best"];
        assert_eq!(best["finish"], format!("{day}T{finish}:00+00:00"));
        assert_eq!(best["cost"], cost);
        assert_eq!(best["moved"].as_array().unwrap().len(), moved);
    }
}

#[test]
#[ignore = "needs the public data in SLOTWISE_DATA"]
fn public_data_routed_quotes() {
    let (shop, rush) = (public_data("machine-shop/shop.toml"), public_data("machine-shop/rush.csv"));
    for (day, finish, cost, without_moves) in [
        ("02-20", "02-21T12:59", 7.6833, 4.9833),
        ("02-23", "02-24T10:43", 3.3167, 2.7167),
        ("03-06", "03-07T08:40", 5.3, 3.25),
    ] {
        let flags = format!(r#"--shop "{shop}" --order "{rush}" --now "2012-{day} 08:00" --time-limit 5m"#);
        let quote = on_the_log("quote", &flags);
        assert_eq!(quote["optimal"], true);
        assert_eq!(quote["best"]["finish"], format!("2012-{finish}:00+00:00"));
        assert_eq!(quote["best"]["cost"], cost);
        assert_eq!(on_the_log("quote", &format!("{flags} --per-move 0"))["best"]["cost"], without_moves);
    }
}
