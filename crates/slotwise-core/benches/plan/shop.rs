//! Generated shops with shifts, changeovers and stations, and orders for them.

use std::num::NonZeroU16;

use jiff::civil::{Weekday, time};
use jiff::tz::TimeZone;
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use slotwise_core::{
    Book, BookBuilder, Changeover, Duration, Instant, MachineId, MachineSettings, RushOption, RushOrder,
    RushStep, Shift, Shop, Stations, Terms,
};

/// The start of a Monday.
pub const ORIGIN: Instant = Instant::from_seconds(1_799_020_800);
const FAMILIES: [&str; 3] = ["steel", "brass", "nylon"];
const STEPS_AN_ORDER: usize = 5;
const LOAD: f64 = 0.85;

/// Two shifts on weekdays. Every other machine changes over, and every fifth has two stations.
pub fn shop(machines: usize) -> Shop {
    let shift = |day| Shift { day, from: time(6, 0, 0, 0), to: time(22, 0, 0, 0) };
    let pairs = FAMILIES.iter().flat_map(|from| FAMILIES.iter().map(move |to| (*from, *to)));
    let changeovers = pairs.filter(|(from, to)| from != to).map(|(from, to)| Changeover {
        from: from.into(),
        to: to.into(),
        takes: Duration::from_minutes(if from < to { 15 } else { 30 }),
    });
    let settings = |index: usize| MachineSettings {
        shifts: Some(Weekday::Monday.cycle_forward().take(5).map(shift).collect()),
        changeovers: changeovers.clone().filter(|_| index.is_multiple_of(2)).collect(),
        stations: Stations::Count(NonZeroU16::MIN.saturating_add((index % 5 == 4).into())),
        ..MachineSettings::default()
    };
    let machines = (0..machines).map(|index| (format!("M{index}"), settings(index))).collect();
    Shop { machines, ..Shop::new(TimeZone::UTC) }
}

/// A builder that knows the machines and families, and has no steps.
pub fn builder(shop: &Shop) -> BookBuilder {
    let mut builder = BookBuilder::new(shop.clone()).expect("valid settings");
    for (name, _) in &shop.machines {
        builder.machine(name);
    }
    for family in FAMILIES {
        builder.family(family);
    }
    builder
}

/// An empty book, and orders that are released at random, at 85% of what its stations can do. A
/// third of the steps have a second machine. An order is due after 1.5 to 3 times its work.
pub fn orders(shop: &Shop, steps: usize, seed: u64) -> (Book, Vec<RushOrder>) {
    let book = builder(shop).settle(ORIGIN).expect("an empty book");
    let stations: Vec<MachineId> = book.machines().flat_map(|it| book.queues(it).map(move |_| it)).collect();
    let span = (steps as f64 * 7200.0 / stations.len() as f64 / LOAD) as i64;
    let after = |from, seconds| {
        book.calendar(stations[0]).finish(from, Duration::from_seconds(seconds)).expect("in range")
    };
    let mut rng = StdRng::seed_from_u64(seed);
    let order = |index| {
        let family = FAMILIES.choose(&mut rng).copied();
        let steps: Vec<_> = (0..STEPS_AN_ORDER).map(|_| step(&stations, family, &mut rng)).collect();
        let work: i64 = steps.iter().map(|step| step.options[0].duration.seconds()).sum();
        let release = after(ORIGIN, rng.random_range(0..span));
        let terms = Terms {
            release: Some(release),
            due: Some(after(release, work * rng.random_range(150..=300) / 100)),
            ..Terms::default()
        };
        RushOrder { name: format!("WO-{index}"), steps, terms }
    };
    let orders = (0..steps / STEPS_AN_ORDER).map(order).collect();
    (book, orders)
}

fn step(stations: &[MachineId], family: Option<&str>, rng: &mut StdRng) -> RushStep {
    let (minutes, count) = (rng.random_range(10..=230), if rng.random_ratio(1, 3) { 2 } else { 1 });
    let option = |(machine, percent): (&MachineId, i64)| RushOption {
        machine: *machine,
        duration: Duration::from_minutes(minutes * percent / 100),
    };
    let mut options: Vec<_> = stations.sample(rng, count).zip([100, 120]).map(option).collect();
    options.dedup_by_key(|option| option.machine);
    RushStep { options, family: family.map(str::to_owned) }
}
