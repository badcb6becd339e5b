//! What an arrangement is judged by.

use crate::plan::problem::Job;
use crate::{Cost, Instant};

/// The less the better, field by field.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::plan) struct Score {
    /// What a repair may not do: moved pins, and orders further past their deadlines than before.
    pub broken: i32,
    /// Missed deadlines, and the seconds by which.
    pub missed: i32,
    pub overdue: i64,
    pub cost: Cost,
}

impl Score {
    /// A job's share.
    #[inline]
    pub fn of(job: &Job, finish: Instant) -> Self {
        let ((hold, late), overdue) = (job.costs(finish), (finish - job.deadline).or_zero().seconds());
        Self { broken: 0, missed: i32::from(overdue > 0), overdue, cost: hold + late }
    }

    #[inline]
    pub fn add(&mut self, other: Self, sign: i32) {
        self.broken += sign * other.broken;
        self.missed += sign * other.missed;
        self.overdue += i64::from(sign) * other.overdue;
        self.cost += Cost(i128::from(sign) * other.cost.0);
    }
}
