//! Finds a placement's slots again, from its times alone.

use rustc_hash::FxHashMap;

use super::draft::Draft;
use super::problem::{Problem, Slot};
use crate::{Book, Placement, QuoteError, QuoteOptions, RushOption, RushOrder, StepId};

impl Book {
    /// A placement worked out again on this book, which may have changed since it was quoted. Each
    /// rush step goes behind what is over by its quoted start. Compare the result with the original
    /// to see whether the quote still holds.
    ///
    /// # Errors
    /// As [`Book::quote`], and [`QuoteError::Stale`] if those places are no longer allowed.
    pub fn reprice(
        &self,
        rush: &RushOrder,
        options: &QuoteOptions,
        placement: &Placement,
    ) -> Result<Placement, QuoteError> {
        let problem = Problem::new(self, rush, options)?;
        let mut draft = Draft::new(&problem, options.rates);
        draft.fill(&problem.slots_of(placement)?).map_err(|_| QuoteError::Stale)?;
        Ok(draft.placement())
    }
}

impl Problem<'_> {
    pub fn slots_of(&self, placement: &Placement) -> Result<Vec<Slot>, QuoteError> {
        let finishes: FxHashMap<StepId, _> =
            placement.moved.iter().map(|moved| (moved.step, moved.finish)).collect();
        let slot =
            |index: usize| {
                let placed = &placement.steps[index];
                let option = RushOption { machine: placed.machine, duration: placed.duration };
                let machine = self.rush.steps[index]
                    .options
                    .contains(&option)
                    .then(|| &self.book.machines[placed.machine])?;
                let queue = machine.queues.get(usize::from(placed.station))?;
                let first = if machine.is_unlimited() { queue.steps.len() } else { queue.begun };
                let front = Slot {
                    machine: placed.machine,
                    station: placed.station,
                    duration: placed.duration,
                    position: first as u32,
                    interrupts: None,
                };
                if index == 0 && placement.interrupts.is_some() {
                    return self.interruption(&front);
                }
                let over = &queue.steps[first..self.position_at(&front, placed.start)];
                Some(front.at(first
                    + over.partition_point(|step| {
                        finishes.get(step).is_none_or(|finish| *finish <= placed.start)
                    })))
            };
        let slots =
            (placement.steps.len() == self.len()).then(|| (0..self.len()).map(slot).collect::<Option<_>>());
        slots.flatten().ok_or(QuoteError::Stale)
    }
}
