//! The price of a date: what each earlier finish costs the other orders.

use super::aim::Aim;
use super::problem::Problem;
use crate::{Book, Duration, Frontier, Placement, QuoteError, QuoteOptions, RushOrder};

impl Book {
    /// Each finish that no other placement beats on both date and [cost to the other
    /// orders](Placement::cost_to_others), within the rush order's deadline. `stop` is as in
    /// [`Book::quote`].
    ///
    /// # Errors
    /// As [`Book::quote`].
    pub fn frontier(
        &self,
        rush: &RushOrder,
        options: &QuoteOptions,
        stop: &(dyn Fn() -> bool + Sync),
    ) -> Result<Frontier, QuoteError> {
        let problem = Problem::new(self, rush, options)?;
        let mut aim = Aim { own: false, ..Aim::cheapest(&problem) };
        // These two stand in for the part of the curve that a stopped search does not reach.
        let cheapest = problem.solve(Aim::cheapest(&problem), &[], stop).placement;
        let soonest = problem.solve(Aim::soonest(), &[], stop).placement;
        let seeds: Vec<&Placement> = cheapest.iter().chain(&soonest).collect();

        // From the date that costs the others least, each time asking for a second sooner.
        let mut points = Vec::new();
        let complete = loop {
            let outcome = problem.solve(aim, &seeds, stop);
            aim.latest = outcome.placement.as_ref().map(|placement| placement.finish() - Duration::SECOND);
            points.extend(outcome.placement);
            if aim.latest.is_none() || !outcome.optimal || stop() {
                break aim.latest.is_none() && outcome.optimal;
            }
        };
        if !complete {
            let in_time = |placement: &Placement| {
                rush.terms.deadline.is_none_or(|deadline| placement.finish() <= deadline)
            };
            points.extend(cheapest.into_iter().chain(soonest).filter(in_time));
        }
        points.sort_by_key(|point| (point.finish(), point.cost_to_others()));
        points.dedup_by(|later, earlier| later.cost_to_others() >= earlier.cost_to_others());
        Ok(Frontier { points, complete })
    }
}
