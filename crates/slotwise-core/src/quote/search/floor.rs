//! The paper's (16) as a lower bound for any queue, so that a long one is not rippled slot by slot.
//!
//! It counts in working time, and sees only the queue itself: the steps that must move there, and
//! the delay of the orders that end there. All else that a ripple does can only add to it.

use crate::quote::problem::{Problem, Slot};
use crate::{Cost, Duration, Instant, Rates};

pub(super) struct Floor<'a> {
    problem: &'a Problem<'a>,
    rates: Rates,
    front: Slot,
    /// For each step from the front on, as far as has been asked: the idle working time before it.
    levels: Vec<i64>,
    /// Sums over the steps before each: of the cost of a second's delay, and of that times the level.
    sums: Vec<(i128, i128)>,
}

impl<'a> Floor<'a> {
    /// `None` where slow periods make working time round.
    pub fn new(problem: &'a Problem<'a>, rates: Rates, front: Slot) -> Option<Self> {
        let whole = problem.book.settings(front.machine).slow.is_empty();
        whole.then(|| Self { problem, rates, front, levels: Vec::new(), sums: vec![(0, 0)] })
    }

    /// The least cost and count of moved steps, if a rush step at `position` runs until `finish`.
    pub fn at(&mut self, position: usize, finish: Instant) -> (Cost, usize) {
        let Some(&(start, _)) = self.problem.queue(&self.front).times.get(position) else {
            return (Cost::ZERO, 0);
        };
        let first = position - self.front.position as usize;
        while self.levels.len() <= first && self.extend() {}
        let level =
            self.levels[first] + self.problem.book.calendar(self.front.machine).work(start, finish).seconds();
        while self.levels.last().is_some_and(|last| *last < level) && self.extend() {}
        let moved = self.levels[first..].partition_point(|other| *other < level);
        let (before, after) = (self.sums[first], self.sums[first + moved]);
        let delay = Cost((after.0 - before.0) * i128::from(level) - (after.1 - before.1));
        (delay + Cost::each(self.rates.per_move, moved), moved)
    }

    fn extend(&mut self) -> bool {
        let (book, queue) = (self.problem.book, self.problem.queue(&self.front));
        let position = self.front.position as usize + self.levels.len();
        let Some(node) = queue.steps.get(position).map(|step| &book.nodes[*step]) else { return false };
        let idle = |before: &i64| {
            before + book.calendar(node.machine).work(queue.times[position - 1].1, node.start).seconds()
        };
        let level = self.levels.last().map_or(0, idle);
        let ends_order = node.next.is_none() && node.finish == book.orders[node.order].finish;
        let price = Cost::hourly(
            self.rates.delay,
            book.terms[node.order].weight,
            Duration::from_seconds(ends_order.into()),
        )
        .0;
        let (prices, weighted) = self.sums[self.levels.len()];
        self.sums.push((prices + price, weighted + price * i128::from(level)));
        self.levels.push(level);
        true
    }
}
