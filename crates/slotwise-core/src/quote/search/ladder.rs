//! Lower bounds for the rest of a placement.
//!
//! A [`Rung`] stands for one rush step taking one slot, ready at some time within an interval. It
//! is priced as if the step were ready at the interval's start and alone in the book, which can
//! only understate its finish and its ripple. Every placement climbs one rung for each step, so the
//! cheapest climb is a lower bound, and a rung that no climb better than the best uses is dropped.

use std::sync::Arc;

use super::Search;
use super::floor::Floor;
use super::shares::{Footprint, Shares};
use crate::quote::aim::Score;
use crate::quote::draft::Draft;
use crate::quote::problem::Slot;
use crate::{Cost, Duration, Instant};

/// Slots in a queue from which the closed form is worth working out.
const LONG_QUEUE: usize = 24;

#[derive(Clone, Debug)]
pub(super) struct Rung {
    pub slot: Slot,
    /// The step is ready at `from` or later, and before `until`.
    pub from: Instant,
    pub until: Instant,
    /// The finish if it is ready at `from`.
    pub finish: Instant,
    /// The order's least finish through this rung.
    pub soonest: Instant,
    /// The least that the whole ripple scores with this rung in it.
    pub alone: Score,
    /// What it moves, as far as is known, and whether that was worked out for the present `from`.
    pub footprint: Option<Arc<Footprint>>,
    pub rippled: bool,
    /// Its share of the ripple's score. The shares of a climb add up to no more than the whole.
    pub share: Score,
    /// The least score of the rungs before it, and the finish of the last of those.
    pub before: (Score, Instant),
    /// The least score of the rungs after it and of finishing.
    pub after: Score,
}

impl Rung {
    /// The least score of a climb through this rung.
    pub fn through(&self) -> Score {
        self.before.0 + self.share + self.after
    }
}

pub(super) struct Ladder {
    /// The rungs of each step, by `until`.
    pub steps: Vec<Vec<Rung>>,
    /// For each rung, over it and those after it in its step: the least score from there on with
    /// the index of the rung that gives it, and the least finish.
    onward: Vec<Vec<(Score, usize, Instant)>>,
    pub shares: Shares,
}

impl Ladder {
    /// One rung for each slot that could be of use.
    pub fn new(search: &Search) -> Self {
        let problem = search.problem;
        let empty = Draft::relaxed(problem, search.aim.rates);
        let mut ready = problem.arrival;
        let mut steps = Vec::new();
        for (index, latest) in search.latest_finishes().into_iter().enumerate() {
            let mut rungs = Vec::new();
            for front in problem.fronts(index) {
                add_queue(search, &empty, (index, front), (ready, latest), &mut rungs);
            }
            ready = rungs.iter().map(|rung| rung.finish).min().unwrap_or(Instant::MAX);
            steps.push(rungs);
        }
        Self { steps, onward: Vec::new(), shares: Shares::new(problem.len()) }
    }

    /// The rungs of step `index` that a step ready at `ready` can take.
    pub fn rungs_from(&self, index: usize, ready: Instant) -> &[Rung] {
        let rungs = &self.steps[index];
        &rungs[rungs.partition_point(|rung| rung.until <= ready)..]
    }

    /// The least score, the rung that gives it, and the least finish, of the steps from `index` on.
    pub fn onward(&self, search: &Search, index: usize, ready: Instant) -> Option<(Score, usize, Instant)> {
        let Some(rungs) = self.steps.get(index) else {
            return Some((search.aim.finishing(search.problem, ready), 0, ready));
        };
        self.onward[index].get(rungs.len() - self.rungs_from(index, ready).len()).copied()
    }

    /// The slots of the cheapest climb.
    pub fn cheapest(&self, search: &Search) -> Option<Vec<Slot>> {
        let mut ready = search.problem.arrival;
        let slot = |index: usize| {
            let rung = &self.steps[index][self.onward(search, index, ready)?.1];
            ready = rung.finish;
            Some(rung.slot)
        };
        (0..self.steps.len()).map(slot).collect()
    }

    /// Drops the rungs that cannot lead to a better placement. Gives the least score of the rest.
    pub fn prune(&mut self, search: &Search) -> Option<Score> {
        self.look_back(search);
        self.look_ahead(search);
        self.onward(search, 0, search.problem.arrival).map(|(score, ..)| score)
    }

    fn look_back(&mut self, search: &Search) {
        // The finishes of the step before, each with the least score of finishing by then.
        let mut reached = vec![(search.problem.arrival, (Score::default(), search.problem.arrival))];
        for rungs in &mut self.steps {
            rungs.retain_mut(|rung| {
                let count = reached.partition_point(|(finish, _)| *finish < rung.until);
                reached[..count].last().map(|(_, before)| rung.before = *before).is_some()
            });
            reached.clear();
            reached.extend(rungs.iter().map(|rung| (rung.finish, (rung.before.0 + rung.share, rung.finish))));
            reached.sort_unstable();
            reached.dedup_by(|later, earlier| later.1 >= earlier.1);
        }
    }

    fn look_ahead(&mut self, search: &Search) {
        self.onward.resize(self.steps.len(), Vec::new());
        for index in (0..self.steps.len()).rev() {
            let mut rungs = std::mem::take(&mut self.steps[index]);
            rungs.retain_mut(|rung| {
                let Some((after, _, soonest)) = self.onward(search, index + 1, rung.finish) else {
                    return false;
                };
                (rung.after, rung.soonest) = (after, rung.soonest.max(soonest));
                search.beats_best(rung.through())
                    && search.beats_best(search.aim.finishing(search.problem, rung.soonest) + rung.alone)
            });
            rungs.sort_by_key(|rung| rung.until);
            let mut least: Option<(Score, usize, Instant)> = None;
            let onward = rungs.iter().enumerate().rev().map(|(at, rung)| {
                let own = (rung.share + rung.after, at, rung.soonest);
                *least.insert(least.map_or(own, |least| {
                    let (score, at, _) = own.min(least);
                    (score, at, own.2.min(least.2))
                }))
            });
            self.onward[index] = onward.collect();
            self.onward[index].reverse();
            self.steps[index] = rungs;
        }
    }
}

/// Adds the slots of one queue for a step that is ready at `ready` and must finish by `latest`.
fn add_queue(
    search: &Search,
    empty: &Draft,
    (index, front): (usize, Slot),
    (ready, latest): (Instant, Instant),
    rungs: &mut Vec<Rung>,
) {
    let (problem, aim) = (search.problem, &search.aim);
    let (calendar, queue) = (problem.book.calendar(front.machine), problem.queue(&front));
    let Some(last_start) = calendar.latest_start(latest, front.duration).filter(|last| ready <= *last) else {
        return;
    };
    let (first, last) = (front.position as usize, problem.position_at(&front, last_start));
    let mut floor =
        (last - first >= LONG_QUEUE && aim.may_move).then(|| Floor::new(problem, aim.rates, front)).flatten();
    let cut = problem.interruption(&front).filter(|_| index == 0 && aim.may_interrupt && aim.may_move);
    for slot in (first..=last).map(|position| front.at(position)).chain(cut) {
        let Some((_, set)) = empty.machine_ready(index, &slot) else { continue };
        let from = set.max(ready);
        let Some((_, finish)) = calendar.run(from, slot.duration).filter(|(_, finish)| *finish <= latest)
        else {
            continue;
        };
        let position = slot.position as usize;
        let pushes = queue.times.get(position).is_some_and(|(start, _)| finish > *start);
        if pushes && !aim.may_move {
            continue;
        }
        let (cost, moved) = match &mut floor {
            Some(floor) if pushes && slot.interrupts.is_none() => floor.at(position, finish),
            _ => (Cost::each(aim.rates.per_move, pushes.into()), pushes.into()),
        };
        let alone = aim.disturbing(cost, moved, slot.interrupts.is_some());
        let Some(soonest) = problem.soonest(index + 1, finish) else { continue };
        if search.beats_best(aim.finishing(problem, soonest) + alone) {
            rungs.push(Rung {
                slot,
                from,
                until: last_start + Duration::SECOND,
                finish,
                soonest,
                alone,
                footprint: None,
                rippled: false,
                share: aim.disturbing(Cost::ZERO, 0, slot.interrupts.is_some()),
                before: (Score::default(), ready),
                after: Score::default(),
            });
        }
    }
}
