//! Calendar cases that schedulers often get wrong. 2027-01-04 is a Monday.

mod common;

use std::fmt::Write;

use common::plant::Plant;
use serde_json::Value;

const MONDAY: &str = "2027-01-04 08:00";
const IDLE_MILL: &str = "order,machine,start,duration\nOld,Mill,2026-06-01 09:00,1h\n";

/// When `work` on an idle mill is done, if it is asked for at `now`.
fn finish(zone: &str, mill: &str, now: &str, work: &str) -> Value {
    let shop = format!("timezone = '{zone}'\n[machines.Mill]\n{mill}");
    let line = format!("quote book.csv --machine Mill --duration {work}");
    Plant::new(shop, IDLE_MILL, now).json(&line)["best"]["finish"].take()
}

/// The start and finish of something on Monday, as `08:00-09:30`.
fn hours(step: &Value) -> String {
    let clock = |key: &str| {
        let time = step[key].as_str().unwrap();
        time.strip_prefix("2027-01-04T").unwrap()[..5].to_owned()
    };
    format!("{}-{}", clock("start"), clock("finish"))
}

fn settled(plant: &Plant) -> Vec<String> {
    let report = plant.json("check book.csv");
    report["schedule"].as_array().unwrap().iter().map(hours).collect()
}

#[test]
fn a_night_shift_follows_the_clocks() {
    let night = |now| finish("Europe/Berlin", "shifts = ['Mon-Sun 22:00-06:00']", now, "6h");
    assert_eq!(night("2027-03-27 22:00"), "2027-03-28T05:00:00+02:00");
    assert_eq!(night("2027-10-30 22:00"), "2027-10-31T03:00:00+01:00");
}

#[test]
fn round_the_clock_has_no_gap_at_midnight() {
    for mill in ["", "shifts = ['Mon-Sun 00:00-24:00']"] {
        for zone in ["Africa/Johannesburg", "+02:00"] {
            let done = finish(zone, mill, "2027-01-04 21:00", "5h");
            assert_eq!(done, "2027-01-05T02:00:00+02:00");
        }
    }
}

#[test]
fn a_closed_monday_lengthens_the_weekend() {
    let mill = "shifts = ['Mon-Fri 08:00-16:00']\nclosed = ['2027-01-04']";
    let done = finish("UTC", mill, "2027-01-02 10:00", "3h");
    assert_eq!(done, "2027-01-05T11:00:00+00:00");
}

#[test]
fn a_short_friday_spills_into_monday() {
    let mill = "shifts = ['Mon-Thu 08:00-16:00', 'Fri 08:00-12:00']";
    let done = finish("UTC", mill, "2027-01-08 08:00", "6h");
    assert_eq!(done, "2027-01-11T10:00:00+00:00");
}

#[test]
fn work_that_fills_a_shift_ends_with_it() {
    let days = |work| finish("UTC", "shifts = ['Mon-Sun 08:00-16:00']", MONDAY, work);
    assert_eq!(days("16h"), "2027-01-05T16:00:00+00:00");
    assert_eq!(days("19h"), "2027-01-06T11:00:00+00:00");
}

#[test]
fn a_third_step_waits_for_one_of_two_stations() {
    let book = "order,machine,start,duration
A,Bench,2027-01-04 08:00,1h
B,Bench,2027-01-04 08:00,1h
C,Bench,2027-01-04 08:00,1h";
    let plant = Plant::new("machines.Bench.stations = 2", book, MONDAY);
    assert_eq!(settled(&plant), ["08:00-09:00", "08:00-09:00", "09:00-10:00"]);
}

#[test]
fn blue_between_reds_changes_over_twice() {
    let shop = "[machines.Paint]
changeovers = [{ from = 'red', to = 'blue', takes = '30m' }, { from = 'blue', to = 'red', takes = '30m' }]";
    let book = "order,machine,start,duration,family,pinned
A,Paint,2027-01-04 08:00,1h,red,yes
B,Paint,2027-01-04 09:00,1h,red,";
    let line = "quote book.csv --machine Paint --duration 1h --family blue --hold 10";
    let best = &Plant::new(shop, book, MONDAY).json(line)["best"];
    assert_eq!(hours(best), "09:30-10:30");
    assert_eq!(hours(&best["moved"][0]), "11:00-12:00");
}

#[test]
fn a_rush_order_goes_before_a_pinned_step_only_if_it_fits() {
    let book = "order,machine,start,duration,pinned\nA,Mill,2027-01-04 10:00,1h,yes";
    let plant = Plant::new("", book, MONDAY);
    let quote = |work| plant.json(&format!("quote book.csv --machine Mill --duration {work}"));
    assert_eq!(hours(&quote("90m")["best"]), "08:00-09:30");
    assert_eq!(hours(&quote("150m")["best"]), "11:00-13:30");
}

#[test]
fn an_overrun_makes_the_next_step_late() {
    let book = "order,machine,start,end,extra,due
A,Cut,2027-01-04 08:00,2027-01-04 10:00,45m,2027-01-04 11:30
A,Weld,2027-01-04 10:00,2027-01-04 11:00,,";
    let plant = Plant::new("", book, MONDAY);
    assert_eq!(settled(&plant), ["08:00-10:45", "10:45-11:45"]);
    assert_eq!(plant.json("check book.csv")["late_orders"][0]["late_seconds"], 900);
}

#[test]
fn a_breakdown_delays_work_and_never_shortens_it() {
    let shop = "machines.Mill.down = ['2027-01-04 08:00/2027-01-04 12:00']";
    let book = "order,machine,start,end\nA,Mill,2027-01-04 08:00,2027-01-04 12:00";
    assert_eq!(settled(&Plant::new(shop, book, MONDAY)), ["12:00-16:00"]);
}

#[test]
fn a_machine_that_never_opens_is_named() {
    let shop = "machines.Kiln.shifts = []";
    let booked = "order,machine,start,duration\nA,Kiln,2027-01-04 09:00,1h";
    for (book, line) in
        [(booked, "check book.csv"), (IDLE_MILL, "quote book.csv --machine Kiln --duration 1h")]
    {
        let said = Plant::new(shop, book, MONDAY).refusal(line);
        let error = said.rsplit('×').next().unwrap();
        assert!(error.contains("Kiln") && error.contains("never"), "{said}");
    }
}

#[test]
fn a_chain_of_100_000_steps_settles_and_ripples() {
    let mut book = "order,step,machine,start,duration\n".to_owned();
    for step in 0..100_000 {
        writeln!(book, "A,{step},M{},2027-01-04 08:00,1m", step % 2).unwrap();
    }
    let line = "quote book.csv --machine M0 --duration 1h --delay 0 --per-move 0";
    let best = &Plant::new("", book, MONDAY).json(line)["best"];
    assert_eq!(hours(best), "08:00-09:00");
    assert_eq!(best["moved"].as_array().unwrap().len(), 100_000);
}
