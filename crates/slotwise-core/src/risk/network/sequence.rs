//! Which steps a path has to time, and in what order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Seating;
use crate::book::{Hold, Node};
use crate::{Book, MachineId, Part, StepId, settle};

pub(super) struct Sequence {
    /// Each after all that it waits for, and otherwise by settled start.
    pub steps: Vec<StepId>,
    /// By machine: whether each path picks its stations anew.
    pub is_pooled: Vec<bool>,
}

impl Book {
    /// Whether a step's finish depends on the path.
    pub(in crate::risk) fn is_uncertain(&self, step: StepId) -> bool {
        let node = &self.nodes[step];
        match node.hold {
            Hold::History => false,
            Hold::Fixed if self.steps[step].part == Part::Paused => false,
            _ => node.finish > self.now || !node.has_begun(self.now),
        }
    }
}

impl Sequence {
    pub fn of(book: &Book, seating: Seating) -> Self {
        let anew = seating == Seating::Anew && !book.has_accepted;
        let is_pooled: Vec<bool> = book.machines().map(|it| anew && picks_stations(book, it)).collect();
        // For each step that takes part: the one ahead on its machine, and the one before in its order.
        let mut befores: Vec<Option<[Option<StepId>; 2]>> = (book.steps())
            .map(|step| {
                let node = &book.nodes[step];
                let waits = |before: Option<StepId>| {
                    before.filter(|before| !node.has_begun(book.now) && book.is_uncertain(*before))
                };
                book.is_uncertain(step).then(|| [waits(node.ahead), waits(node.previous)])
            })
            .collect();
        if is_pooled.contains(&true) {
            let lines = settle::lines(book);
            for machine in book.machines().filter(|machine| is_pooled[*machine]) {
                let mut ahead = None;
                for &step in
                    lines.of(machine.index()).iter().filter(|it| book.nodes[**it].hold != Hold::History)
                {
                    befores[step].get_or_insert_default()[0] = ahead.replace(step);
                }
            }
        }
        Self { steps: in_turn(book, &befores), is_pooled }
    }
}

/// Whether settling chose the stations of a machine, with nothing that holds a step to one.
fn picks_stations(book: &Book, machine: MachineId) -> bool {
    let queues = &book.machines[machine].queues;
    // A step that is said to be running before its start takes its station out of turn.
    let is_in_turn = |node: &Node| !(node.is_fixed() && node.start > book.now);
    let is_free = |step: &StepId| book.steps[*step].station.is_none() && is_in_turn(&book.nodes[*step]);
    queues.len() > 1
        && (queues.iter())
            .all(|queue| queue.crowded_until.is_none() && queue.steps[queue.unlinked..].iter().all(is_free))
}

fn in_turn(book: &Book, befores: &[Option<[Option<StepId>; 2]>]) -> Vec<StepId> {
    let (mut afters, mut waits) = (vec![[None; 2]; befores.len()], vec![0u8; befores.len()]);
    let turn = |step: StepId| Reverse((!book.nodes[step].has_begun(book.now), book.start(step), step));
    let mut ready = BinaryHeap::new();
    for (step, befores) in book.steps().zip(befores).filter_map(|(step, it)| Some((step, it.as_ref()?))) {
        for (side, before) in befores.iter().enumerate().filter_map(|(side, it)| Some((side, (*it)?))) {
            afters[before][side] = Some(step);
            waits[step] += 1;
        }
        ready.extend((waits[step] == 0).then(|| turn(step)));
    }
    let mut steps = Vec::new();
    while let Some(Reverse((_, _, step))) = ready.pop() {
        steps.push(step);
        for after in afters[step].into_iter().flatten() {
            waits[after] -= 1;
            ready.extend((waits[after] == 0).then(|| turn(after)));
        }
    }
    steps
}
