//! Rule 2: which steps are over, and stay as typed.

use super::walk::Walk;
use crate::book::Hold;
use crate::{Book, Calendar, Duration, Instant, Part, Status, Step};

/// Marks history, and the steps whose status or interruption fixes them, and gives the typed times.
pub(super) fn mark(book: &mut Book) {
    let (now, live) = (book.now, book.steady.is_some());
    let mut waits = Vec::with_capacity(book.steps.len());
    for (step, node) in book.steps.iter().zip(&mut book.nodes) {
        let calendar = &book.machines[step.machine].calendar;
        let mut over = false;
        if step.status == Some(Status::Done) {
            let latest = if live { Instant::MAX } else { now };
            node.finish = typed_finish(calendar, step).map_or(now, |finish| finish.min(latest));
            node.start = step.start.min(node.finish);
            waits.push(Some(0));
            continue;
        }
        if live {
            if step.part == Part::Paused || step.status == Some(Status::Running) {
                node.hold = Hold::Fixed;
                node.finish = typed_finish(calendar, step).unwrap_or(step.start);
            }
            waits.push(None);
            continue;
        }
        let ended =
            (step.start <= now).then(|| typed_finish(calendar, step)).flatten().filter(|end| *end <= now);
        if let Some(finish) = ended {
            node.finish = finish;
            if step.part == Part::Paused {
                node.hold = Hold::Fixed;
                // At the instant of the interruption it still holds its station.
                over = finish < now;
            } else {
                over = step.status.is_none() && !held_up(calendar, step, finish, now);
            }
        }
        if step.status == Some(Status::Running) {
            node.hold = Hold::Fixed;
            node.finish = ended.unwrap_or(now).max(node.start);
        }
        waits.push(over.then(|| u8::from(node.ahead.is_some()) + u8::from(node.previous.is_some())));
    }
    let mut walk = Walk::from_counts(waits);
    while let Some(step) = walk.next_ready() {
        book.nodes[step].hold = Hold::History;
        let node = &book.nodes[step];
        for after in [node.behind, node.next] {
            walk.release(after.filter(|after| book.steps[*after].status != Some(Status::Done)));
        }
    }
}

/// Start + duration + extra, by the working time that the plan knew of.
fn typed_finish(calendar: &Calendar, step: &Step) -> Option<Instant> {
    match step.end {
        Some(end) if step.extra >= Duration::ZERO => calendar.planned_finish(end, step.extra),
        _ => calendar.planned_finish(step.start, step.work()),
    }
}

/// Whether down or slow time inside a step's typed span keeps it going past `now`.
fn held_up(calendar: &Calendar, step: &Step, finish: Instant, now: Instant) -> bool {
    !calendar.is_round_the_clock()
        && calendar.work(step.start, finish) < calendar.planned_work(step.start, finish)
        && calendar.finish(step.start, step.work()).is_none_or(|finish| finish > now)
}
