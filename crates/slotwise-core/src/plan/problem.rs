//! The steps to arrange, and all about them that the search cannot change.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::layout::{Arrangement, Seat};
use super::{PlanError, PlanOptions, ReplanOptions};
use crate::book::{Hold, Machine};
use crate::{
    Book, Cost, Duration, FamilyId, Instant, MachineId, OrderId, QuoteError, Rates, RushOrder, StepId, Terms,
};

pub(super) struct Problem<'a> {
    pub book: &'a Book,
    pub tasks: Vec<Task>,
    pub jobs: Vec<Job>,
    pub lines: Vec<Line<'a>>,
    pub choices: Vec<Choice>,
    pub buffer: Duration,
    /// The price of a moved step, in a repair.
    pub per_move: Option<Cost>,
    /// The hold and late parts of open orders that have no step left to move.
    pub settled: (Cost, Cost),
    /// No machine stops or changes over, and no step has a lag.
    pub is_plain: bool,
}

/// A step to arrange.
#[derive(Clone, Debug)]
pub(super) struct Task {
    pub job: u32,
    /// Whether it waits for the task before it in the list.
    pub follows: bool,
    pub lag: Duration,
    pub release: Instant,
    pub family: Option<FamilyId>,
    pub choices: Range<u32>,
    pub booked: Option<Booked>,
}

/// Where a step is before a repair.
#[derive(Clone, Copy, Debug)]
pub(super) struct Booked {
    pub step: StepId,
    pub line: u32,
    pub start: Instant,
    pub is_pinned: bool,
}

/// A machine that can do a task.
#[derive(Clone, Debug)]
pub(super) struct Choice {
    pub lines: Range<u32>,
    pub work: Duration,
}

/// An order with tasks.
#[derive(Clone, Debug)]
pub(super) struct Job {
    pub tasks: Range<u32>,
    /// What a second costs, while it waits and past its due date.
    pub hold: Cost,
    pub late: Cost,
    /// The finish from which hold counts.
    pub ideal: Instant,
    /// The end of time for none, as is the deadline.
    pub due: Instant,
    pub deadline: Instant,
    /// The finish of its steps that stay.
    pub floor: Instant,
    /// Its finish with the machines to itself.
    pub alone: Instant,
    /// Whether its last task is sure to finish last.
    pub ends_last: bool,
}

/// One station, or all of an unlimited machine.
pub(super) struct Line<'a> {
    pub id: MachineId,
    pub station: u16,
    pub machine: &'a Machine,
    /// The finish and family of the last step that stays.
    pub free: Instant,
    pub family: Option<FamilyId>,
    /// When the last of several running steps finishes.
    pub crowded_until: Instant,
    /// The task that it may already be changing over to.
    pub next: Option<u32>,
}

impl Job {
    fn new(tasks: Range<u32>, terms: &Terms, rates: &Rates, ideal: Instant) -> Self {
        Self {
            tasks,
            hold: Cost::hourly(rates.hold, terms.weight, Duration::SECOND),
            late: Cost::hourly(rates.late, terms.weight, Duration::SECOND),
            ideal,
            due: terms.due.unwrap_or(Instant::MAX),
            deadline: terms.deadline.unwrap_or(Instant::MAX),
            floor: Instant::MIN,
            alone: ideal,
            ends_last: true,
        }
    }

    /// Its hold and late parts.
    #[inline]
    pub fn costs(&self, finish: Instant) -> (Cost, Cost) {
        let over = |rate: Cost, from: Instant| Cost(rate.0 * i128::from((finish - from).or_zero().seconds()));
        (over(self.hold, self.ideal), over(self.late, self.due))
    }
}

impl<'a> Problem<'a> {
    fn new(book: &'a Book) -> Self {
        let (tasks, jobs, lines, choices) = Default::default();
        let settled = (Cost::ZERO, Cost::ZERO);
        Self {
            book,
            tasks,
            jobs,
            lines,
            choices,
            buffer: Duration::ZERO,
            per_move: None,
            settled,
            is_plain: true,
        }
    }

    pub fn of_orders(book: &'a Book, orders: &[RushOrder], options: &PlanOptions) -> Result<Self, PlanError> {
        if !options.buffer.is_work() {
            return Err(PlanError::Duration);
        }
        let mut problem = Self { buffer: options.buffer, ..Self::new(book) };
        let (mut lines, mut names) = (FxHashMap::default(), FxHashSet::default());
        for order in orders {
            let arrival = order.terms.arrival(book.now);
            let is_new = names.insert(&order.name) && book.order_named(&order.name).is_none();
            check(book, order, arrival, is_new)
                .map_err(|cause| PlanError::Order { order: order.name.clone(), cause })?;
            let (first, mut ideal) = (problem.tasks.len() as u32, arrival);
            for (index, step) in order.steps.iter().enumerate() {
                let from = problem.choices.len() as u32;
                for option in &step.options {
                    let add = || problem.add_lines(option.machine, orders.len(), |_| true);
                    let lines = lines.entry(option.machine).or_insert_with(add).clone();
                    problem.choices.push(Choice { lines, work: option.duration });
                }
                ideal = ideal + step.options.iter().map(|option| option.duration).min().unwrap_or_default();
                problem.tasks.push(Task {
                    job: problem.jobs.len() as u32,
                    follows: index > 0,
                    lag: Duration::ZERO,
                    release: arrival,
                    family: step.family.as_deref().and_then(|name| book.family_named(name)),
                    choices: from..problem.choices.len() as u32,
                    booked: None,
                });
            }
            problem.jobs.push(Job::new(
                first..problem.tasks.len() as u32,
                &order.terms,
                &options.rates,
                ideal,
            ));
        }
        Ok(problem.with_bounds())
    }

    /// With the arrangement that the book has.
    pub fn of_book(book: &'a Book, options: &ReplanOptions) -> Result<(Self, Arrangement), PlanError> {
        if !options.freeze.is_work() {
            return Err(PlanError::Duration);
        }
        let horizon = (book.now + options.freeze).min(Instant::MAX);
        let stays = |step: StepId| book.nodes[step].has_begun(horizon);
        let mut problem = Self { per_move: Some(Cost::each(options.rates.per_move, 1)), ..Self::new(book) };
        let lines: Vec<_> =
            book.machines().map(|machine| problem.add_lines(machine, usize::MAX, stays)).collect();
        for order in book.orders().filter(|order| book.order_finish(*order) > Some(book.now)) {
            problem.add_booked(order, &lines, horizon, &options.rates);
        }
        let present = problem.present();
        for seat in present.iter().rev() {
            problem.lines[seat.line as usize].next = Some(seat.task);
        }
        Ok((problem.with_bounds(), present))
    }

    /// A machine's lines, each behind the last of its steps that stays. No more idle stations are
    /// taken than `most`.
    fn add_lines(&mut self, id: MachineId, most: usize, stays: impl Fn(StepId) -> bool) -> Range<u32> {
        let (book, from) = (self.book, self.lines.len() as u32);
        let machine = &book.machines[id];
        let used =
            machine.queues.iter().rposition(|queue| !queue.steps.is_empty()).map_or(0, |last| last + 1);
        for (queue, station) in machine.queues.iter().zip(0..=u16::MAX).take(most.saturating_add(used)) {
            let last = queue.steps[queue.unlinked..].iter().rfind(|step| stays(**step));
            let last = last.filter(|_| !machine.is_unlimited()).map(|step| &book.nodes[*step]);
            // No step waits for the history of one of several stations, but it is still set up for that.
            let over = queue.steps[..queue.unlinked].last().map(|step| &book.nodes[*step]);
            let last = last.map(|node| (node.finish, node.family));
            let (free, family) = last
                .or(over.map(|node| (node.finish.min(book.now), node.family)))
                .unwrap_or((Instant::MIN, None));
            self.lines.push(Line {
                id,
                station,
                machine,
                free,
                family,
                crowded_until: queue.crowded_until.unwrap_or(Instant::MIN),
                next: None,
            });
            self.is_plain &= queue.crowded_until.is_none();
        }
        self.is_plain &= machine.calendar.is_round_the_clock() && machine.changeovers.is_empty();
        from..self.lines.len() as u32
    }

    fn add_booked(&mut self, order: OrderId, lines: &[Range<u32>], horizon: Instant, rates: &Rates) {
        let (book, first) = (self.book, self.tasks.len() as u32);
        let terms = &book.terms[order];
        let arrival = terms.arrival(book.now);
        let (mut floor, mut left, mut ends_last) = (Instant::MIN, Duration::ZERO, true);
        for step in book.chain(order) {
            let node = &book.nodes[step];
            if node.has_begun(horizon) {
                floor = floor.max(node.finish);
                if node.finish > book.now {
                    left += if node.start < book.now { book.work_left(step) } else { node.work };
                }
                continue;
            }
            let kept = node.previous.filter(|previous| book.nodes[*previous].has_begun(horizon));
            let handed_on = kept.map(|it| book.handed_on(it, (book.start(it), book.finish(it)), node.lag));
            let follows = node.previous.is_some() && kept.is_none();
            let lines = lines[node.machine.index()].clone();
            let line = lines.start + u32::from(node.station);
            // The rest of an interrupted step has begun.
            let is_pinned = node.hold == Hold::Pinned || node.resumes;
            let earliest = if is_pinned { node.start } else { horizon.max(arrival) };
            ends_last &= self.tasks.len() as u32 == first || (follows && node.lag == Duration::ZERO);
            self.is_plain &= !follows || node.lag == Duration::ZERO;
            left += (node.work + node.lag).or_zero();
            let choice = self.choices.len() as u32;
            self.choices
                .push(Choice { lines: if is_pinned { line..line + 1 } else { lines }, work: node.work });
            self.tasks.push(Task {
                job: self.jobs.len() as u32,
                follows,
                lag: node.lag,
                release: handed_on.map_or(earliest, |time| time.max(earliest)).min(node.start),
                family: node.family,
                choices: choice..choice + 1,
                booked: Some(Booked { step, line, start: node.start, is_pinned }),
            });
        }
        let job = Job {
            floor,
            ends_last,
            ..Job::new(first..self.tasks.len() as u32, terms, rates, arrival + left)
        };
        if job.tasks.is_empty() {
            let (hold, late) = job.costs(floor);
            self.settled = (self.settled.0 + hold, self.settled.1 + late);
        } else {
            self.jobs.push(job);
        }
    }

    /// The booked tasks in an order in which each comes after those that it waits for.
    fn present(&self) -> Arrangement {
        let nodes = &self.book.nodes;
        let booked = self.tasks.iter().zip(0..).filter_map(|(task, index)| Some((task.booked?.step, index)));
        let tasks: FxHashMap<StepId, u32> = booked.collect();
        let among =
            |steps: [Option<StepId>; 2]| steps.into_iter().flatten().filter_map(|step| tasks.get(&step));
        let node = |task: &Task| task.booked.map(|booked| &nodes[booked.step]);
        let count = |task| node(task).map_or(0, |node| among([node.ahead, node.previous]).count());
        let mut waits: Vec<usize> = self.tasks.iter().map(count).collect();
        let mut ready: Vec<u32> =
            (0..self.tasks.len() as u32).filter(|task| waits[*task as usize] == 0).collect();
        let mut seats = Vec::with_capacity(waits.len());
        while let Some(index) = ready.pop() {
            let Some(booked) = self.tasks[index as usize].booked else { continue };
            let node = &nodes[booked.step];
            seats.push(Seat { task: index, line: booked.line, work: node.work, is_anchored: true });
            for after in among([node.behind, node.next]) {
                waits[*after as usize] -= 1;
                ready.extend((waits[*after as usize] == 0).then_some(after));
            }
        }
        seats
    }

    /// Works out how soon each job could finish alone.
    fn with_bounds(mut self) -> Self {
        for index in 0..self.jobs.len() {
            let (mut before, mut alone) = ((Instant::MIN, Instant::MIN), self.jobs[index].floor);
            for task in self.jobs[index].tasks.clone().map(|task| &self.tasks[task as usize]) {
                let handed_on = if task.follows { before.0.max(before.1 + task.lag) } else { Instant::MIN };
                let times = self.choices_of(task).iter().map(|choice| {
                    let lines = &self.lines[choice.lines.start as usize..choice.lines.end as usize];
                    let free = lines.iter().map(|line| line.free).min().unwrap_or(Instant::MIN);
                    lines[0].run(task.release.max(handed_on).max(free), choice.work)
                });
                before = times.fold((Instant::MAX, Instant::MAX), |a, b| (a.0.min(b.0), a.1.min(b.1)));
                alone = alone.max(before.1);
            }
            self.jobs[index].alone = alone;
        }
        self
    }

    pub fn choices_of(&self, task: &Task) -> &[Choice] {
        &self.choices[task.choices.start as usize..task.choices.end as usize]
    }

    /// When a line can take `task`, behind a task that finishes at `free`, or with none, first.
    #[inline]
    pub fn line_ready(&self, line: &Line, ahead: Option<(u32, Instant)>, task: u32) -> Instant {
        let to = self.tasks[task as usize].family;
        let (free, from, buffer) = match ahead {
            Some((ahead, free)) => (free, self.tasks[ahead as usize].family, self.buffer),
            None if line.next == Some(task) => {
                let set = line.machine.set_up(line.free, line.family, to).unwrap_or(Instant::MAX);
                // It may keep its booked start, even where the book leaves no time to change over.
                let booked = self.tasks[task as usize].booked.map_or(set, |booked| booked.start);
                return set.min(booked).max(line.crowded_until);
            }
            // A changeover that was not planned begins no earlier than now.
            None => (line.free.max(self.book.now), line.family, Duration::ZERO),
        };
        let set = line.machine.calendar.finish(free, line.machine.changeover(from, to) + buffer);
        set.unwrap_or(Instant::MAX).max(line.crowded_until)
    }
}

impl Line<'_> {
    /// Work that would never end is put at the end of time, where settling the plan refuses it.
    #[inline]
    pub fn run(&self, ready: Instant, work: Duration) -> (Instant, Instant) {
        self.machine.calendar.run(ready, work).unwrap_or((Instant::MAX, Instant::MAX))
    }
}

fn check(book: &Book, order: &RushOrder, arrival: Instant, is_new: bool) -> Result<(), QuoteError> {
    if !is_new {
        return Err(QuoteError::NameTaken(order.name.clone()));
    } else if order.steps.is_empty() {
        return Err(QuoteError::StepCount(0));
    } else if !order.terms.in_range() {
        return Err(QuoteError::OutOfRange);
    }
    for (index, step) in order.steps.iter().enumerate() {
        if step.options.is_empty() {
            return Err(QuoteError::NoMachine(index));
        }
        for option in &step.options {
            if !option.duration.is_work() {
                return Err(QuoteError::Duration(index));
            } else if book.calendar(option.machine).run(arrival, option.duration).is_none() {
                return Err(QuoteError::NeverOpens(book.machine_name(option.machine).to_owned()));
            }
        }
    }
    Ok(())
}
