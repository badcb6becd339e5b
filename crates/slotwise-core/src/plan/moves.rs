//! The changes that the search tries. Most are aimed at the critical path of an order that could
//! cost less: only a change on that path can finish it sooner.

use super::layout::{Layout, Seat};
use super::search::Chance;
use crate::Instant;

/// How many tasks of a critical path are looked at, back from the order's last.
const PATHS: [usize; 2] = [16, 200];
/// Two orders meet closely when they are within this many places on a line.
const NEAR: usize = 6;

pub(super) struct Mover {
    pub chance: Chance,
    path: Vec<u32>,
}

impl Mover {
    pub fn new(chance: Chance) -> Self {
        Self { chance, path: Vec::new() }
    }

    /// Shifts some tasks, without timing them. False if that came to nothing, or to a cycle.
    pub fn shake(&mut self, layout: &mut Layout) -> bool {
        let critical = if self.chance.below(100) < 85 { self.critical(layout) } else { None };
        let task = critical.unwrap_or_else(|| self.chance.below(layout.order.len()) as u32);
        let (node, problem) = (*layout.node(task), layout.problem);
        if problem.per_move.is_some() && (node.is_anchored || critical.is_none()) && self.chance.below(3) == 0
        {
            return anchor_rest(layout, task, !node.is_anchored);
        }
        // The task that is in the way is as good to move as the one that waits.
        let other = if node.ahead < layout.none && self.chance.below(2) == 0 { node.ahead } else { task };
        let choices = problem.choices_of(&problem.tasks[other as usize]);
        let has_choice = choices.len() > 1 || choices[0].lines.len() > 1;
        match self.chance.below(100) {
            0..40 if has_choice => self.reassign(layout, other),
            _ if node.ahead >= layout.none => self.later(layout, task),
            88.. => self.overtake(layout, task),
            78.. => self.exchange(layout, task),
            _ if other == task => self.earlier(layout, task),
            _ => self.later(layout, other),
        }
    }

    /// A task on the critical path of an order that costs more than it would alone.
    fn critical(&mut self, layout: &Layout) -> Option<u32> {
        let jobs = &layout.problem.jobs;
        let job = (0..8).map(|_| &jobs[self.chance.below(jobs.len())]).find(|job| {
            let finish = layout.finish(job);
            finish > job.alone && (job.hold.0 > 0 || finish > job.due.min(job.deadline))
        })?;
        let last = if job.ends_last {
            job.tasks.end - 1
        } else {
            job.tasks.clone().max_by_key(|it| layout.node(*it).finish)?
        };
        self.path.clear();
        let mut task = last;
        let longest = PATHS[self.chance.below(PATHS.len())];
        for _ in 0..=self.chance.below(longest) {
            let (node, line, order) = (layout.node(task), layout.line_ready(task), layout.order_ready(task));
            let is_held = node.is_anchored && node.release >= line.max(order);
            let is_queued = line >= order.max(node.release) && node.ahead < layout.none;
            if is_held || is_queued || layout.problem.tasks[task as usize].choices.len() > 1 {
                self.path.push(task);
            }
            task = if is_queued { node.ahead } else { node.previous };
            if task == layout.none || node.release > line.max(order) {
                break;
            }
        }
        (!self.path.is_empty()).then(|| self.path[self.chance.below(self.path.len())])
    }

    /// Mostly one, seldom many.
    fn distance(&mut self) -> usize {
        let scale = self.chance.next().trailing_zeros().min(6);
        1 + self.chance.below(1 << scale)
    }

    /// The task that far ahead of another, or the first of its line.
    fn ahead_of(&mut self, layout: &Layout, task: u32) -> u32 {
        let ahead = std::iter::successors(Some(task), |it| {
            Some(layout.node(*it).ahead).filter(|it| *it < layout.none)
        });
        ahead.take(1 + self.distance()).last().unwrap_or(task)
    }

    fn earlier(&mut self, layout: &mut Layout, task: u32) -> bool {
        let passed = self.ahead_of(layout, task);
        layout.shift(layout.seat(task), layout.node(passed).ahead) && anchor_rest(layout, task, false)
    }

    fn later(&mut self, layout: &mut Layout, task: u32) -> bool {
        let behind = std::iter::successors(Some(task), |it| {
            Some(layout.node(*it).behind).filter(|it| *it != layout.none)
        });
        let (first, last) =
            (layout.node(task).behind, behind.take(1 + self.distance()).last().unwrap_or(task));
        last != task && layout.shift(layout.seat(task), last) && anchor_rest(layout, first, false)
    }

    /// Two tasks of a line trade places.
    fn exchange(&mut self, layout: &mut Layout, task: u32) -> bool {
        let (ahead, other) = (layout.node(task).ahead, self.ahead_of(layout, layout.node(task).ahead));
        layout.shift(layout.seat(task), layout.node(other).ahead)
            && (other == ahead || layout.shift(layout.seat(other), ahead))
            && anchor_rest(layout, task, false)
    }

    /// A task's order goes ahead of the order that it waits for, from here on and wherever the two
    /// meet closely. One swap alone would gain nothing, if it only has to wait on the next machine.
    fn overtake(&mut self, layout: &mut Layout, task: u32) -> bool {
        let problem = layout.problem;
        let job_of = |task: u32| problem.tasks[task as usize].job;
        let (own, other) = (job_of(task), job_of(layout.node(task).ahead));
        let tasks = &problem.jobs[own as usize].tasks;
        let from = if self.chance.below(2) == 0 { tasks.start } else { task };
        let is_trade = self.chance.below(2) == 0;
        own != other
            && (from..tasks.end).all(|task| {
                let ahead = layout.node(task).ahead;
                let near = std::iter::successors(Some(ahead), |it| Some(layout.node(*it).ahead));
                let met = near.take(NEAR).take_while(|it| *it < layout.none).find(|it| job_of(*it) == other);
                met.is_none_or(|met| {
                    layout.shift(layout.seat(task), layout.node(met).ahead)
                        && (!is_trade || met == ahead || layout.shift(layout.seat(met), ahead))
                })
            })
            && anchor_rest(layout, from, false)
    }

    /// Puts a task on another line, about when its order lets it start. Sometimes the task that it
    /// meets there takes its place.
    fn reassign(&mut self, layout: &mut Layout, task: u32) -> bool {
        let (problem, node) = (layout.problem, *layout.node(task));
        let choices = problem.choices_of(&problem.tasks[task as usize]);
        let mut draw = || {
            let choice = &choices[self.chance.below(choices.len())];
            (choice.lines.start + self.chance.below(choice.lines.len()) as u32, choice.work)
        };
        let Some((line, work)) = (0..4).map(|_| draw()).find(|(line, _)| *line != node.line) else {
            return false;
        };
        let ready = layout.order_ready(task).max(problem.tasks[task as usize].release).min(node.start);
        let latest = if self.chance.below(4) == 0 { node.finish } else { node.start };
        let time = ready
            + crate::Duration::from_seconds(self.chance.below((latest - ready).seconds() as usize + 1) as i64);
        let ahead = last_before(layout, line, time, node.place as usize);
        let met = layout.node(ahead).behind;
        if !(layout.shift(Seat { task, line, work, is_anchored: false }, ahead)
            && anchor_rest(layout, task, false))
        {
            return false;
        }
        if met == layout.none || self.chance.below(3) != 0 {
            return true;
        }
        let back =
            problem.choices_of(&problem.tasks[met as usize]).iter().find(|it| it.lines.contains(&node.line));
        back.is_none_or(|back| {
            layout.shift(Seat { task: met, line: node.line, work: back.work, is_anchored: false }, node.ahead)
        })
    }
}

/// The last task of a line that starts before `time`, or its head. `place` is near it in the order.
fn last_before(layout: &Layout, line: u32, time: Instant, place: usize) -> u32 {
    if layout.problem.lines[line as usize].machine.is_unlimited() {
        return layout.none;
    }
    let near = layout.order[..place].iter().rev().take(4 * layout.problem.lines.len());
    let mut task = near.copied().find(|task| layout.node(*task).line == line).unwrap_or(layout.head(line));
    while task < layout.none && layout.node(task).start >= time {
        task = layout.node(task).ahead;
    }
    loop {
        let behind = layout.node(task).behind;
        if behind == layout.none || layout.node(behind).start >= time {
            return task;
        }
        task = behind;
    }
}

/// In a repair, lets a task and the rest of its order start earlier than booked, or stops that.
fn anchor_rest(layout: &mut Layout, task: u32, is_anchored: bool) -> bool {
    let problem = layout.problem;
    if problem.per_move.is_some() {
        for task in task..problem.jobs[problem.tasks[task as usize].job as usize].tasks.end {
            if layout.node(task).is_anchored != is_anchored {
                layout.shift(Seat { is_anchored, ..layout.seat(task) }, layout.node(task).ahead);
            }
        }
    }
    true
}
