//! The static schedule: its nominal path (6), and how a delay travels down it, (15) and (16).

use super::error::{Error, hours};
use super::{Work, positive};

/// An order of the static schedule.
#[derive(Debug, Clone, PartialEq)]
pub struct Order {
    /// The planned start B. It may fall before the order ahead has finished.
    pub begin: f64,
    /// R and Z.
    pub work: Work,
}

/// Whether a delayed order keeps the extra time that it had.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Tracking {
    /// Assumption (3) is on: Z stays as it was, and the closed form (16) applies.
    Frozen,
    /// Assumption (3) is off: Z is taken again at the delayed start, order by order, as in (15).
    Tracked,
}

/// Orders on one machine, with the finishes that they reach if nothing new arrives.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Schedule {
    orders: Vec<Order>,
    finishes: Vec<f64>,
    /// The μ of §3.1: the orders that have idle time ahead of them.
    gaps: Vec<usize>,
}

impl Schedule {
    /// Checks (4), where equal starts are allowed, and works out the nominal path.
    pub fn new(orders: impl IntoIterator<Item = Order>) -> Result<Self, Error> {
        let mut schedule = Self::default();
        for order in orders {
            schedule.push(order)?;
        }
        Ok(schedule)
    }

    /// (6): adds an order, which starts as planned or once the machine is free.
    pub(super) fn push(&mut self, order: Order) -> Result<(), Error> {
        let index = self.orders.len();
        if hours("a planned start", order.begin)? < self.slot_start(index) {
            return Err(Error::OutOfOrder { order: index });
        }
        let free = self.free(index);
        if order.begin > free {
            self.gaps.push(index);
        }
        self.finishes.push(order.work.finish(order.begin.max(free)));
        self.orders.push(order);
        Ok(())
    }

    /// Keeps the first `count` orders.
    pub(super) fn truncate(&mut self, count: usize) {
        self.orders.truncate(count);
        self.finishes.truncate(count);
        self.gaps.retain(|&order| order < count);
    }

    /// The orders, by planned start. Methods that take an index panic outside this slice.
    pub fn orders(&self) -> &[Order] {
        &self.orders
    }

    /// When an order really starts: the max of (6).
    pub fn start(&self, order: usize) -> f64 {
        self.orders[order].begin.max(self.free(order))
    }

    /// F, by (6).
    pub fn finish(&self, order: usize) -> f64 {
        self.finishes[order]
    }

    /// I (§2.8): the idle time ahead of an order, negative where the plan overlaps.
    pub fn idle(&self, order: usize) -> f64 {
        self.orders[order].begin - self.free(order)
    }

    /// F_{x-1}: when the orders ahead of a slot are done, with F_0 = 0.
    pub(super) fn free(&self, slot: usize) -> f64 {
        slot.checked_sub(1).map_or(0.0, |ahead| self.finish(ahead))
    }

    /// (5): B_{x-1}, with B_0 = 0.
    pub(super) fn slot_start(&self, slot: usize) -> f64 {
        slot.checked_sub(1).map_or(0.0, |ahead| self.orders[ahead].begin)
    }

    /// (5): B_x. The last slot has no end, where the paper has a horizon T.
    pub(super) fn slot_end(&self, slot: usize) -> f64 {
        self.orders.get(slot).map_or(f64::INFINITY, |order| order.begin)
    }

    /// (15): the delay ΔF of each order from `first` on, when `first` starts `push` hours late.
    /// It ends where idle time has taken up the whole delay.
    pub fn ripple(&self, first: usize, push: f64, tracking: Tracking) -> impl Iterator<Item = f64> {
        (first..self.orders.len()).scan(push, move |delay, order| {
            if order > first {
                *delay = positive(*delay - positive(self.idle(order)));
            }
            if *delay <= 0.0 {
                return None;
            }
            if tracking == Tracking::Tracked {
                let (work, start) = (&self.orders[order].work, self.start(order));
                *delay += work.extra(start + *delay) - work.extra(start);
            }
            Some(*delay)
        })
    }

    /// (16): the sum of [`Schedule::ripple`] under (3), taken a run of back-to-back orders at a
    /// time, since all the orders of a run slip alike.
    pub fn total_delay(&self, first: usize, push: f64) -> f64 {
        let later_gaps = &self.gaps[self.gaps.partition_point(|&order| order <= first)..];
        let (mut total, mut run_start, mut delay) = (0.0, first, positive(push));
        for &run_end in later_gaps {
            if delay == 0.0 {
                break;
            }
            total += (run_end - run_start) as f64 * delay;
            delay = positive(delay - self.idle(run_end));
            run_start = run_end;
        }
        total + self.orders.len().saturating_sub(run_start) as f64 * delay
    }
}
