//! Fig. 3 and §3.3: the walk along the slots.

use super::{Candidate, Insertion, SAME_TIME};

/// Costs within this share of each other are a tie.
const SAME_COST: f64 = 1e-9;

/// Which of the three conditions of §3.3 ended a search.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    /// Holding the order until the next slot costs as much as the best place so far.
    HoldTooDear,
    /// Even a start at the opening of the next slot misses the deadline, by (14).
    Deadline,
    /// x > N + 1: every slot has been seen.
    EndOfSchedule,
}

/// What a search found.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Search {
    /// The cheapest place that keeps the deadline. Ties go to the earlier finish, then to waiting.
    pub best: Option<Candidate>,
    /// Why the walk ended.
    pub stop: Stop,
    /// How many slots it looked at.
    pub slots_seen: usize,
}

impl Candidate {
    fn beats(&self, other: &Self) -> bool {
        let (cost, other_cost) = (self.cost.total(), other.cost.total());
        if (cost - other_cost).abs() > SAME_COST * other_cost.abs().max(1.0) {
            cost < other_cost
        } else if (self.finish - other.finish).abs() > SAME_TIME {
            self.finish < other.finish
        } else {
            other.interrupts && !self.interrupts
        }
    }
}

impl Insertion<'_> {
    /// Fig. 3: prices the interruption at (20), then each slot at (19), and keeps the cheapest.
    pub fn search(&self) -> Search {
        self.walk(self.interrupting(self.best_cut()), |_| true)
    }

    /// The cheapest place that interrupts nothing.
    pub(super) fn without_interruption(&self) -> Option<Candidate> {
        self.walk(None, |_| true).best
    }

    /// The cheapest place that delays no other order.
    pub(super) fn without_moves(&self) -> Option<Candidate> {
        let fits = |slot| self.push_by_waiting(slot, self.best_wait(slot)) <= SAME_TIME;
        self.walk(None, fits).best
    }

    /// The cheapest of the places that finish first, whatever the deadline.
    pub(super) fn earliest(&self) -> Candidate {
        let wait = |slot| self.waiting(slot, self.best_wait(slot));
        let first = self.interrupting(0.0).unwrap_or_else(|| wait(self.arrival_slot));
        self.slots()
            .map(wait)
            .take_while(|place| place.finish <= first.finish + SAME_TIME)
            .fold(first, |best, place| if place.beats(&best) { place } else { best })
    }

    fn walk(&self, interruption: Option<Candidate>, wanted: impl Fn(usize) -> bool) -> Search {
        let mut search = Search {
            best: interruption.filter(|cut| self.meets_deadline(cut.start)),
            stop: Stop::EndOfSchedule,
            slots_seen: 0,
        };
        for slot in self.slots() {
            let wait = self.wait_for_slot(slot);
            let too_dear = |best: Candidate| self.rates.hold * wait >= best.cost.total();
            if slot > self.arrival_slot && search.best.is_some_and(too_dear) {
                search.stop = Stop::HoldTooDear;
                break;
            }
            if !self.meets_deadline(self.order.arrival + wait) {
                search.stop = Stop::Deadline;
                break;
            }
            search.slots_seen += 1;
            if wanted(slot) {
                let place = self.waiting(slot, self.best_wait(slot));
                let cheapest = search.best.is_none_or(|best| place.beats(&best));
                if cheapest && self.meets_deadline(place.start) {
                    search.best = Some(place);
                }
            }
        }
        search
    }
}
