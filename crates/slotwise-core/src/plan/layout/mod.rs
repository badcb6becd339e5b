//! One arrangement with its times and its cost, kept up to date as tasks are shifted.
//!
//! The tasks are held in an order in which each comes after those that it waits for. A shift mends
//! that order only between the two places, and only the tasks whose times can change are timed
//! again. Everything since the last [`Layout::keep`] can be taken back.

mod links;
mod score;

pub(super) use score::Score;

use super::problem::{Job, Problem};
use crate::{Cost, Duration, Instant};

/// A task's line and working time.
#[derive(Clone, Copy, Debug)]
pub(super) struct Seat {
    pub task: u32,
    pub line: u32,
    pub work: Duration,
    /// It starts no earlier than it is booked, and so stays unless it is pushed.
    pub is_anchored: bool,
}

/// Every task, after the one before it in its order. A line works in the order of this list.
pub(super) type Arrangement = Vec<Seat>;

/// A task, the head of a line, or the one node that stands for none.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub start: Instant,
    pub finish: Instant,
    pub work: Duration,
    pub release: Instant,
    pub ahead: u32,
    pub behind: u32,
    pub previous: u32,
    pub next: u32,
    pub line: u32,
    /// Its place in [`Layout::order`].
    pub place: u32,
    pub is_anchored: bool,
    /// Whether its times can change the score.
    counts: bool,
}

enum Undo {
    Seat { seat: Seat, ahead: u32 },
    Order { from: usize, length: usize },
}

pub(super) struct Layout<'a> {
    pub problem: &'a Problem<'a>,
    pub nodes: Vec<Node>,
    pub order: Vec<u32>,
    pub score: Score,
    /// The node that stands for none. The lines' heads follow it.
    pub none: u32,
    /// For each job, the finish past which it counts as broken.
    limits: Vec<Instant>,
    kept: Score,
    /// By place: the tasks to time again, and the first of them.
    stale: Vec<u64>,
    first_stale: usize,
    touched: Vec<u32>,
    undo: Vec<Undo>,
    old_times: Vec<(u32, Instant, Instant)>,
    old_order: Vec<u32>,
    marks: Vec<bool>,
    late_comers: Vec<u32>,
}

impl<'a> Layout<'a> {
    /// In a repair, the first arrangement is the one whose deadlines must get no worse.
    pub fn new(problem: &'a Problem<'a>, seats: &[Seat]) -> Self {
        let mut layout = Self {
            problem,
            nodes: Vec::new(),
            order: Vec::new(),
            score: Score::default(),
            none: problem.tasks.len() as u32,
            limits: vec![Instant::MAX; problem.jobs.len()],
            kept: Score::default(),
            stale: vec![0; problem.tasks.len() / 64 + 1],
            first_stale: usize::MAX,
            touched: Vec::new(),
            undo: Vec::new(),
            old_times: Vec::new(),
            old_order: Vec::new(),
            marks: vec![false; problem.tasks.len() + 1 + problem.lines.len()],
            late_comers: Vec::new(),
        };
        layout.load(seats);
        if problem.per_move.is_some() {
            layout.limits = problem.jobs.iter().map(|job| job.deadline.max(layout.finish(job))).collect();
        }
        layout
    }

    /// Starts afresh from an arrangement.
    pub fn load(&mut self, seats: &[Seat]) {
        let (problem, none) = (self.problem, self.none);
        let (start, work) = (Instant::MIN, Duration::ZERO);
        let (ahead, behind, previous, next, place) = (none, none, none, none, none);
        let blank = Node {
            start,
            finish: start,
            work,
            release: start,
            ahead,
            behind,
            previous,
            next,
            line: 0,
            place,
            is_anchored: false,
            counts: false,
        };
        self.nodes.clear();
        self.nodes.resize(none as usize + 1, blank);
        let heads = problem.lines.iter().zip(0..);
        self.nodes.extend(heads.map(|(it, line)| Node { finish: it.free - problem.buffer, line, ..blank }));
        self.order.clear();
        let mut lasts: Vec<u32> = (0..problem.lines.len() as u32).map(|line| self.head(line)).collect();
        for (seat, place) in seats.iter().zip(0..) {
            let (index, task) = (seat.task, &problem.tasks[seat.task as usize]);
            let (job, leads) = (
                &problem.jobs[task.job as usize],
                problem.tasks.get(index as usize + 1).is_some_and(|it| it.follows),
            );
            self.nodes[index as usize] = Node {
                previous: if task.follows { index - 1 } else { none },
                next: if leads { index + 1 } else { none },
                counts: task.booked.is_some() || index + 1 == job.tasks.end,
                place,
                ..blank
            };
            self.order.push(index);
            self.link(*seat, std::mem::replace(&mut lasts[seat.line as usize], index));
            let times = self.time::<false>(index);
            let node = &mut self.nodes[index as usize];
            (node.start, node.finish) = times;
        }
        self.score = Score::default();
        for index in 0..problem.jobs.len() {
            self.score.add(self.job_score(index), 1);
        }
        for task in 0..none {
            self.score.add(self.task_score(task), 1);
        }
        self.keep();
    }

    pub fn arrangement(&self) -> Arrangement {
        self.order.iter().map(|task| self.seat(*task)).collect()
    }

    pub fn seat(&self, task: u32) -> Seat {
        let node = self.node(task);
        Seat { task, line: node.line, work: node.work, is_anchored: node.is_anchored }
    }

    #[inline]
    pub fn node(&self, index: u32) -> &Node {
        &self.nodes[index as usize]
    }

    pub fn head(&self, line: u32) -> u32 {
        self.none + 1 + line
    }

    #[inline]
    pub fn finish(&self, job: &Job) -> Instant {
        let from = if job.ends_last { job.tasks.end - 1 } else { job.tasks.start };
        (from..job.tasks.end).fold(job.floor, |latest, task| latest.max(self.node(task).finish))
    }

    /// Whether a repair has moved a task.
    pub fn has_moved(&self, task: u32) -> bool {
        let (node, booked) = (self.node(task), self.problem.tasks[task as usize].booked);
        booked.is_some_and(|booked| (booked.start, booked.line) != (node.start, node.line))
    }

    /// Gives a task a seat right behind `ahead`, which is a task or the head of that line. False if
    /// it would wait for itself, and the layout must then be taken back.
    pub fn shift(&mut self, seat: Seat, ahead: u32) -> bool {
        let task = seat.task;
        self.undo.push(Undo::Seat { seat: self.seat(task), ahead: self.node(task).ahead });
        self.touched.extend([task, self.node(task).behind]);
        self.score.add(self.task_score(task), -1);
        self.unlink(task);
        self.link(seat, ahead);
        self.score.add(self.task_score(task), 1);
        let Node { ahead, behind, .. } = *self.node(task);
        self.touched.push(behind);
        (ahead >= self.none || self.put_before(ahead, task))
            && (behind == self.none || self.put_before(task, behind))
    }

    /// Times all that the shifts have touched, and all that then changes.
    pub fn retime(&mut self) {
        while let Some(task) = self.touched.pop() {
            self.first_stale = self.first_stale.min(self.node(task).place as usize);
            self.outdate(task);
        }
        if self.problem.is_plain { self.spread::<true>() } else { self.spread::<false>() }
    }

    fn spread<const PLAIN: bool>(&mut self) {
        let mut word = std::mem::replace(&mut self.first_stale, usize::MAX) / 64;
        while let Some(bits) = self.stale.get_mut(word) {
            if *bits == 0 {
                word += 1;
                continue;
            }
            let place = word * 64 + bits.trailing_zeros() as usize;
            *bits &= *bits - 1;
            if let Some(&task) = self.order.get(place) {
                self.update::<PLAIN>(task);
            }
        }
    }

    pub fn keep(&mut self) {
        self.kept = self.score;
        self.undo.clear();
        self.old_times.clear();
        self.old_order.clear();
    }

    pub fn take_back(&mut self) {
        while let Some((task, start, finish)) = self.old_times.pop() {
            let node = &mut self.nodes[task as usize];
            (node.start, node.finish) = (start, finish);
        }
        while let Some(undo) = self.undo.pop() {
            match undo {
                Undo::Seat { seat, ahead } => {
                    self.unlink(seat.task);
                    self.link(seat, ahead);
                }
                Undo::Order { from, length } => {
                    for (task, place) in self.old_order.drain(self.old_order.len() - length..).zip(from..) {
                        (self.order[place], self.nodes[task as usize].place) = (task, place as u32);
                    }
                }
            }
        }
        self.touched.clear();
        self.score = self.kept;
    }

    /// Sorts the order by time, which keeps neighbours on a line near each other in it.
    pub fn tidy(&mut self) {
        let nodes = &mut self.nodes;
        self.order.sort_by_key(|task| nodes[*task as usize].start);
        for (task, place) in self.order.iter().zip(0..) {
            nodes[*task as usize].place = place;
        }
    }

    /// When a task's order lets it start.
    #[inline]
    pub fn order_ready(&self, task: u32) -> Instant {
        let previous = self.node(self.node(task).previous);
        if self.problem.is_plain {
            return previous.finish;
        }
        previous.start.max(previous.finish + self.problem.tasks[task as usize].lag)
    }

    /// When its line does.
    #[inline]
    pub fn line_ready(&self, task: u32) -> Instant {
        let (problem, node) = (self.problem, self.node(task));
        let free = self.node(node.ahead).finish;
        if problem.is_plain {
            return free + problem.buffer;
        }
        problem.line_ready(
            &problem.lines[node.line as usize],
            (node.ahead < self.none).then_some((node.ahead, free)),
            task,
        )
    }

    #[inline(always)]
    fn time<const PLAIN: bool>(&self, task: u32) -> (Instant, Instant) {
        let node = self.node(task);
        if PLAIN {
            let free = self.node(node.ahead).finish + self.problem.buffer;
            let ready = node.release.max(self.node(node.previous).finish).max(free);
            return (ready, ready + node.work);
        }
        let ready = node.release.max(self.order_ready(task)).max(self.line_ready(task));
        self.problem.lines[node.line as usize].run(ready, node.work)
    }

    #[inline(always)]
    fn update<const PLAIN: bool>(&mut self, task: u32) {
        let (times, Node { start, finish, behind, next, counts, .. }) =
            (self.time::<PLAIN>(task), *self.node(task));
        if times == (start, finish) {
            return;
        }
        self.old_times.push((task, start, finish));
        if counts {
            self.count(task, times);
        }
        let node = &mut self.nodes[task as usize];
        (node.start, node.finish) = times;
        self.outdate(behind);
        self.outdate(next);
    }

    #[inline]
    fn outdate(&mut self, task: u32) {
        let place = self.node(task).place as usize;
        self.stale[place / 64] |= 1 << (place % 64);
    }

    /// Gives a task new times, and the score what that changes.
    fn count(&mut self, task: u32, times: (Instant, Instant)) {
        let index = self.problem.tasks[task as usize].job as usize;
        let job = &self.problem.jobs[index];
        if self.problem.per_move.is_none() && job.deadline == Instant::MAX {
            // The usual case: the last step of a new order with no deadline.
            let (was, is) = (self.node(task).finish, times.1);
            let (held, later) = (is - was, is.max(job.due) - was.max(job.due));
            self.score.cost +=
                Cost(job.hold.0 * i128::from(held.seconds()) + job.late.0 * i128::from(later.seconds()));
            return;
        }
        let ends = !job.ends_last || task + 1 == job.tasks.end;
        for sign in [-1, 1] {
            if ends {
                self.score.add(self.job_score(index), sign);
            }
            self.score.add(self.task_score(task), sign);
            let node = &mut self.nodes[task as usize];
            (node.start, node.finish) = times;
        }
    }

    #[inline]
    fn job_score(&self, index: usize) -> Score {
        let job = &self.problem.jobs[index];
        let finish = self.finish(job);
        Score { broken: i32::from(finish > self.limits[index]), ..Score::of(job, finish) }
    }

    #[inline]
    fn task_score(&self, task: u32) -> Score {
        let Some(cost) = self.problem.per_move.filter(|_| self.has_moved(task)) else {
            return Score::default();
        };
        let is_pinned = self.problem.tasks[task as usize].booked.is_some_and(|booked| booked.is_pinned);
        Score { broken: i32::from(is_pinned), cost, ..Score::default() }
    }
}
