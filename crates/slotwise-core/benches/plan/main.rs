//! How the time for a first plan grows with the steps, and what a repair gains after a breakdown.
//!
//! `cargo bench -p slotwise-core --bench plan [-- size | breakdown]`

mod breakdown;
mod check;
mod shop;

use std::hint::black_box;
use std::time::Instant;

use slotwise_core::{Book, Effort, Plan, PlanOptions, RushOrder, Unwatched, Watch};

const ROUNDS: usize = 51;

/// A time limit in seconds, which runs from its making.
struct Limit(Instant, f64);

impl Limit {
    fn new(seconds: f64) -> Self {
        Self(Instant::now(), seconds)
    }
}

impl Watch for Limit {
    fn used(&self) -> f64 {
        self.0.elapsed().as_secs_f64() / self.1
    }
}

fn plan((book, orders): &(Book, Vec<RushOrder>), effort: Effort, watch: &dyn Watch) -> Plan {
    book.plan(orders, &PlanOptions::default(), effort, watch).expect("valid orders")
}

fn size(sizes: [usize; 2], seconds: f64) {
    println!("| Orders arrive | Steps | First plan | Ratio | Its cost | After {seconds} s | Gain |");
    println!("|---|---|---|---|---|---|---|");
    for is_spread in [true, false] {
        let mut cases = sizes.map(|steps| shop::orders(&shop::shop(20), steps, 1));
        for order in cases.iter_mut().flat_map(|(_, orders)| orders) {
            order.terms.release = order.terms.release.filter(|_| is_spread);
        }
        // The sizes take turns, so that both meet the same load on the machine.
        let time = |case| {
            let began = Instant::now();
            black_box(plan(case, Effort::iterations(0), &Unwatched));
            began.elapsed().as_secs_f64()
        };
        let rounds: Vec<[f64; 2]> = (0..ROUNDS).map(|_| cases.each_ref().map(time)).collect();
        let medians = [0, 1].map(|size| {
            let mut times: Vec<f64> = rounds.iter().map(|round| round[size]).collect();
            times.sort_by(f64::total_cmp);
            times[ROUNDS / 2]
        });
        for ((case, steps), time) in cases.iter().zip(sizes).zip(medians) {
            let first = check::cost(&plan(case, Effort::iterations(0), &Unwatched), &case.1);
            let searched = check::cost(&plan(case, Effort::default(), &Limit::new(seconds)), &case.1);
            assert!(searched <= first, "the search made the plan worse");
            println!(
                "| {} | {steps} | {:.2} ms | {:.1}× | {first:.0} | {searched:.0} | {:.1}% |",
                if is_spread { "Over time" } else { "At once" },
                time * 1e3,
                time / medians[0],
                100.0 * (1.0 - searched / first)
            );
        }
    }
    println!();
}

fn main() {
    let has = |word: &str| std::env::args().any(|argument| argument == word);
    // `cargo test` runs benchmarks too, unoptimised and without this flag.
    let (sizes, shops, seconds) =
        if has("--bench") { ([1000, 10_000], 6, 2.0) } else { ([50, 500], 1, 0.05) };
    if !has("breakdown") {
        size(sizes, seconds);
    }
    if !has("size") {
        breakdown::run(shops, seconds);
    }
}
