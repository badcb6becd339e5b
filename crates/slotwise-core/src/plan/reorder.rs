//! Improves the order in which orders are inserted. With many orders, that moves a whole order
//! further at once than any number of moves on its steps would in the same time.

use super::insert::{Inserter, first_order};
use super::search::Lane;

/// The most of the effort that it takes.
const SHARE: f64 = 0.15;

pub(super) fn run(lane: &mut Lane) {
    let problem = lane.problem;
    let (mut inserter, mut jobs) = (Inserter::new(problem), first_order(problem));
    let (mut score, count) = (inserter.run(&jobs), jobs.len());
    let mut idle = 0;
    while idle < 2 * count * count && lane.used().is_some_and(|used| used < SHARE) {
        let reach = 2 << lane.chance.below(count.ilog2() as usize + 1);
        let from = lane.chance.below(count);
        let to = (from + 1 + lane.chance.below(reach)).min(count - 1);
        let before = jobs[from..=to].to_vec();
        match lane.chance.below(3) {
            0 => jobs[from..=to].rotate_left(1),
            1 => jobs[from..=to].rotate_right(1),
            _ => jobs.swap(from, to),
        }
        let tried = inserter.run(&jobs);
        lane.spend(problem.tasks.len() as u64 / 8 + 1);
        idle = if tried < score { 0 } else { idle + 1 };
        if tried <= score {
            score = tried;
            lane.offer(score, || inserter.arrangement());
        } else {
            jobs[from..=to].copy_from_slice(&before);
        }
    }
}
