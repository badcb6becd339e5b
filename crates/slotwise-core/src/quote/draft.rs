//! A placement in the making: the first steps of a rush order in their slots, and their ripple.
//!
//! A placed step's times are final. A later step could change them only by delaying something that
//! the earlier one waits for, and that would be a cycle.

use super::problem::{Problem, Slot};
use crate::ripple::{Limit, Mark, Refusal, Ripple};
use crate::{
    Book, Cost, Costs, Duration, Instant, Interrupt, Moved, PlacedStep, Placement, Rates, Slip, StepId,
};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Placed {
    pub slot: Slot,
    pub start: Instant,
    pub finish: Instant,
    /// The booked step that it holds up: the time until which the step behind must wait, or the
    /// new finish of the step that it interrupts.
    pub holds: Option<(StepId, Instant)>,
    mark: Mark,
}

#[derive(Debug)]
pub(crate) struct Draft<'a> {
    problem: &'a Problem<'a>,
    pub ripple: Ripple<'a>,
    pub placed: Vec<Placed>,
}

impl<'a> Draft<'a> {
    pub fn new(problem: &'a Problem<'a>, rates: Rates) -> Self {
        Self { problem, ripple: Ripple::new(problem.book, rates, None), placed: Vec::new() }
    }

    /// A draft for lower bounds: a changeover that rush steps might cut short counts as that short.
    pub fn relaxed(problem: &'a Problem<'a>, rates: Rates) -> Self {
        Self {
            problem,
            ripple: Ripple::new(problem.book, rates, Some(&problem.shortcuts)),
            placed: Vec::new(),
        }
    }

    /// When the order is ready for its next step.
    pub fn reached(&self) -> Instant {
        self.placed.last().map_or(self.problem.arrival, |placed| placed.finish)
    }

    /// When the machine is free for a step in `slot`, and when it is set for step `index`.
    pub fn machine_ready(&self, index: usize, slot: &Slot) -> Option<(Instant, Instant)> {
        let (problem, now) = (self.problem, self.problem.book.now);
        let follows = self
            .placed
            .iter()
            .rposition(|placed| placed.slot.shares_gap(slot) && placed.slot.interrupts.is_none());
        let (free, family) = match (follows, problem.neighbours(slot).0) {
            (Some(before), _) => (self.placed[before].finish, problem.family(before)),
            (None, None) => (now, None),
            (None, Some(ahead)) if slot.interrupts.is_some() => (now, problem.book.nodes[ahead].family),
            (None, Some(ahead)) => {
                let free = self.ripple.times(ahead).1.max(now);
                (free.max(problem.queue(slot).crowded_until.unwrap_or(now)), problem.book.nodes[ahead].family)
            }
        };
        Some((free, self.ripple.set_up(slot.machine, free, family, problem.family(index))?))
    }

    /// When the next step could begin in `slot`, working time aside.
    pub fn ready(&self, slot: &Slot) -> Option<Instant> {
        Some(self.machine_ready(self.placed.len(), slot)?.1.max(self.reached()))
    }

    /// Puts the next step in `slot`. On a refusal the draft stays as it was.
    pub fn place(&mut self, slot: Slot, limit: Limit) -> Result<(), Refusal> {
        let ready = self.ready(&slot).ok_or(Refusal::TooDear)?;
        self.place_at(self.placed.len(), slot, ready, limit)
    }

    /// Puts step `index` in `slot`, to begin at the first working instant from `ready`.
    pub fn place_at(
        &mut self,
        index: usize,
        slot: Slot,
        ready: Instant,
        limit: Limit,
    ) -> Result<(), Refusal> {
        let calendar = self.problem.book.calendar(slot.machine);
        let (start, finish) = calendar.run(ready, slot.duration).ok_or(Refusal::TooDear)?;
        self.placed.push(Placed { slot, start, finish, holds: None, mark: self.ripple.mark() });
        let spread = self.spread(index, limit);
        if spread.is_err() {
            self.pop();
        }
        spread
    }

    pub fn pop(&mut self) {
        if let Some(placed) = self.placed.pop() {
            self.ripple.rewind(placed.mark);
        }
    }

    pub fn clear(&mut self) {
        while !self.placed.is_empty() {
            self.pop();
        }
    }

    /// Places every step, from an empty draft, if that is allowed.
    pub fn fill(&mut self, slots: &[Slot]) -> Result<(), Refusal> {
        let limit = Limit { strict: self.problem.is_monotone(), ..Limit::default() };
        slots.iter().try_for_each(|slot| self.place(*slot, limit))?;
        self.ripple.broken().map_or(Ok(()), Err)
    }

    /// Ripples the step just placed.
    fn spread(&mut self, index: usize, limit: Limit) -> Result<(), Refusal> {
        let (problem, last) = (self.problem, self.placed.len() - 1);
        let Placed { slot, finish, .. } = self.placed[last];
        let (ahead, behind) = problem.neighbours(&slot);
        if let Some((step, resume)) = ahead.zip(slot.interrupts) {
            let back = self.ripple.set_up(
                slot.machine,
                finish,
                problem.family(index),
                problem.book.nodes[step].family,
            );
            let rest = back.and_then(|back| {
                problem.book.calendar(slot.machine).run(back, resume + problem.book.work_left(step))
            });
            let (_, finish) = rest.ok_or(Refusal::TooDear)?;
            self.placed[last].holds = Some((step, finish));
            return self.ripple.prolong(step, finish, limit);
        }
        if let Some(ahead) = ahead {
            self.ripple.bar(ahead, index);
        }
        let Some(behind) = behind else { return Ok(()) };
        let set = self.ripple.set_up(
            slot.machine,
            finish,
            problem.family(index),
            problem.book.nodes[behind].family,
        );
        let set = set.ok_or(Refusal::TooDear)?;
        self.placed[last].holds = Some((behind, set));
        let was_later = self.ripple.moved().get(&behind).is_some_and(|(start, _)| *start > set);
        if was_later && problem.shortcuts.contains_key(&slot.machine) {
            // The changeover that held it up may be gone.
            return self.redo();
        }
        self.ripple.delay(behind, set, limit)
    }

    fn redo(&mut self) -> Result<(), Refusal> {
        let (mut prolonged, mut delays) = (None, Vec::<(StepId, Instant)>::new());
        for placed in &self.placed {
            match placed.holds {
                held if placed.slot.interrupts.is_some() => prolonged = held,
                Some((step, ready)) => {
                    // Only the last rush step in a gap holds up the step behind.
                    delays.retain(|(other, _)| *other != step);
                    delays.push((step, ready));
                }
                None => {}
            }
        }
        self.ripple.redo(prolonged, &delays)
    }

    /// The finished draft, priced at the quote's own rates.
    pub fn placement(&self) -> Placement {
        let moved = self.ripple.moved().iter().map(|(&step, &(start, finish))| Moved { step, start, finish });
        let book = self.problem.book;
        let slips = self.ripple.slipped().iter().map(|(&order, &after)| Slip {
            order,
            before: book.orders[order].finish,
            after,
        });
        let steps = self.placed.iter().map(|placed| (placed.slot, placed.start, placed.finish));
        self.problem.placement(steps, moved.collect(), slips.collect())
    }
}

impl Problem<'_> {
    /// Sorts and prices what a placement does.
    pub fn placement(
        &self,
        steps: impl Iterator<Item = (Slot, Instant, Instant)>,
        mut moved: Vec<Moved>,
        mut slips: Vec<Slip>,
    ) -> Placement {
        let (book, rates) = (self.book, &self.options.rates);
        moved.sort_unstable_by_key(|moved| (moved.start, moved.step));
        slips.sort_unstable_by_key(|slip| (slip.after, slip.order));
        let (mut interrupts, mut last) = (None, self.arrival);
        let steps = steps.map(|(slot, start, finish)| {
            let ahead = self.neighbours(&slot).0;
            interrupts = interrupts.or(ahead.zip(slot.interrupts).map(|(step, resume)| Interrupt {
                step,
                at: book.now,
                resume,
            }));
            last = finish;
            PlacedStep {
                machine: slot.machine,
                station: slot.station,
                duration: slot.duration,
                start,
                finish,
                ahead,
            }
        });
        let steps = steps.collect();
        let (hold, own_late) = self.own_costs(rates, last);
        let mut costs =
            Costs { hold, delay: Cost::ZERO, late: own_late, moves: Cost::each(rates.per_move, moved.len()) };
        for slip in &slips {
            let (delay, late) = book.terms[slip.order].slip_costs(rates, slip.before, slip.after);
            costs.delay += delay;
            costs.late += late;
        }
        Placement { steps, interrupts, moved, slips, costs, own_late }
    }
}

impl Book {
    /// The working time that a running step still needs at `now`.
    pub(crate) fn work_left(&self, step: StepId) -> Duration {
        let node = &self.nodes[step];
        (node.work - self.calendar(node.machine).work(node.start, self.now)).or_zero()
    }
}
