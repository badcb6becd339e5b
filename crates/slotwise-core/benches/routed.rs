//! How often a 10-step order with 3 machines a step is proven optimal within the default 2 s, in a
//! generated shop of 100,000 steps on 100 machines at 85% load, with shifts. Each case runs on one
//! thread and on two, and proven answers must be the same.
//!
//! `cargo bench -p slotwise-core --bench routed [-- CASES]`

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::num::NonZeroUsize;

use jiff::civil::{Weekday, time};
use jiff::tz::TimeZone;
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rayon::{ThreadPool, ThreadPoolBuilder};
use slotwise_core::{
    Book, BookBuilder, Duration, Instant, MachineId, Outcome, Period, QuoteOptions, RushOption, RushOrder,
    RushStep, Shift, Shop, Step,
};

const MACHINES: usize = 100;
const STEPS: usize = 100_000;
const LOAD: f64 = 0.85;
const ORIGIN: Instant = Instant::from_seconds(1_799_020_800);
const LIMIT: std::time::Duration = std::time::Duration::from_secs(2);

fn duration(rng: &mut StdRng) -> Duration {
    Duration::from_minutes(rng.random_range(10..=230))
}

/// Orders of 2 to 8 steps arrive at random, and each machine serves them first come, first served.
/// Half of them are due up to three days after their planned finish.
fn shop(rng: &mut StdRng) -> BookBuilder {
    let mut shop = Shop::new(TimeZone::posix("CET-1CEST,M3.5.0,M10.5.0/3").expect("a valid zone"));
    let shift = |day| Shift { day, from: time(6, 0, 0, 0), to: time(22, 0, 0, 0) };
    shop.defaults.shifts = Some(Weekday::Monday.cycle_forward().take(5).map(shift).collect());
    let mut builder = BookBuilder::new(shop).expect("valid settings");
    let machines: Vec<MachineId> = (0..MACHINES).map(|index| builder.machine(&format!("M{index}"))).collect();
    let calendar = builder.calendar(machines[0]).clone();
    let span = (STEPS as f64 * 7200.0 / MACHINES as f64 / LOAD) as i64;

    let (mut ready, mut left) = (BinaryHeap::new(), STEPS);
    while left > 0 {
        let steps = rng.random_range(2..=8).min(left);
        let arrival =
            calendar.finish(ORIGIN, Duration::from_seconds(rng.random_range(0..span))).expect("in range");
        ready.push(Reverse((arrival, builder.order(&format!("WO-{left}")), steps)));
        left -= steps;
    }
    let mut free = vec![ORIGIN; MACHINES];
    while let Some(Reverse((at, order, steps))) = ready.pop() {
        let (machine, work) = (rng.random_range(0..MACHINES), duration(rng));
        let start = calendar.next_open(at.max(free[machine])).expect("in range");
        free[machine] = calendar.finish(start, work).expect("in range");
        builder.add(Step::new(order, machines[machine], start, work));
        if steps > 1 {
            ready.push(Reverse((free[machine], order, steps - 1)));
        } else if rng.random_bool(0.5) {
            builder.terms_mut(order).due =
                Some(free[machine] + Duration::from_hours(rng.random_range(0..=72)));
        }
    }
    builder
}

fn rush(book: &Book, rng: &mut StdRng) -> RushOrder {
    let machines: Vec<MachineId> = book.machines().collect();
    let mut step = |_| {
        let chosen: Vec<MachineId> = machines.sample(rng, 3).copied().collect();
        let usual = duration(rng).seconds();
        let option = |machine| RushOption {
            machine,
            duration: Duration::from_seconds(usual * rng.random_range(80..=120) / 100),
        };
        RushStep { options: chosen.into_iter().map(option).collect(), family: None }
    };
    RushOrder { name: "rush".into(), steps: (0..10).map(&mut step).collect(), terms: Default::default() }
}

/// The cases so far on one number of threads.
struct Runs {
    pool: ThreadPool,
    seconds: Vec<f64>,
    proven: usize,
}

impl Runs {
    fn new(threads: usize) -> Self {
        let pool = ThreadPoolBuilder::new().num_threads(threads).build().expect("threads start");
        Self { pool, seconds: Vec::new(), proven: 0 }
    }

    fn quote(&mut self, book: &Book, rush: &RushOrder) -> Outcome {
        let began = std::time::Instant::now();
        let search = || book.cheapest(rush, &QuoteOptions::default(), &|| began.elapsed() >= LIMIT);
        let outcome = self.pool.install(search).expect("a valid order");
        self.seconds.push(began.elapsed().as_secs_f64());
        self.proven += usize::from(outcome.optimal);
        outcome
    }

    fn print(mut self) {
        self.seconds.sort_by(f64::total_cmp);
        let (threads, cases) = (self.pool.current_num_threads(), self.seconds.len());
        let [median, high, most] = [50, 95, 100].map(|part| self.seconds[(cases - 1) * part / 100] * 1e3);
        println!(
            "| {threads} | {} of {cases} | {median:.0} ms | {high:.0} ms | {most:.0} ms | {:.1} s |",
            self.proven,
            self.seconds.iter().sum::<f64>()
        );
    }
}

fn main() {
    // `cargo test` runs benchmarks too, unoptimised and without this flag.
    let usual = if std::env::args().any(|argument| argument == "--bench") { 100 } else { 1 };
    let cases = std::env::args().find_map(|word| word.parse().ok()).map_or(usual, NonZeroUsize::get);
    let mut rng = StdRng::seed_from_u64(1);
    let plan = shop(&mut rng);
    let (mut runs, mut same, mut loads) = ([1, 2].map(Runs::new), 0, 0.0);
    for case in 0..cases {
        // Past the weeks in which the shop fills up.
        let now = ORIGIN + Duration::from_minutes(rng.random_range(21 * 1440..70 * 1440));
        let book = plan.clone().settle(now).expect("a valid plan");
        let load = book.load(
            book.machines().nth(case % MACHINES).expect("a machine"),
            Period { from: now, to: now + Duration::from_hours(24 * 56) },
        );
        loads += load.busy.seconds() as f64 / load.available.map_or(f64::NAN, |open| open.seconds() as f64);
        let rush = rush(&book, &mut rng);
        let [one, two] = runs.each_mut().map(|runs| runs.quote(&book, &rush));
        if one.optimal && two.optimal {
            assert_eq!(one.placement, two.placement, "case {case} depends on the number of threads");
            same += 1;
        } else if let Some(best) = two.placement.filter(|_| !two.optimal) {
            println!("Case {case} is not proven on two threads: cost {}, bound {}", best.cost(), two.bound);
        }
    }
    println!("| Threads | Proven | Median | 95th percentile | Longest | All cases |");
    println!("|---|---|---|---|---|---|");
    runs.into_iter().for_each(Runs::print);
    println!("\nThe {same} cases proven both ways have the same placement.");
    println!("The measured load is {:.1}%.", 100.0 * loads / cases as f64);
}
