//! A first plan, by repeated insertion: order after order, each step goes where it finishes first
//! without moving another. Several rules for which order goes next are tried, and the best kept.

use super::layout::{Arrangement, Score, Seat};
use super::problem::{Job, Problem};
use crate::{Duration, Instant};

/// How far from the end of a line a gap is looked for. The limit keeps the whole linear.
const REACH: usize = 48;

/// Gives the keys by which jobs are sorted.
type Rule<'a> = &'a dyn Fn(&Job) -> [f64; 2];

#[derive(Clone, Copy)]
struct Placed {
    seat: Seat,
    start: Instant,
    finish: Instant,
}

pub(super) fn first_plan(problem: &Problem) -> Arrangement {
    let mut inserter = Inserter::new(problem);
    inserter.run(&first_order(problem));
    inserter.arrangement()
}

/// The jobs, by the rule that inserts them best.
pub(super) fn first_order(problem: &Problem) -> Vec<usize> {
    let seconds = |time: Instant| (time - problem.book.now).seconds() as f64;
    let release = |job: &Job| problem.tasks[job.tasks.start as usize].release;
    // Smith's rule: the least work for its rate.
    let smith = |job: &Job| {
        (job.ideal - release(job)).seconds() as f64
            / (job.hold.0 + if job.due < Instant::MAX { job.late.0 } else { 0 }).max(1) as f64
    };
    let rules: [Rule; 4] = [
        &|job| [seconds(job.due.min(job.deadline)), smith(job)],
        &|job| [seconds(job.deadline), smith(job)],
        &|job| [seconds(job.deadline), seconds(job.due)],
        &|job| [seconds(release(job)), smith(job)],
    ];
    let mut tried: Vec<Vec<usize>> = Vec::new();
    for rule in rules {
        let keys: Vec<[f64; 2]> = problem.jobs.iter().map(rule).collect();
        let mut jobs: Vec<usize> = (0..keys.len()).collect();
        jobs.sort_by(|a, b| keys[*a][0].total_cmp(&keys[*b][0]).then(keys[*a][1].total_cmp(&keys[*b][1])));
        if !tried.contains(&jobs) {
            tried.push(jobs);
        }
    }
    let mut inserter = Inserter::new(problem);
    tried.into_iter().min_by_key(|jobs| inserter.run(jobs)).unwrap_or_default()
}

pub(super) struct Inserter<'a> {
    problem: &'a Problem<'a>,
    lines: Vec<Vec<Placed>>,
    /// In the order of insertion.
    all: Vec<Placed>,
}

impl<'a> Inserter<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Self {
        Self { problem, lines: vec![Vec::new(); problem.lines.len()], all: Vec::new() }
    }

    /// Inserts the jobs in that order into empty lines.
    pub fn run(&mut self, jobs: &[usize]) -> Score {
        self.lines.iter_mut().for_each(Vec::clear);
        self.all.clear();
        let mut score = Score::default();
        for job in jobs.iter().map(|job| &self.problem.jobs[*job]) {
            let finish = job.tasks.clone().fold(Instant::MIN, |ready, task| self.insert(task, ready));
            score.add(Score::of(job, finish), 1);
        }
        score
    }

    /// That of the last run.
    pub fn arrangement(&mut self) -> Arrangement {
        self.all.sort_by_key(|placed| (placed.start, placed.finish));
        self.all.iter().map(|placed| placed.seat).collect()
    }

    /// Gives the task's finish.
    fn insert(&mut self, task: u32, ready: Instant) -> Instant {
        let own = &self.problem.tasks[task as usize];
        let mut best: Option<(usize, Placed)> = None;
        for choice in self.problem.choices_of(own) {
            for line in choice.lines.clone() {
                let found = self.first_gap(
                    Seat { task, line, work: choice.work, is_anchored: false },
                    ready.max(own.release),
                );
                // Time on a slower machine is time that later orders lack.
                let price =
                    |placed: &Placed| placed.finish + Duration::from_seconds(placed.seat.work.seconds() / 2);
                best = best.filter(|best| price(&best.1) <= price(&found.1)).or(Some(found));
            }
        }
        let Some((place, placed)) = best else { return ready };
        if !self.problem.lines[placed.seat.line as usize].machine.is_unlimited() {
            self.lines[placed.seat.line as usize].insert(place, placed);
        }
        self.all.push(placed);
        placed.finish
    }

    fn first_gap(&self, seat: Seat, ready: Instant) -> (usize, Placed) {
        let (problem, queue) = (self.problem, &self.lines[seat.line as usize]);
        let line = &problem.lines[seat.line as usize];
        let near = queue.len().saturating_sub(REACH);
        let mut place = near + queue[near..].partition_point(|placed| placed.start < ready + seat.work);
        loop {
            let ahead = place.checked_sub(1).map(|ahead| (queue[ahead].seat.task, queue[ahead].finish));
            let behind = queue.get(place);
            let free = ahead.map_or(line.free, |(_, free)| free);
            if behind.is_none_or(|behind| free + seat.work <= behind.start) {
                let (start, finish) =
                    line.run(ready.max(problem.line_ready(line, ahead, seat.task)), seat.work);
                let fits = |behind: &Placed| {
                    start < behind.start
                        && problem.line_ready(line, Some((seat.task, finish)), behind.seat.task)
                            <= behind.start
                };
                if behind.is_none_or(fits) {
                    return (place, Placed { seat, start, finish });
                }
            }
            place += 1;
        }
    }
}
