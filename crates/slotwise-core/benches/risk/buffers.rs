//! Tuned buffers against none, and against equal ones of the same total.

use std::time::Instant;

use slotwise_core::{
    BufferOptions, BufferTotal, Buffered, Costs, Decimal, Duration, PlanOptions, Rates, Unwatched,
};

use crate::{hours, plan, shop, spread};

const SEEDS: u64 = 5;
/// Machines, steps, whether orders have due dates, and the spread in thousandths.
const SHOPS: [(usize, usize, bool, u64); 6] = [
    (1, 50, false, 300),
    (10, 200, false, 300),
    (10, 200, true, 100),
    (10, 200, true, 300),
    (10, 200, true, 600),
    (20, 2000, true, 300),
];
/// The minutes that the second comparison's plans leave after each step.
const EQUAL: [i64; 2] = [15, 30];

pub fn run() {
    println!(
        "| Machines work | Machines | Steps | Due dates | Spread | Buffer a step | None | Equal | Tuned | Less than equal | Takes | From {} min | From {} min |",
        EQUAL[0], EQUAL[1]
    );
    println!("|{}", "---|".repeat(13));
    for (has_shifts, (machines, steps, has_dues, sigma)) in
        [false, true].into_iter().flat_map(|it| SHOPS.map(|shop| (it, shop)))
    {
        let mut seconds = 0.0;
        let mut tune_all = |minutes, total| {
            seconds = 0.0;
            let tuned = (1..=SEEDS).map(|seed| {
                let mut case = shop::orders(&shop(machines, has_shifts), steps, seed);
                case.1.iter_mut().for_each(|order| order.terms.due = order.terms.due.filter(|_| has_dues));
                let buffer = Duration::from_minutes(minutes);
                let book = plan(&case, &PlanOptions { buffer, ..PlanOptions::default() }, 200_000);
                let rates = Rates { per_move: Decimal::ZERO, ..Rates::default() };
                let (options, began) =
                    (BufferOptions { rates, total, ..BufferOptions::default() }, Instant::now());
                let tuned = book.tune_buffers(&spread(sigma), &options, &Unwatched).expect("valid limits");
                seconds += began.elapsed().as_secs_f64() / SEEDS as f64;
                tuned
            });
            tuned.collect::<Vec<_>>()
        };
        let [short, long] = EQUAL.map(|minutes| {
            let all = tune_all(minutes, BufferTotal::Same);
            100.0 * (1.0 - mean(&all, |it| it.after) / mean(&all, |it| it.before))
        });
        let all = tune_all(0, BufferTotal::Free);
        let (none, equal, tuned) =
            (mean(&all, |it| it.before), mean(&all, |it| it.equal), mean(&all, |it| it.after));
        let total: Duration = all.iter().map(Buffered::total).sum();
        let (minutes, less) =
            (total.seconds() as f64 / 60.0 / (steps * all.len()) as f64, 100.0 * (1.0 - tuned / equal));
        let (hours, dues, sigma) =
            (hours(has_shifts), if has_dues { "yes" } else { "no" }, sigma as f64 / 1000.0);
        println!(
            "| {hours} | {machines} | {steps} | {dues} | {sigma} | {minutes:.0} min | {none:.0} | {equal:.0} | {tuned:.0} | {less:.1}% | {seconds:.2} s | {short:.0}% | {long:.0}% |"
        );
    }
}

fn mean(all: &[Buffered], costs: fn(&Buffered) -> Costs) -> f64 {
    all.iter().map(|it| costs(it).total().to_f64()).sum::<f64>() / all.len() as f64
}
