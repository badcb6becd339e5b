//! Risk, confidence and buffers, from the command line.

mod buffers;
#[path = "../common/mod.rs"]
mod common;
mod forecast;
mod quotes;
mod real_shop;

use serde_json::Value;

use common::Folder;

const NOW: &str = "--now 2026-01-05";
/// The example shop, with its finished steps.
const EXAMPLE: &str = r#"examples/history.csv --shop examples/shop.toml --now "2027-03-02 09:00""#;

/// `book.csv` is the four orders, of which B is due at 09:00. In `past.csv` the mill took half as long
/// again on three steps in ten, and the saw, which is listed first, always twice as long.
fn folder() -> Folder {
    let book = "order,machine,start,duration,due
A,Mill,2026-01-05 00:00,4h,
B,Mill,2026-01-05 05:00,3h,2026-01-05 09:00
C,Mill,2026-01-05 08:00,3h,
D,Mill,2026-01-05 13:00,2h,
";
    let mut past = "order,machine,start,duration,status,actual duration\n".to_owned();
    for day in 1..=20 {
        let took = if day <= 6 { "3h" } else { "2h" };
        past += &format!(
            "S{day},Saw,2025-12-{day:02} 08:00,1h,done,2h\nM{day},Mill,2025-12-{day:02} 08:00,2h,done,{took}\n"
        );
    }
    Folder::with(&[("book.csv", book), ("past.csv", &past)])
}

/// `06:00`.
fn hour(time: &Value) -> &str {
    &time.as_str().unwrap()[11..16]
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[track_caller]
fn assert_near(value: &Value, wanted: f64, within: f64) {
    assert!((number(value) - wanted).abs() <= within, "{value} is not within {within} of {wanted}");
}
