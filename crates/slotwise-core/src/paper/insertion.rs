//! The price of one place for a new order: (7) to (14) and (17) to (20).

use super::error::{Error, hours};
use super::{SAME_TIME, Schedule, Tracking, Work, positive};

/// The cost of an hour: C_H for holding the new order, C_I for delaying a booked one.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Rates {
    pub(super) hold: f64,
    delay: f64,
}

impl Rates {
    /// Enforces (2): `delay` > `hold` > 0.
    pub fn new(hold: f64, delay: f64) -> Result<Self, Error> {
        if delay.is_finite() && delay > hold && hold > 0.0 {
            Ok(Self { hold, delay })
        } else {
            Err(Error::Rates { hold, delay })
        }
    }
}

/// O_k: the order that arrives while the schedule runs.
#[derive(Debug, Clone, PartialEq)]
pub struct NewOrder {
    /// T_k.
    pub arrival: f64,
    /// R_k and Z_k.
    pub work: Work,
    /// D_k.
    pub deadline: Option<f64>,
    /// The set-up part of R*, spent on taking up an interrupted order again. Without it, nothing
    /// is interrupted.
    pub resume: Option<f64>,
}

/// The four terms of (12).
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct CostTerms {
    /// The first: the new order is on hold.
    pub hold: f64,
    /// The second: it is planned to start before the order ahead has finished.
    pub overlap: f64,
    /// The third, from (13): zero or less.
    pub interruption: f64,
    /// The fourth: later orders slip.
    pub ripple: f64,
}

impl CostTerms {
    /// C_k.
    pub fn total(&self) -> f64 {
        self.hold + self.overlap + self.interruption + self.ripple
    }
}

/// A place for the new order, with its price.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Candidate {
    /// How many orders start ahead of it.
    pub slot: usize,
    /// Whether it cuts into the last of those.
    pub interrupts: bool,
    /// (7): the planned start B_k = T_k + d_k.
    pub begin: f64,
    /// The real start: later than `begin` where the plan overlaps.
    pub start: f64,
    /// F_k.
    pub finish: f64,
    /// (12).
    pub cost: CostTerms,
}

/// A new order set against a schedule.
#[derive(Debug, Clone, Copy)]
pub struct Insertion<'a> {
    pub(super) schedule: &'a Schedule,
    pub(super) order: &'a NewOrder,
    pub(super) rates: Rates,
    tracking: Tracking,
    /// The slot in which the order arrives: w - 1.
    pub(super) arrival_slot: usize,
    /// Whether the order ahead of that slot is on the machine at that time.
    running: bool,
}

impl<'a> Insertion<'a> {
    /// Finds the slot in which `order` arrives. An order planned for that very instant has not
    /// begun, so the new one may go ahead of it.
    pub fn new(
        schedule: &'a Schedule,
        order: &'a NewOrder,
        rates: Rates,
        tracking: Tracking,
    ) -> Result<Self, Error> {
        let arrival = hours("an arrival", order.arrival)?;
        hours("a resume time", order.resume.unwrap_or(0.0))?;
        if let Some(value) = order.deadline.filter(|deadline| !deadline.is_finite()) {
            let what = "a deadline";
            return Err(Error::Hours { what, value });
        }
        let arrival_slot = schedule.orders().partition_point(|o| o.begin < arrival);
        let running = arrival_slot > 0 && schedule.start(arrival_slot - 1) < arrival - SAME_TIME;
        Ok(Self { schedule, order, rates, tracking, arrival_slot, running })
    }

    /// Sets w := 2, as step 3 of the initial schedule does: the first order counts as running.
    pub(super) fn behind_first(self) -> Self {
        Self { arrival_slot: 1, running: true, ..self }
    }

    /// The slots open to the order: x = w to N + 1. Methods that take a slot expect one of these.
    pub fn slots(&self) -> std::ops::RangeInclusive<usize> {
        self.arrival_slot..=self.schedule.orders().len()
    }

    /// (9): ΔB_x, the wait from the arrival until the slot opens.
    pub fn wait_for_slot(&self, slot: usize) -> f64 {
        positive(self.schedule.slot_start(slot) - self.order.arrival)
    }

    /// (7) and (8): B_k, for a start `offset` (the paper's t) into the slot.
    fn begin(&self, slot: usize, offset: f64) -> f64 {
        self.order.arrival + self.wait_for_slot(slot) + offset
    }

    /// (10): the largest offset in the slot. The paper leaves this end open, but (19) can land on it.
    pub fn slot_length(&self, slot: usize) -> f64 {
        self.schedule.slot_end(slot) - self.begin(slot, 0.0)
    }

    /// (14), put to the real finish: whether a start at `start` keeps the deadline.
    pub fn meets_deadline(&self, start: f64) -> bool {
        let finish = self.order.work.finish(start);
        self.order.deadline.is_none_or(|deadline| finish <= deadline + SAME_TIME)
    }

    /// (12) for waiting until `offset` into the slot, and then for the machine.
    pub fn waiting(&self, slot: usize, offset: f64) -> Candidate {
        let begin = self.begin(slot, offset);
        let start = begin.max(self.schedule.free(slot));
        Candidate {
            slot,
            interrupts: false,
            begin,
            start,
            finish: self.order.work.finish(start),
            cost: self.cost(slot, begin, 0.0, self.push_by_waiting(slot, offset)),
        }
    }

    /// (12) for cutting into the running order `offset` after the arrival. There is no such place
    /// without a resume time, with nothing running, or once that order has finished.
    pub fn interrupting(&self, offset: f64) -> Option<Candidate> {
        let slot = self.arrival_slot;
        let start = self.begin(slot, offset);
        let push = self.push_by_interrupting(offset)?;
        (self.running && start < self.schedule.free(slot) - SAME_TIME).then(|| Candidate {
            slot,
            interrupts: true,
            begin: start,
            start,
            finish: self.order.work.finish(start),
            cost: self.cost(slot, start, self.interruption_term(offset), push),
        })
    }

    /// (12), given ΔF_{w-1} and ΔF_x.
    fn cost(&self, slot: usize, begin: f64, interruption: f64, push: f64) -> CostTerms {
        let slips = match self.tracking {
            Tracking::Frozen => self.schedule.total_delay(slot, push),
            Tracking::Tracked => self.schedule.ripple(slot, push, self.tracking).sum(),
        };
        CostTerms {
            hold: self.rates.hold * (begin - self.order.arrival),
            overlap: self.rates.delay * positive(self.schedule.free(slot) - begin),
            interruption: self.rates.delay * interruption,
            ripple: self.rates.delay * slips,
        }
    }

    /// (13): ΔF_{w-1}. It adds `offset`, a time, to a rate, so it depends on the unit of time.
    pub fn interruption_term(&self, offset: f64) -> f64 {
        let slot = self.arrival_slot;
        let work_left = positive(self.schedule.free(slot) - self.begin(slot, offset));
        -work_left * (offset + self.rates.hold) / self.rates.delay
    }

    /// (17): ΔF_x, the delay to the next order when the new one waits. Z is taken at the real start.
    pub fn push_by_waiting(&self, slot: usize, offset: f64) -> f64 {
        let (free, next) = (self.schedule.free(slot), self.schedule.slot_end(slot));
        let start = self.begin(slot, offset).max(free);
        let work = &self.order.work;
        if next > free { positive(work.finish(start) - next) } else { work.run() + work.extra(start) }
    }

    /// (18): ΔF_x when the new order interrupts, with R* = the resume time + Z_k.
    pub fn push_by_interrupting(&self, offset: f64) -> Option<f64> {
        let (slot, work) = (self.arrival_slot, &self.order.work);
        let added = work.run() + work.extra(self.begin(slot, offset)) + self.order.resume?;
        let idle = self.schedule.slot_end(slot) - self.schedule.free(slot);
        Some(positive(added - positive(idle)))
    }

    /// (19): t*, the cheapest offset for waiting. It is when the machine is free, or the slot's end.
    pub fn best_wait(&self, slot: usize) -> f64 {
        let until_free = self.schedule.free(slot) - self.begin(slot, 0.0);
        -until_free.min(0.0) + until_free.min(self.slot_length(slot))
    }

    /// (20): t*_I, the cheapest offset for interrupting, held within the running order's finish,
    /// the slot and the deadline.
    pub fn best_cut(&self) -> f64 {
        let (slot, order) = (self.arrival_slot, self.order);
        let work_left = self.schedule.free(slot) - order.arrival;
        let unbounded = (self.rates.delay + work_left) / 2.0 - self.rates.hold;
        let in_time = order
            .deadline
            .map_or(f64::INFINITY, |deadline| order.work.latest_start(deadline) - order.arrival);
        let latest = work_left.min(self.slot_length(slot)).min(in_time);
        positive(unbounded.min(latest))
    }
}
