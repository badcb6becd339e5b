//! Checks a plan against its orders by the tests' plain clock, which shares no code with the search.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/checker/clock.rs"]
mod clock;

use std::collections::BTreeMap;

use clock::{Clock, Known};
use slotwise_core::{Book, Plan, Rates, RushOrder};

use crate::shop::ORIGIN;

/// Panics unless every step is on one of its machines, for its working time, after its release and
/// the step before it, and alone on its station with time to change over.
pub fn rules(book: &Book, orders: &[RushOrder]) {
    let clock = |machine| Clock::new(book.zone(), book.settings(machine), ORIGIN.seconds());
    let clocks: Vec<Clock> = book.machines().map(clock).collect();
    let mut queues = BTreeMap::<_, Vec<_>>::new();
    assert_eq!(book.orders().len(), orders.len());
    for (order, asked) in book.orders().zip(orders) {
        assert_eq!(book.chain(order).count(), asked.steps.len());
        let mut ready = asked.terms.release.unwrap_or(ORIGIN).seconds();
        for (step, asked) in book.chain(order).zip(&asked.steps) {
            let (machine, start) = (book.step(step).machine, book.start(step).seconds());
            let option = asked.options.iter().find(|it| it.machine == machine).expect("one of its machines");
            assert!(start >= ready, "{step:?} starts before its order is ready");
            ready = clocks[machine.index()].finish(Known::Actual, start, option.duration.seconds());
            assert_eq!(book.finish(step).seconds(), ready, "{step:?}");
            assert!(usize::from(book.station(step)) < book.queues(machine).len());
            queues.entry((machine, book.station(step))).or_default().push((start, ready, &asked.family));
        }
    }
    for ((machine, _), mut queue) in queues {
        queue.sort_unstable();
        for ((_, finish, from), (start, _, to)) in queue.iter().zip(&queue[1..]) {
            let mut changeovers = book.settings(machine).changeovers.iter();
            let found = changeovers.find(|it| Some(&it.from) == from.as_ref() && Some(&it.to) == to.as_ref());
            let takes = found.map_or(0, |it| it.takes.seconds());
            let free = clocks[machine.index()].finish(Known::Actual, *finish, takes);
            assert!(*start >= free, "{machine:?} is not free at {start}");
        }
    }
}

/// Checks the rules, and gives the cost at the default rates, which must be the one reported.
pub fn cost(plan: &Plan, orders: &[RushOrder]) -> f64 {
    rules(&plan.book, orders);
    let (rates, mut cost) = (Rates::default(), 0.0);
    for (order, asked) in plan.book.orders().zip(orders) {
        let finish = plan.book.order_finish(order).expect("it has steps");
        let least =
            asked.steps.iter().flat_map(|step| step.options.iter().map(|it| it.duration.seconds()).min());
        let held = (finish - asked.terms.release.unwrap_or(ORIGIN)).seconds() - least.sum::<i64>();
        let late = asked.terms.due.map_or(0, |due| (finish - due).seconds().max(0));
        cost += (rates.hold.to_f64() * held as f64 + rates.late.to_f64() * late as f64) / 3600.0;
    }
    assert!((plan.costs.total().to_f64() - cost).abs() < 0.01, "the cost is {cost}");
    cost
}
