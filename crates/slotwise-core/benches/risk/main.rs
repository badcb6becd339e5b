//! How fast paths run, how much memory they take, how true the answers are, and what tuned buffers gain.
//!
//! `cargo bench -p slotwise-core --bench risk [-- speed | memory | truth | buffers]`

mod buffers;
#[path = "../plan/shop.rs"]
mod shop;
mod single;
mod speed;
mod truth;

use slotwise_core::{Book, Decimal, Effort, Overruns, PlanOptions, RushOrder, Shop, Unwatched};

/// The shop of the planning benchmark, or its machines round the clock with no changeovers.
fn shop(machines: usize, has_shifts: bool) -> Shop {
    let mut shop = shop::shop(machines);
    for (_, settings) in shop.machines.iter_mut().filter(|_| !has_shifts) {
        (settings.shifts, settings.changeovers) = (None, Vec::new());
    }
    shop
}

fn hours(has_shifts: bool) -> &'static str {
    if has_shifts { "Two shifts" } else { "Round the clock" }
}

fn plan((empty, orders): &(Book, Vec<RushOrder>), options: &PlanOptions, iterations: u64) -> Book {
    empty.plan(orders, options, Effort::iterations(iterations), &Unwatched).expect("valid orders").book
}

/// A first plan for 20 machines.
fn book(steps: usize, has_shifts: bool) -> Book {
    plan(&shop::orders(&shop(20, has_shifts), steps, 1), &PlanOptions::default(), 0)
}

fn spread(thousandths: u64) -> Overruns {
    Decimal::from_thousandths(thousandths).and_then(Overruns::spread).expect("a small spread")
}

fn main() {
    let words: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    if let [word, steps, paths] = words.as_slice()
        && word == speed::ONE_RUN
    {
        return speed::one_run(steps.parse().expect("a count"), paths.parse().expect("a count"));
    }
    let parts: [(&str, fn()); 4] = [
        ("speed", speed::throughput),
        ("memory", speed::memory),
        ("truth", truth::run),
        ("buffers", buffers::run),
    ];
    for (_, run) in parts.iter().filter(|(name, _)| words.is_empty() || words.iter().any(|word| word == name))
    {
        run();
        println!();
    }
}
