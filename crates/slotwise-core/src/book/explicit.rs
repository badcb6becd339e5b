//! The settled book as a plan that leaves nothing to be worked out.

use std::sync::OnceLock;

use super::Hold;
use crate::{Book, BookBuilder, Duration, Stations, Step, StepId};

impl Book {
    /// A step with its settled start as the planned one, and with its end, number, lag and place
    /// spelled out. A book built from all of these, at the same `now`, has the same times.
    pub fn as_settled(&self, step: StepId) -> Step {
        let (node, typed) = (&self.nodes[step], &self.steps[step]);
        let machine = &self.machines[node.machine];
        let (position, number) = self.places.get_or_init(|| self.places())[step];
        let mut settled = Step {
            number: Some(number),
            station: matches!(machine.stations, Stations::Count(count) if count.get() > 1)
                .then_some(node.station),
            lag: Some(node.lag),
            position: Some(position),
            ..*typed
        };
        if !node.is_fixed() {
            settled.start = node.start;
        }
        let planned_end = machine.calendar.planned_finish(settled.start, settled.duration);
        settled.end = match typed.end {
            Some(end) if node.hold == Hold::History || settled.start == typed.start => Some(end),
            _ => planned_end.or(Some(settled.start + settled.duration.max(Duration::ZERO))),
        };
        settled
    }

    /// A builder that holds the steps [as settled](Book::as_settled).
    pub(crate) fn reopened(&self) -> BookBuilder {
        let steps = self.steps().map(|step| self.as_settled(step)).collect();
        BookBuilder::of(Self { steps, places: OnceLock::new(), ..self.clone() })
    }

    /// Each step's position in its queue and number in its order. An order keeps its own numbers
    /// where they alone give its chain.
    fn places(&self) -> Vec<(u32, i64)> {
        let mut places = vec![(0, 0); self.steps.len()];
        for queue in self.machines.iter().flat_map(|machine| &machine.queues) {
            for (step, position) in queue.steps.iter().zip(1..) {
                places[*step].0 = position;
            }
        }
        for order in self.orders() {
            let keeps = self.chain(order).all(|step| {
                let (node, number) = (&self.nodes[step], self.steps[step].number);
                let before = node.previous.and_then(|previous| self.steps[previous].number);
                number.is_some() && (before < number || (node.resumes && before == number))
            });
            for (step, count) in self.chain(order).zip(1..) {
                places[step].1 = self.steps[step].number.filter(|_| keeps).unwrap_or(count);
            }
        }
        places
    }
}
