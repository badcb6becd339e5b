//! `slotwise plan`, run as a planner would.

#[path = "../common/mod.rs"]
mod common;
mod out;
mod pieces;
mod reading;
mod rules;
mod search;

use common::Folder;
use serde_json::Value;

/// Midnight before a Monday.
const NOW: &str = "--now 2027-01-04";

fn folder(orders: &str, shop: &str) -> Folder {
    Folder::with(&[("orders.csv", orders), ("shop.toml", shop)])
}

/// The command line for the files of [`folder`].
fn plan(flags: &str) -> String {
    format!("plan orders.csv --shop shop.toml {NOW} --iterations 4000 {flags}")
}

/// Each step as `A Mill 00:00-02:00`, in the order of the schedule.
fn steps(result: &Value) -> Vec<String> {
    let brief = |step: &Value| {
        let [order, machine, start, finish] =
            ["order", "machine", "start", "finish"].map(|key| step[key].as_str().unwrap());
        format!("{order} {machine} {}-{}", &start[11..16], &finish[11..16])
    };
    result["schedule"].as_array().unwrap().iter().map(brief).collect()
}
