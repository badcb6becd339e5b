//! The unfinished part of a book, as a flat program that times one path.
//!
//! Each task comes after all that it waits for. It reads their times from slots and leaves its own in
//! another. A slot is used again once nothing needs it, so the times of a whole block of paths take
//! room by stations and open orders, not by steps.

mod build;
mod sequence;
mod slots;

use std::ops::Range;

use super::hours::Hours;
use super::overruns::Factors;
use crate::book::Machine;
use crate::{Book, Duration, Instant, MachineId, OrderId, StepId};

pub(super) use build::Seating;

pub(super) struct Network<'a> {
    pub book: &'a Book,
    pub tasks: Vec<Task<'a>>,
    pub waits: Vec<Wait>,
    pub ends: Vec<End>,
    pub pools: Vec<Pool<'a>>,
    /// One for each distinct calendar that is not round the clock.
    pub hours: Vec<Hours<'a>>,
    pub slots: usize,
    /// How many waits have a [gain](Wait::gain).
    pub gains: usize,
}

/// A step whose times depend on the path. Times are seconds from now.
pub(super) struct Task<'a> {
    pub step: StepId,
    pub machine: MachineId,
    pub has_begun: bool,
    /// The earliest start by all that no path changes, its planned start aside.
    pub earliest: Instant,
    /// The earliest start on any path.
    pub floor: f64,
    /// The seconds of work left.
    pub work: f64,
    /// The parts of a second that a slow machine has done beyond that.
    pub ahead_by: f64,
    pub key: u64,
    pub factors: &'a Factors,
    pub hours: Option<u32>,
    pub waits: Range<u32>,
    /// Where each path gives it a station.
    pub pool: Option<u32>,
    pub finish_slot: u32,
    /// Where a transfer batch waits for its start.
    pub start_slot: Option<u32>,
    /// The order that no later task belongs to.
    pub closes: Option<u32>,
}

/// A time of an earlier task that a task, or an order's finish, cannot be before.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wait {
    pub task: u32,
    pub for_start: bool,
    pub slot: u32,
    /// Elapsed time to add: zero or less.
    pub lag: Duration,
    /// Working time to add.
    pub changeover: Duration,
    /// The earlier task's.
    pub hours: Option<u32>,
    /// Where the backward pass finds how much of a delay comes through. Within one calendar it needs
    /// none: all of it comes through the latest wait.
    pub gain: Option<u32>,
}

/// The finish of an order that has a task.
pub(super) struct End {
    pub order: OrderId,
    pub waits: Range<u32>,
    /// The finish of its steps that are over.
    pub floor: f64,
    /// The finish by the plan, from which delay counts.
    pub planned: f64,
    /// The finish in the book, from which hold counts.
    pub settled: f64,
    /// Its target: a path can miss a deadline, and that is priced as lateness.
    pub due: f64,
    /// The prices of an hour, at its weight.
    pub hold: f64,
    pub delay: f64,
    pub late: f64,
}

/// A machine whose steps pick their stations as settling does.
pub(super) struct Pool<'a> {
    pub machine: &'a Machine,
    /// Its stations' places among those of all pools.
    pub stations: Range<usize>,
}

impl Network<'_> {
    #[inline(always)]
    pub fn waits_in(&self, range: &Range<u32>) -> &[Wait] {
        &self.waits[range.start as usize..range.end as usize]
    }

    pub fn seconds(&self, time: Instant) -> f64 {
        (time - self.book.now).seconds() as f64
    }

    /// When a task could start, and the task that it then waits for, given each task's start and finish.
    pub fn ready(&self, task: &Task, times: impl Fn(u32) -> (Instant, Instant)) -> (Instant, Option<u32>) {
        let calendar = self.book.calendar(task.machine);
        let over = self.waits_in(&task.waits).iter().map(|wait| {
            let (start, finish) = times(wait.task);
            let time = if wait.for_start { start } else { finish + wait.lag };
            (calendar.finish(time, wait.changeover).unwrap_or(Instant::MAX), Some(wait.task))
        });
        over.fold((task.earliest, None), Ord::max)
    }

    /// The start and finish that the book has for a task.
    pub fn settled(&self, task: u32) -> (Instant, Instant) {
        let step = self.tasks[task as usize].step;
        (self.book.start(step), self.book.finish(step))
    }
}

impl End {
    /// What the order costs if it finishes at `finish`, in price times seconds.
    #[inline(always)]
    pub fn cost(&self, finish: f64) -> f64 {
        let over = |from: f64| super::lanes::max(finish - from, 0.0);
        self.hold * over(self.settled) + self.delay * over(self.planned) + self.late * over(self.due)
    }

    /// The price of finishing later than `finish`.
    #[inline(always)]
    pub fn slope(&self, finish: f64) -> f64 {
        let past = |from: f64, price: f64| super::lanes::pick(finish >= from, price, 0.0);
        past(self.settled, self.hold) + past(self.planned, self.delay) + past(self.due, self.late)
    }
}
