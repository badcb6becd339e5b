//! From the best arrangement to a settled book.

use super::layout::{Layout, Seat};
use super::problem::Problem;
use super::{Ending, PlanError};
use crate::{Book, Cost, Duration, Instant, OrderId, RushOrder, Step, StepId};

/// What a plan costs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PlanCosts {
    /// For each order, the time from its arrival to its finish, less its least work. In a repair,
    /// an order arrives now or at its release, with the work that it has left.
    pub hold: Cost,
    /// For each order, the time past its due date.
    pub late: Cost,
    /// For each step that a repair moves.
    pub moves: Cost,
}

impl PlanCosts {
    /// The sum of the parts.
    pub fn total(&self) -> Cost {
        self.hold + self.late + self.moves
    }
}

/// A plan from a list of orders.
#[derive(Clone, Debug)]
pub struct Plan {
    /// The book with the orders added, in the order given, each with its steps first to last.
    pub book: Book,
    /// Of those orders.
    pub costs: PlanCosts,
    /// The orders that finish after their deadlines.
    pub missed: Vec<OrderId>,
    /// Why the search ended.
    pub ending: Ending,
}

/// A repaired plan.
#[derive(Clone, Debug)]
pub struct Replan {
    /// The new book. Its steps, orders and machines have the ids that they had.
    pub book: Book,
    /// The steps that it moves, by new start. With none, no better plan was found.
    pub moved: Vec<Replanned>,
    /// Of the orders that are open, as the book was.
    pub before: PlanCosts,
    /// And as it would be.
    pub after: PlanCosts,
    /// Why the search ended.
    pub ending: Ending,
}

/// A step's new place on its machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Replanned {
    /// The step.
    pub step: StepId,
    /// Its station, counted from zero.
    pub station: u16,
    /// Its start.
    pub start: Instant,
    /// Its finish.
    pub finish: Instant,
}

pub(super) fn plan(
    problem: &Problem,
    orders: &[RushOrder],
    seats: &[Seat],
    ending: Ending,
) -> Result<Plan, PlanError> {
    let layout = Layout::new(problem, seats);
    let (mut builder, mut missed) = (problem.book.reopened(), Vec::new());
    for (asked, job) in orders.iter().zip(&problem.jobs) {
        let order = builder.order(&asked.name);
        *builder.terms_mut(order) = asked.terms;
        for ((task, step), number) in job.tasks.clone().zip(&asked.steps).zip(1..) {
            let node = layout.node(task);
            let step = Step {
                number: Some(number),
                family: step.family.as_deref().map(|name| builder.family(name)),
                lag: Some(Duration::ZERO),
                ..Step::new(order, problem.lines[node.line as usize].id, node.start, node.work)
            };
            builder.add(seated(&layout, task, step));
        }
        missed.extend((layout.finish(job) > job.deadline).then_some(order));
    }
    Ok(Plan { book: builder.settle(problem.book.now)?, costs: costs(&layout), missed, ending })
}

pub(super) fn replan(
    problem: &Problem,
    present: &[Seat],
    seats: &[Seat],
    ending: Ending,
) -> Result<Replan, PlanError> {
    let (layout, mut builder, mut moved) = (Layout::new(problem, seats), problem.book.reopened(), Vec::new());
    for (task, booked) in problem.tasks.iter().zip(0..).filter_map(|(it, task)| Some((task, it.booked?))) {
        let (node, step) = (layout.node(task), &mut builder.book.steps[booked.step]);
        *step = seated(
            &layout,
            task,
            Step { start: node.start, end: step.end.filter(|_| node.start == step.start), ..*step },
        );
        if layout.has_moved(task) {
            let station = problem.lines[node.line as usize].station;
            moved.push(Replanned { step: booked.step, station, start: node.start, finish: node.finish });
        }
    }
    moved.sort_by_key(|moved| (moved.start, moved.step));
    let (before, after) = (costs(&Layout::new(problem, present)), costs(&layout));
    Ok(Replan { book: builder.settle_like(problem.book)?, moved, before, after, ending })
}

/// A step with its station and its place in the queue, behind all that stays.
fn seated(layout: &Layout, task: u32, step: Step) -> Step {
    let node = layout.node(task);
    let line = &layout.problem.lines[node.line as usize];
    let position = layout.problem.book.steps.len() as u32 + 1 + node.place;
    Step {
        station: (line.machine.queues.len() > 1).then_some(line.station),
        position: Some(position),
        ..step
    }
}

fn costs(layout: &Layout) -> PlanCosts {
    let problem = layout.problem;
    let parts = problem.jobs.iter().map(|job| job.costs(layout.finish(job)));
    let (hold, late) = parts.fold(problem.settled, |sum, parts| (sum.0 + parts.0, sum.1 + parts.1));
    let moved = (0..layout.none).filter(|task| layout.has_moved(*task)).count();
    PlanCosts { hold, late, moves: Cost(problem.per_move.unwrap_or_default().0 * moved as i128) }
}
