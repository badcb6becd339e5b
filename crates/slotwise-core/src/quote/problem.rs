//! A rush order checked against a book, and the slots that its steps can take.

use crate::book::{Hold, Queue};
use crate::ripple::Caps;
use crate::{
    Book, Cost, Duration, FamilyId, Instant, Interruption, MachineId, QuoteError, QuoteOptions, Rates,
    RushOption, RushOrder, StepId,
};

/// A place for one rush step: a gap in a queue.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Slot {
    pub machine: MachineId,
    pub station: u16,
    pub duration: Duration,
    /// The index in the queue of the booked step behind it.
    pub position: u32,
    /// The resume time, if it cuts into the step ahead.
    pub interrupts: Option<Duration>,
}

impl Slot {
    pub fn at(self, position: usize) -> Self {
        Self { position: position as u32, interrupts: None, ..self }
    }

    pub fn shares_gap(&self, other: &Self) -> bool {
        (self.machine, self.station, self.position) == (other.machine, other.station, other.position)
    }
}

#[derive(Debug)]
pub(crate) struct Problem<'a> {
    pub book: &'a Book,
    pub rush: &'a RushOrder,
    pub options: QuoteOptions,
    pub arrival: Instant,
    /// The sum of each step's shortest duration.
    shortest: Duration,
    families: Vec<Option<FamilyId>>,
    /// The machines on which going through rush steps can be quicker than a direct changeover,
    /// each with a time that no such detour is shorter than.
    pub shortcuts: Caps,
}

impl<'a> Problem<'a> {
    pub fn new(book: &'a Book, rush: &'a RushOrder, options: &QuoteOptions) -> Result<Self, QuoteError> {
        let arrival = rush.terms.arrival(book.now);
        check(book, rush, options, arrival)?;
        let shortest = rush
            .steps
            .iter()
            .filter_map(|step| step.options.iter().map(|option| option.duration).min())
            .sum();
        let families = rush.steps.iter().map(|step| book.family_named(step.family.as_deref()?)).collect();
        let mut problem =
            Self { book, rush, options: *options, arrival, shortest, families, shortcuts: Caps::default() };
        if rush.steps.len() > 1 {
            let machines = rush.steps.iter().flat_map(|step| &step.options).map(|option| option.machine);
            problem.shortcuts =
                machines.filter_map(|machine| Some((machine, problem.shortcut(machine)?))).collect();
        }
        Ok(problem)
    }

    pub fn len(&self) -> usize {
        self.rush.steps.len()
    }

    pub fn family(&self, index: usize) -> Option<FamilyId> {
        self.families[index]
    }

    /// Whether placing a further step can only add to the ripple.
    pub fn is_monotone(&self) -> bool {
        self.shortcuts.is_empty()
    }

    /// The rush order's hold and late parts, if it finishes at `finish`.
    #[inline]
    pub fn own_costs(&self, rates: &Rates, finish: Instant) -> (Cost, Cost) {
        let terms = &self.rush.terms;
        let hold = Cost::hourly(rates.hold, terms.weight, finish - self.arrival - self.shortest);
        (hold, Cost::hourly(rates.late, terms.weight, terms.past_due(finish)))
    }

    /// The finish of the steps from `index` on, if they are ready at `ready` and wait for no queue.
    pub fn soonest(&self, index: usize, ready: Instant) -> Option<Instant> {
        self.rush.steps[index..].iter().try_fold(ready, |ready, step| {
            let finish = |option: &RushOption| self.book.calendar(option.machine).run(ready, option.duration);
            step.options.iter().filter_map(finish).map(|(_, finish)| finish).min()
        })
    }

    /// For each step, the latest finish that still lets the order finish by `finish`.
    pub fn latest_finishes(&self, finish: Instant) -> Vec<Instant> {
        let mut latest = vec![finish; self.len()];
        for index in (1..self.len()).rev() {
            let start = |option: &RushOption| {
                self.book.calendar(option.machine).latest_start(latest[index], option.duration)
            };
            latest[index - 1] =
                self.rush.steps[index].options.iter().filter_map(start).max().unwrap_or(Instant::MIN);
        }
        latest
    }

    /// The first slot of each queue that step `index` can join. Of stations that have nothing to
    /// tell them apart, only as many are given as the order could use.
    pub fn fronts(&self, index: usize) -> impl Iterator<Item = Slot> {
        self.rush.steps[index].options.iter().flat_map(move |&RushOption { machine, duration }| {
            let equipment = &self.book.machines[machine];
            let mut empty = 0;
            equipment.queues.iter().zip(0..=u16::MAX).filter_map(move |(queue, station)| {
                let is_empty = queue.steps.len() == queue.unlinked;
                empty += usize::from(is_empty);
                let position = if equipment.is_unlimited() { queue.steps.len() } else { queue.begun } as u32;
                (!is_empty || empty <= self.len()).then_some(Slot {
                    machine,
                    station,
                    duration,
                    position,
                    interrupts: None,
                })
            })
        })
    }

    pub fn queue(&self, slot: &Slot) -> &'a Queue {
        &self.book.machines[slot.machine].queues[usize::from(slot.station)]
    }

    /// The booked steps ahead of a slot and behind it.
    #[inline]
    pub fn neighbours(&self, slot: &Slot) -> (Option<StepId>, Option<StepId>) {
        if self.book.machines[slot.machine].is_unlimited() {
            return (None, None);
        }
        let (queue, position) = (self.queue(slot), slot.position as usize);
        (queue.ahead_of(position), queue.steps.get(position).copied())
    }

    /// The first position from `front` on whose booked step is not over by `time`.
    pub fn position_at(&self, front: &Slot, time: Instant) -> usize {
        let first = front.position as usize;
        first + self.queue(front).times[first..].partition_point(|(_, finish)| *finish <= time)
    }

    /// The slot that interrupts the step running at the front of a queue, where that is allowed.
    pub fn interruption(&self, front: &Slot) -> Option<Slot> {
        let book = self.book;
        let resume = match self.options.interruption {
            Interruption::AsShop => book.machines[front.machine].resume?,
            Interruption::Resume(resume) => resume,
            Interruption::Never => return None,
        };
        let running = self.neighbours(front).0?;
        let node = &book.nodes[running];
        let mut later = std::iter::successors(node.next, |step| book.nodes[*step].next);
        let allowed = self.arrival == book.now
            && node.start < book.now
            && book.now < node.finish
            && !book.steps[running].pinned
            && node.hold != Hold::History
            && self.queue(front).crowded_until.is_none()
            && !later.any(|step| book.nodes[step].has_begun(book.now));
        allowed.then_some(Slot { interrupts: Some(resume), ..*front })
    }

    fn shortcut(&self, machine: MachineId) -> Option<Duration> {
        let equipment = &self.book.machines[machine];
        let visits = || {
            self.rush.steps.iter().zip(&self.families).flat_map(move |(step, family)| {
                step.options
                    .iter()
                    .filter(move |option| option.machine == machine)
                    .map(|option| (*family, option.duration))
            })
        };
        let beaten = equipment.changeovers.iter().any(|(&(from, to), &takes)| {
            let enter =
                visits().map(|(family, duration)| equipment.changeover(Some(from), family) + duration).min();
            let leave = visits().map(|(family, _)| equipment.changeover(family, Some(to))).min();
            enter.zip(leave).is_some_and(|(enter, leave)| enter + leave < takes)
        });
        visits().map(|(_, duration)| duration).min().filter(|_| beaten)
    }
}

fn check(book: &Book, rush: &RushOrder, options: &QuoteOptions, arrival: Instant) -> Result<(), QuoteError> {
    if !(1..=RushOrder::MAX_STEPS).contains(&rush.steps.len()) {
        return Err(QuoteError::StepCount(rush.steps.len()));
    }
    if !rush.terms.in_range() {
        return Err(QuoteError::OutOfRange);
    }
    if matches!(options.interruption, Interruption::Resume(resume) if !resume.is_work()) {
        return Err(QuoteError::Resume);
    }
    for (index, step) in rush.steps.iter().enumerate() {
        if step.options.is_empty() {
            return Err(QuoteError::NoMachine(index));
        }
        for option in &step.options {
            let machine = &book.machines[option.machine];
            let name = || book.machine_name(option.machine).to_owned();
            if option.duration == Duration::ZERO || !option.duration.is_work() {
                return Err(QuoteError::Duration(index));
            } else if step.family.is_none() && !machine.changeovers.is_empty() {
                return Err(QuoteError::NoFamily(name()));
            } else if machine.calendar.run(arrival, option.duration).is_none() {
                return Err(QuoteError::NeverOpens(name()));
            }
        }
    }
    Ok(())
}
