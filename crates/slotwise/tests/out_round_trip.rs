//! On random small shops that mix every rule, a written book reads back to the quoted times.

mod common;

use std::fmt::Write;

use common::plant::Plant;
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use serde_json::Value;

const MACHINES: [&str; 3] = ["Saw", "Mill", "Oven"];
const FAMILIES: [&str; 2] = ["red", "blue"];

struct Dice {
    rng: StdRng,
    /// Some hours before the clocks change in Berlin, or an ordinary morning.
    origin: Timestamp,
}

impl Dice {
    fn new(seed: u64) -> Self {
        let origins = ["2027-03-27T20:00Z", "2027-10-30T20:00Z", "2027-01-25T05:00Z"];
        Self { rng: StdRng::seed_from_u64(seed), origin: origins[seed as usize % 3].parse().unwrap() }
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.random_range(0..choices.len())]
    }

    fn sometimes(&mut self) -> bool {
        self.rng.random_bool(0.3)
    }

    /// Coarse, so that ties are common.
    fn minutes(&mut self, most: i64) -> i64 {
        30 * self.rng.random_range(0..=most / 30)
    }

    /// With an offset only where the wall time repeats.
    fn time(&self, minutes: i64) -> String {
        let zone = TimeZone::get("Europe/Berlin").unwrap();
        let time = self.origin + SignedDuration::from_mins(minutes);
        let wall = zone.to_datetime(time);
        if zone.to_ambiguous_timestamp(wall).is_ambiguous() {
            return time.display_with_offset(zone.to_offset(time)).to_string();
        }
        wall.to_string()
    }

    fn period(&mut self) -> String {
        let (from, length) = (self.minutes(600), 30 + self.minutes(120));
        format!("'{}/{}'", self.time(from), self.time(from + length))
    }

    fn shop(&mut self) -> String {
        let mut shop = "timezone = 'Europe/Berlin'\n".to_owned();
        for machine in MACHINES {
            writeln!(shop, "[machines.{machine}]\nidle = true").unwrap();
            let changeovers =
                "[{ from = 'red', to = 'blue', takes = '30m' }, { from = 'blue', to = 'red', takes = '1h' }]";
            for setting in [
                format!("shifts = ['daily {}']", self.pick(&["22:00-06:00", "00-04, 07-12", "06-23"])),
                format!("closed = [{}]", self.period()),
                format!("down = [{}]", self.period()),
                format!("slow = [{{ when = {}, speed = {} }}]", self.period(), self.pick(&[0.5, 0.7])),
                format!("changeovers = {changeovers}"),
                format!("stations = {}", self.pick(&["2", "3", "'unlimited'"])),
            ] {
                if self.sometimes() {
                    writeln!(shop, "{setting}").unwrap();
                }
            }
            writeln!(shop, "resume = '{}m'", self.minutes(30)).unwrap();
        }
        shop
    }

    fn book(&mut self) -> String {
        let length = self.pick(&["end", "duration"]);
        let numbers = self.pick(&["step", "note"]);
        let mut rows = Vec::new();
        for order in 0..self.rng.random_range(1..=5) {
            let mut start = self.minutes(360);
            for step in 1..=self.rng.random_range(1..=3) {
                let minutes = self.minutes(180);
                let length = if length == "end" { self.time(start + minutes) } else { format!("{minutes}m") };
                let extra = self.pick(&["", "", "", "", "45m", if minutes > 0 { "-10m" } else { "" }]);
                let status =
                    self.pick(&["", "", "", "", "", "", "", "done", "running", "planned", "cancelled"]);
                let pinned = if self.rng.random_bool(0.05) { "yes" } else { "" };
                let release = if step == 1 && self.sometimes() { self.time(120) } else { String::new() };
                let (machine, family, time) = (self.pick(&MACHINES), self.pick(&FAMILIES), self.time(start));
                let row = format!(
                    "O{order},{step}0,{machine},{time},{length},{extra},{status},{pinned},{family},{release}\n"
                );
                rows.insert(self.rng.random_range(0..=rows.len()), row);
                start += self.minutes(180);
            }
        }
        format!(
            "order,{numbers},machine,start,{length},extra,status,pinned,family,release\n{}",
            rows.concat()
        )
    }

    /// Starts on a busy machine if there is one, so that interruptions are common.
    fn rush(&mut self, mut busy: Option<&str>) -> String {
        let mut rush = "step,machine,duration\n".to_owned();
        for step in 1..=self.rng.random_range(1..=2) {
            let machine = busy.take().unwrap_or(self.pick(&MACHINES));
            writeln!(rush, "{step},{machine},{}m", 30 + self.minutes(90)).unwrap();
        }
        rush
    }
}

/// Order, machine, start and finish.
type Times = [String; 4];

fn times(steps: &Value) -> Vec<Times> {
    let text = |step: &Value, key| step[key].as_str().unwrap_or("Rush").to_owned();
    let steps = steps.as_array().unwrap().iter();
    steps.map(|step| ["order", "machine", "start", "finish"].map(|key| text(step, key))).collect()
}

/// Quotes on `book` into `out`, and compares what `out` reads back to. Gives the best placement.
fn round_trip(
    plant: &Plant,
    dice: &mut Dice,
    book: &str,
    out: &str,
    name: &str,
) -> Result<Option<Value>, String> {
    let settled = plant.run(&format!("check {book} --json"));
    // Random steps may wait for each other in a cycle, or all be cancelled.
    let Ok(settled) = serde_json::from_str::<Value>(&settled.stdout) else { return Ok(None) };
    if settled["schedule"].is_null() {
        return Ok(None);
    }
    let instant = |time: &Value| time.as_str().unwrap().parse::<Timestamp>().unwrap();
    let now = instant(&settled["now"]);
    let mut steps = settled["schedule"].as_array().unwrap().iter();
    let running = steps.find(|step| instant(&step["start"]) < now && now < instant(&step["finish"]));
    let busy = running.and_then(|step| step["machine"].as_str());
    std::fs::write(plant.path("rush.csv"), dice.rush(busy)).unwrap();
    let flags = format!("--name {name} --family {} --hold {}", dice.pick(&FAMILIES), dice.pick(&[1, 40, 40]));
    let quote = plant.run(&format!("quote {book} --order rush.csv {flags} --out {out} --json"));
    if quote.status != 0 {
        return Err(format!("{flags}: {}", quote.stderr));
    }
    let best = serde_json::from_str::<Value>(&quote.stdout).unwrap()["best"].take();

    let mut read = times(&plant.json(&format!("check {out}"))["schedule"]);
    let mut take = |wanted: &Times| read.iter().position(|step| step == wanted).map(|at| read.remove(at));
    let mut quoted = times(&best["steps"]);
    quoted.iter_mut().for_each(|step| name.clone_into(&mut step[0]));
    let moved = times(&best["moved"]);
    let cut = &best["interrupts"];
    let mut parted = 0;
    for step in quoted.iter().chain(&moved) {
        // An interrupted step is quoted as one, and written as two.
        if take(step).is_none() && (cut["order"] != step[0] || std::mem::replace(&mut parted, 1) == 1) {
            return Err(format!("{flags}: {step:?} is not in {out}"));
        }
    }
    let before = times(&settled["schedule"]);
    let gone = before.iter().filter(|step| take(step).is_none()).count();
    let mut parts = read.iter().filter(|part| cut["order"] == part[0]);
    let ends_as_quoted = cut.is_null() || parts.any(|part| moved.iter().any(|step| step[3] == part[3]));
    let expected_parts = if cut.is_null() { 0 } else { 1 + parted };
    if gone != moved.len() || read.len() != expected_parts || !ends_as_quoted {
        return Err(format!("{flags}: {gone} steps changed, and {read:?} were not quoted in {best}"));
    }
    Ok(Some(best))
}

#[test]
fn a_written_book_reads_back_to_the_quoted_times() {
    let cases = std::env::var("SLOTWISE_CASES").map_or(100, |cases| cases.parse().unwrap());
    let (mut quoted, mut interrupted, mut failures) = (0, 0, Vec::new());
    for seed in 0..cases {
        let mut dice = Dice::new(seed);
        let (shop, book, now) = (dice.shop(), dice.book(), 120 + dice.minutes(360));
        let plant = Plant::new(&shop, &book, &dice.time(now));
        let [first, second] = dice.pick(&[["a.csv", "b.xlsx"], ["a.xlsx", "b.csv"], ["a.csv", "b.csv"]]);
        // The second quote starts from a sheet that already has the added columns.
        for (from, out, name) in [("book.csv", first, "R1"), (first, second, "R2")] {
            match round_trip(&plant, &mut dice, from, out, name) {
                Ok(None) => break,
                Ok(Some(best)) => {
                    quoted += 1;
                    interrupted += u64::from(!best["interrupts"].is_null());
                }
                Err(fault) => {
                    let rush = std::fs::read_to_string(plant.path("rush.csv")).unwrap();
                    failures.push(format!(
                        "seed {seed}, {name} at {}: {fault}\n{shop}{book}{rush}",
                        dice.time(now)
                    ));
                    break;
                }
            }
        }
    }
    failures.sort_by_key(String::len);
    assert!(
        failures.is_empty(),
        "{} failed, the shortest:\n{}",
        failures.len(),
        failures[..failures.len().min(4)].join("\n")
    );
    assert!(
        quoted > cases * 3 / 2 && interrupted > cases / 20,
        "{quoted} quotes, {interrupted} interruptions"
    );
}
