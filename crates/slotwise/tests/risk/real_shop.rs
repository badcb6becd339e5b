//! How often P90 holds in a real shop. docs/benchmarks/risk.md gives the method and the results.
//!
//! The log is from Dafna Levy, "Production Analysis with Process Mining Technology", 4TU.ResearchData,
//! doi:10.4121/uuid:68726926-5ac5-4fab-b873-ee76ea412399.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::TimeZone;
use serde_json::Value;

use crate::common::{Folder, public_data};

/// The middle of the log's 90 days.
const SPLIT: &str = "2012-02-16T00:00:00Z";

struct Report {
    order: String,
    machine: String,
    part: String,
    activity: String,
    /// Good, rejected or held for review.
    pieces: u32,
    start: i64,
    end: i64,
}

/// What a report was planned to take, and whether its own part and activity gave that.
struct Planned<'a> {
    report: &'a Report,
    seconds: i64,
    is_known: bool,
}

fn log() -> Vec<Report> {
    let mut file = csv::Reader::from_path(public_data("machine-shop/Production_Data.csv")).unwrap();
    let rows = file.deserialize::<BTreeMap<String, String>>().map(Result::unwrap).map(|row| {
        let time = |name: &str| {
            let wall = DateTime::strptime("%Y/%m/%d %H:%M:%S%.f", &row[name]).unwrap();
            TimeZone::UTC.to_timestamp(wall).unwrap().as_second()
        };
        let counts =
            ["Qty Completed", "Qty Rejected", "Qty for MRB"].map(|it| row[it].parse::<u32>().unwrap());
        let [order, machine, part, activity] =
            ["Case ID", "Resource", "Part Desc.", "Activity"].map(|it| row[it].clone());
        let (start, end) = (time("Start Timestamp"), time("Complete Timestamp"));
        Report { order, machine, part, activity, pieces: counts.iter().sum(), start, end }
    });
    let mut log: Vec<_> = rows.filter(|it| it.end > it.start).collect();
    log.sort_by_key(|it| it.start);
    log
}

impl Report {
    /// The groups whose median can be its plan, the nearest first. Reports of no pieces, such as set-ups,
    /// have medians of their own, for a whole report.
    fn groups(&self) -> [(&str, &str, bool); 3] {
        [(&*self.part, &*self.activity), ("", &self.activity), ("", "")].map(|(a, b)| (a, b, self.pieces > 0))
    }
}

fn plan<'a>(reports: &[&'a Report], first_half: &[&Report]) -> Vec<Planned<'a>> {
    let mut times: BTreeMap<_, Vec<f64>> = BTreeMap::new();
    for report in first_half {
        for group in report.groups() {
            times
                .entry(group)
                .or_default()
                .push((report.end - report.start) as f64 / f64::from(report.pieces.max(1)));
        }
    }
    times.values_mut().for_each(|times| times.sort_by(f64::total_cmp));
    let planned = reports.iter().map(|report| {
        let (at, times) =
            report.groups().iter().enumerate().find_map(|(at, it)| Some((at, times.get(it)?))).unwrap();
        let median = (times[(times.len() - 1) / 2] + times[times.len() / 2]) / 2.0;
        let seconds = ((median * f64::from(report.pieces.max(1))).round() as i64).max(1);
        Planned { report, seconds, is_known: at == 0 }
    });
    planned.collect()
}

fn time(seconds: i64) -> Timestamp {
    Timestamp::from_second(seconds).unwrap()
}

fn seconds(time: &str) -> i64 {
    time.parse::<Timestamp>().unwrap().as_second()
}

/// For each order, whether P50 and P90 held against its real finish.
fn held(risk: &Value, real: &BTreeMap<String, i64>) -> BTreeMap<String, [bool; 2]> {
    let orders = risk["orders"].as_array().unwrap().iter().map(|order| {
        let name = order["order"].as_str().unwrap();
        (name.to_owned(), ["p50", "p90"].map(|level| real[name] <= seconds(order[level].as_str().unwrap())))
    });
    orders.collect()
}

fn row<'a>(name: &str, held: impl Iterator<Item = &'a [bool; 2]> + Clone) -> String {
    let count = held.clone().count();
    let [p50, p90] =
        [0, 1].map(|level| 100.0 * held.clone().filter(|it| it[level]).count() as f64 / count as f64);
    format!("| {name} | {count} | {p50:.1}% | {p90:.1}% |\n")
}

#[test]
#[ignore = "needs the public data in SLOTWISE_DATA"]
fn public_data_p90_learned_in_one_half_is_judged_in_the_other() {
    let (log, split) = (log(), seconds(SPLIT));
    let first: Vec<_> = log.iter().filter(|it| it.end <= split).collect();
    let second = plan(&log.iter().filter(|it| it.start >= split).collect::<Vec<_>>(), &first);
    let mut past = "order,machine,start,duration,status,actual duration\n".to_owned();
    for (at, Planned { report: it, seconds, .. }) in plan(&first, &first).iter().enumerate() {
        writeln!(past, "{at},{},{},{seconds}s,done,{}s", it.machine, time(it.start), it.end - it.start)
            .unwrap();
    }
    let machines: BTreeSet<_> = second.iter().map(|it| &it.report.machine).collect();
    let no_queues: String =
        machines.iter().map(|it| format!("[machines.{it:?}]\nstations = \"unlimited\"\n")).collect();
    let as_it_is = std::fs::read_to_string(public_data("machine-shop/shop.toml")).unwrap();

    // `place` gives each report its order, its planned start and when it was really done.
    let judge = |shop: &str, place: &mut dyn FnMut(usize, &Planned) -> (String, i64, i64)| {
        let (mut book, mut real) = ("order,machine,start,duration\n".to_owned(), BTreeMap::new());
        for (at, step) in second.iter().enumerate() {
            let (order, start, end) = place(at, step);
            writeln!(book, "{order},{},{},{}s", step.report.machine, time(start), step.seconds).unwrap();
            real.entry(order).and_modify(|last: &mut i64| *last = end.max(*last)).or_insert(end);
        }
        let folder = Folder::with(&[("book.csv", &book), ("past.csv", &past), ("shop.toml", shop)]);
        held(&folder.json(&format!("risk book.csv --shop shop.toml --history past.csv --now {SPLIT}")), &real)
    };
    let steps = judge(&no_queues, &mut |at, it| (at.to_string(), it.report.start, it.report.end));
    let of_kind = |wanted| {
        let steps = &steps;
        second
            .iter()
            .enumerate()
            .filter(move |(_, it)| it.is_known == wanted)
            .map(|(at, _)| &steps[&at.to_string()])
    };
    let mut sums = BTreeMap::new();
    let work = judge(&no_queues, &mut |_, Planned { report, seconds, .. }| {
        let (start, end) = *sums.get(&report.order).unwrap_or(&(split, split));
        sums.insert(report.order.clone(), (start + seconds, end + report.end - report.start));
        (report.order.clone(), start, end + report.end - report.start)
    });
    let dates = judge(&as_it_is, &mut |_, it| (it.report.order.clone(), it.report.start, it.report.end));

    let table = [
        row("One step", steps.values()),
        row("… of a part and activity seen before", of_kind(true)),
        row("… of a new one", of_kind(false)),
        row("An order's steps, end to end", work.values()),
        row("An order's finish in the whole book", dates.values()),
    ];
    insta::assert_snapshot!(table.concat());
}
