//! Tuned buffers against none, and against equal ones of the same total.

use std::time::Instant;

use slotwise_core::{BufferOptions, Costs, Decimal, PlanOptions, Rates, Unwatched};

use crate::{hours, plan, shop, spread};

const SEEDS: u64 = 5;

pub fn run() {
    println!(
        "| Machines work | Machines | Steps | Due dates | Spread | Buffer a step | None | Equal | Tuned | Less than equal | Delay and late alone | Takes |"
    );
    println!("|---|---|---|---|---|---|---|---|---|---|---|---|");
    for has_shifts in [false, true] {
        for (machines, steps, has_dues, sigma) in [
            (1, 50, false, 300),
            (10, 200, false, 300),
            (10, 200, true, 100),
            (10, 200, true, 300),
            (10, 200, true, 600),
            (20, 2000, true, 300),
        ] {
            let (mut sums, mut minutes, mut seconds) = ([[0.0; 2]; 3], 0.0, 0.0);
            for seed in 1..=SEEDS {
                let mut case = shop::orders(&shop(machines, has_shifts), steps, seed);
                case.1.iter_mut().for_each(|order| order.terms.due = order.terms.due.filter(|_| has_dues));
                let book = plan(&case, &PlanOptions::default(), 200_000);
                let rates = Rates { per_move: Decimal::ZERO, ..Rates::default() };
                let began = Instant::now();
                let tuned = book.tune_buffers(
                    &spread(sigma),
                    &BufferOptions { rates, ..BufferOptions::default() },
                    &Unwatched,
                );
                let tuned = tuned.expect("no limit is set");
                seconds += began.elapsed().as_secs_f64() / SEEDS as f64;
                minutes += tuned.total().seconds() as f64 / 60.0 / (steps as u64 * SEEDS) as f64;
                for (sum, costs) in sums.iter_mut().zip([tuned.before, tuned.equal, tuned.after]) {
                    let Costs { delay, late, .. } = costs;
                    *sum = [sum[0] + costs.total().to_f64(), sum[1] + (delay + late).to_f64()];
                }
            }
            let [none, equal, tuned] = sums.map(|sum| sum[0] / SEEDS as f64);
            let [all, without_hold] = [0, 1].map(|part| 100.0 * (1.0 - sums[2][part] / sums[1][part]));
            let (hours, dues, sigma) =
                (hours(has_shifts), if has_dues { "yes" } else { "no" }, sigma as f64 / 1000.0);
            println!(
                "| {hours} | {machines} | {steps} | {dues} | {sigma} | {minutes:.0} min | {none:.0} | {equal:.0} | {tuned:.0} | {all:.0}% | {without_hold:.0}% | {seconds:.2} s |"
            );
        }
    }
}
