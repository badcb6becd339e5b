//! What the tests share: small books by hand, and one path by settling.

use std::num::NonZeroU32;

use jiff::tz::TimeZone;
use slotwise_core::{
    Book, BookBuilder, Decimal, Duration, Instant, Overruns, Progress, Rates, Risk, RiskOptions, Sampling,
    Shop, Step, StepId,
};

use crate::checker::Case;

pub fn hour(hours: f64) -> Instant {
    Instant::from_seconds(1_799_020_800 + (hours * 3600.0) as i64)
}

/// Steps as order, machine, starting hour and hours of work. Hour 0 begins a Monday.
pub fn plan(shop: Shop, steps: &[(&str, &str, f64, f64)]) -> BookBuilder {
    let mut builder = BookBuilder::new(shop).unwrap();
    for &(order, machine, start, hours) in steps {
        let (order, machine) = (builder.order(order), builder.machine(machine));
        builder.add(Step::new(order, machine, hour(start), hour(hours) - hour(0.0)));
    }
    builder
}

pub fn book(steps: &[(&str, &str, f64, f64)]) -> Book {
    plan(Shop::new(TimeZone::UTC), steps).settle(hour(0.0)).unwrap()
}

pub fn spread(thousandths: u64) -> Overruns {
    Overruns::spread(Decimal::from_thousandths(thousandths).unwrap()).unwrap()
}

pub fn sampling(paths: u32, seed: u64) -> Sampling {
    Sampling { paths: NonZeroU32::new(paths).unwrap(), seed }
}

pub fn risk(book: &Book, overruns: &Overruns, sampling: Sampling) -> Risk {
    book.risk(overruns, &RiskOptions { sampling, fragility: true, ..RiskOptions::default() }, &|| false)
}

/// The case with the work left in each step multiplied, by way of its `extra`.
pub fn overrun(case: &Case, book: &Book, mut factor: impl FnMut(StepId) -> f64) -> Case {
    let mut case = case.clone();
    for (step, row) in book.steps().zip(&mut case.rows) {
        let (typed, progress) = (book.step(step), book.progress(step));
        if progress == Progress::Waiting || (progress == Progress::Running && book.finish(step) > book.now())
        {
            let left =
                (typed.work() - book.calendar(typed.machine).work(book.start(step), book.now())).seconds();
            row.extra += (left as f64 * factor(step)).round_ties_even() as i64 - left;
        }
    }
    case
}

/// The delay and late parts of `path`, a book like `book` with other work.
pub fn cost(book: &Book, path: &Book) -> f64 {
    let (rates, hours) = (Rates::default(), |time: Duration| time.or_zero().seconds() as f64 / 3600.0);
    let is_open = |step| book.progress(step) == Progress::Waiting || book.finish(step) > book.now();
    let costs = book.orders().filter(|order| book.chain(*order).any(is_open)).map(|order| {
        let (terms, settled, finish) =
            (book.terms(order), book.order_finish(order).unwrap(), path.order_finish(order).unwrap());
        let cost = rates.delay.to_f64() * hours(finish - settled)
            + rates.late.to_f64() * hours(finish - terms.target().unwrap_or(finish));
        cost * terms.weight.to_f64()
    });
    costs.sum()
}
