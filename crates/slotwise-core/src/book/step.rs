//! A step as it was planned, and where settling put it.

use crate::{Duration, FamilyId, Instant, MachineId, OrderId, StepId};

/// One step as the planner typed it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    /// Its order.
    pub order: OrderId,
    /// Its machine.
    pub machine: MachineId,
    /// The planned start. The step never starts earlier.
    pub start: Instant,
    /// The planned working time.
    pub duration: Duration,
    /// The planned end, where one was typed. History keeps it, even if it lies outside the shifts.
    pub end: Option<Instant>,
    /// The overrun reported on it, which may be negative.
    pub extra: Duration,
    /// Its place in its order. It counts where every step of the order has one.
    pub number: Option<i64>,
    /// Whether no quote may move it.
    pub pinned: bool,
    /// Its changeover family.
    pub family: Option<FamilyId>,
    /// What the floor says of it, which overrules the clock.
    pub status: Option<Status>,
    /// The station that it must use, counted from zero.
    pub station: Option<u16>,
    /// Its lag (zero or less), in place of the one that the planned times imply.
    pub lag: Option<Duration>,
    /// Its place in its queue. It counts where every step of the machine has one.
    pub position: Option<u32>,
    /// Whether it is a piece of an interrupted step.
    pub part: Part,
}

impl Step {
    /// A step with nothing optional set.
    pub fn new(order: OrderId, machine: MachineId, start: Instant, duration: Duration) -> Self {
        Self {
            order,
            machine,
            start,
            duration,
            end: None,
            extra: Duration::ZERO,
            number: None,
            pinned: false,
            family: None,
            status: None,
            station: None,
            lag: None,
            position: None,
            part: Part::Whole,
        }
    }

    /// The working time that it takes: duration plus extra.
    pub fn work(&self) -> Duration {
        self.duration + self.extra
    }
}

/// What the floor says of a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
pub enum Status {
    /// It is history, and finished no later than now.
    Done,
    /// It keeps its start, and finishes no earlier than now.
    Running,
    /// It starts no earlier than now.
    Planned,
}

/// The piece of a step that a row stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
pub enum Part {
    /// All of it.
    #[default]
    Whole,
    /// The work done before an interruption. Once its end has come, it keeps its typed times.
    Paused,
    /// The resume time and the work left after an interruption.
    Rest,
}

/// How far a step has come at the book's `now`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    /// It is over, and stays as typed.
    History,
    /// It is over by its settled times.
    Finished,
    /// It has begun and not finished.
    Running,
    /// It has not begun, so a quote may move it.
    Waiting,
}

/// A settled step: all that a ripple reads, in one cache line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub start: Instant,
    pub finish: Instant,
    pub work: Duration,
    pub lag: Duration,
    pub order: OrderId,
    pub machine: MachineId,
    pub family: Option<FamilyId>,
    /// Its neighbours in its queue.
    pub ahead: Option<StepId>,
    pub behind: Option<StepId>,
    /// Its neighbours in its order.
    pub previous: Option<StepId>,
    pub next: Option<StepId>,
    pub station: u16,
    pub hold: Hold,
    /// Whether it is the rest of its previous step.
    pub resumes: bool,
}

/// What keeps a step where it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Hold {
    Free,
    Pinned,
    /// It waits for nothing: it is running by its status, or was paused.
    Fixed,
    History,
}

impl Node {
    /// Whether its times are facts, whatever is ahead of it.
    #[inline]
    pub fn is_fixed(&self) -> bool {
        matches!(self.hold, Hold::Fixed | Hold::History)
    }

    #[inline]
    pub fn has_begun(&self, now: Instant) -> bool {
        self.is_fixed() || self.start < now
    }
}
