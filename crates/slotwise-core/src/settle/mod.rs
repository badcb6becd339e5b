//! Settling: from the typed plan to the times that every quote starts from, the paper's (6).

mod history;
mod sequence;
mod stations;
mod walk;

use std::sync::OnceLock;

use crate::book::{Hold, Node, Order};
use crate::{Book, BookError, Duration, Instant, MachineId, Part, Stations, Status, StepId};
pub(crate) use sequence::lines;
use walk::Walk;

/// Fills a book's nodes, orders and queues from its typed steps.
pub(crate) fn settle(book: &mut Book) -> Result<(), BookError> {
    (book.places, book.has_accepted) = (OnceLock::new(), false);
    book.nodes = book.steps.iter().map(unsettled).collect();
    book.orders = vec![Order { first: None, finish: Instant::MIN }; book.terms.len()];
    sequence::link_chains(book);
    let lines = lines(book);
    for machine in book
        .machines()
        .filter(|machine| book.machines[*machine].stations == Stations::ONE)
        .collect::<Vec<_>>()
    {
        sequence::link(&mut book.nodes, lines.of(machine.index()).iter().copied());
    }
    history::mark(book);
    for machine in book.machines() {
        stations::link_planned(book, machine, lines.of(machine.index()));
    }
    time_all(book)?;
    for machine in book.machines() {
        stations::fill_queues(book, machine, lines.of(machine.index()));
    }
    for node in &book.nodes {
        let finish = &mut book.orders[node.order].finish;
        *finish = node.finish.max(*finish);
    }
    Ok(())
}

pub(crate) fn unsettled(step: &crate::Step) -> Node {
    Node {
        start: step.start,
        finish: step.start,
        work: step.work(),
        lag: Duration::ZERO,
        order: step.order,
        machine: step.machine,
        family: step.family,
        ahead: None,
        behind: None,
        previous: None,
        next: None,
        station: 0,
        hold: if step.pinned { Hold::Pinned } else { Hold::Free },
        resumes: false,
    }
}

/// Times every step that is not history, each after all that it waits for.
fn time_all(book: &mut Book) -> Result<(), BookError> {
    // The last step timed on each station of the machines that have several.
    let several =
        |machine: &crate::book::Machine| if machine.queues.len() > 1 { machine.queues.len() } else { 0 };
    let mut lasts: Vec<Vec<Option<StepId>>> =
        book.machines.iter().map(|machine| vec![None; several(machine)]).collect();
    // A fixed step is timed after a free one ahead of it only in a live book, where that one may be
    // long over and still no history.
    let live = book.steady.is_some();
    let mut walk = Walk::new(&book.nodes, |node| {
        let waits =
            |step: Option<StepId>| u8::from(step.is_some_and(|step| book.nodes[step].hold != Hold::History));
        match node.hold {
            Hold::History => None,
            Hold::Fixed => Some(waits(node.ahead.filter(|ahead| live || book.nodes[*ahead].is_fixed()))),
            Hold::Free | Hold::Pinned => Some(waits(node.ahead) + waits(node.previous)),
        }
    });
    while let Some(step) = walk.next_ready() {
        let Node { machine, behind, next, .. } = book.nodes[step];
        time_one(book, step, &mut lasts[machine]).ok_or_else(|| no_time(book, step, machine))?;
        let leads = live || book.nodes[step].is_fixed();
        walk.release(behind.filter(|behind| leads || !book.nodes[*behind].is_fixed()));
        walk.release(next.filter(|next| !book.nodes[*next].is_fixed()));
    }
    match walk.cycle(&book.nodes) {
        None => Ok(()),
        Some(steps) => {
            let name = |node: &Node| {
                (book.order_name(node.order).to_owned(), book.machine_name(node.machine).to_owned())
            };
            let names = steps.iter().map(|step| name(&book.nodes[*step])).collect();
            Err(BookError::Cycle { steps, names })
        }
    }
}

/// Rule 3. On a machine of several stations it also picks the station, and so the step ahead.
fn time_one(book: &mut Book, step: StepId, lasts: &mut [Option<StepId>]) -> Option<()> {
    let (typed, mut node) = (&book.steps[step], book.nodes[step]);
    let mut ready = typed.start;
    if !node.is_fixed() {
        ready = ready.max(book.terms[node.order].release.unwrap_or(ready));
        if typed.status == Some(Status::Planned) {
            ready = ready.max(book.now);
        }
        if let Some(previous) = node.previous {
            ready =
                ready.max(book.handed_on(previous, (book.start(previous), book.finish(previous)), node.lag));
        }
    }
    if !lasts.is_empty() {
        node.station = typed.station.unwrap_or_else(|| stations::choose(&book.nodes, lasts, ready));
        node.ahead = lasts[usize::from(node.station)].replace(step);
    }
    let machine = &book.machines[node.machine];
    let ahead = node.ahead.map(|ahead| &book.nodes[ahead]);
    let mut crowded_until = machine.queues[usize::from(node.station)].crowded_until;
    if !node.is_fixed() {
        if let Some(ahead) = ahead {
            ready = ready.max(machine.set_up(ahead.finish, ahead.family, node.family)?);
        }
        (node.start, node.finish) =
            machine.calendar.run(ready.max(crowded_until.unwrap_or(ready)), node.work)?;
    } else if typed.part != Part::Paused {
        node.finish = machine.calendar.finish(node.start, node.work)?.max(book.now);
        if let Some(ahead) = ahead.filter(|ahead| ahead.finish > book.now || crowded_until.is_some()) {
            crowded_until = crowded_until.max(Some(ahead.finish.max(node.finish)));
        }
    }
    book.machines[node.machine].queues[usize::from(node.station)].crowded_until = crowded_until;
    book.nodes[step] = node;
    Some(())
}

fn no_time(book: &Book, step: StepId, machine: MachineId) -> BookError {
    let order = book.order_name(book.nodes[step].order).to_owned();
    let opens = book.calendar(machine).next_open(book.steps[step].start).is_some();
    let machine = book.machine_name(machine).to_owned();
    if opens {
        BookError::TooLate { step, order, machine }
    } else {
        BookError::NeverOpens { step, order, machine }
    }
}
