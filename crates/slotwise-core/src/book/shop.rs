//! The shop: what is true of the machines, whatever is planned on them.

use std::collections::BTreeSet;
use std::num::NonZeroU16;

use jiff::civil::{Time, Weekday};
use jiff::tz::TimeZone;

use crate::{Decimal, Duration, Period};

/// The plant's zone and its machines' settings.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shop {
    /// The zone whose wall clock the shifts follow.
    pub zone: TimeZone,
    /// The settings of every machine that `machines` does not name.
    pub defaults: MachineSettings,
    /// Machines with settings of their own. Each entry is complete: no default is merged in.
    pub machines: Vec<(String, MachineSettings)>,
}

impl Shop {
    /// A shop whose machines all work round the clock.
    pub fn new(zone: TimeZone) -> Self {
        Self { zone, defaults: MachineSettings::default(), machines: Vec::new() }
    }

    /// The settings that hold for the machine of that name.
    pub fn settings(&self, machine: &str) -> &MachineSettings {
        let own = self.machines.iter().find(|(name, _)| name == machine);
        own.map_or(&self.defaults, |(_, settings)| settings)
    }
}

/// When and how one machine works.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct MachineSettings {
    /// The weekly shifts. `None` is round the clock; an empty list never opens.
    pub shifts: Option<Vec<Shift>>,
    /// Planned closures.
    pub closed: Vec<Period>,
    /// Breakdowns, which the plan did not know of.
    pub down: Vec<Period>,
    /// Periods of reduced speed, which the plan did not know of.
    pub slow: Vec<Slow>,
    /// The working time needed to take up an interrupted step. With none, nothing is interrupted.
    pub resume: Option<Duration>,
    /// The working time between steps of two families. Unlisted pairs take none.
    pub changeovers: Vec<Changeover>,
    /// How many steps it can work on at once.
    pub stations: Stations,
}

impl MachineSettings {
    /// The families that its changeovers name.
    pub fn families(&self) -> BTreeSet<&str> {
        self.changeovers.iter().flat_map(|it| [it.from.as_str(), it.to.as_str()]).collect()
    }
}

/// One weekly shift, by the plant's wall clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shift {
    /// The day on which it starts.
    pub day: Weekday,
    /// Its start.
    pub from: Time,
    /// Its end: on the next day, unless it is after `from`.
    pub to: Time,
}

/// A period of work at a fraction of full speed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slow {
    /// When.
    pub period: Period,
    /// The fraction, from 0 to 1.
    pub speed: Decimal,
}

/// The working time that a machine needs between steps of two families.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Changeover {
    /// The family of the first step.
    pub from: String,
    /// The family of the second.
    pub to: String,
    /// The working time.
    pub takes: Duration,
}

/// How many steps a machine can work on at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stations {
    /// That many queues.
    Count(NonZeroU16),
    /// No queue at all.
    Unlimited,
}

impl Stations {
    /// One step at a time.
    pub const ONE: Self = Self::Count(NonZeroU16::MIN);
}

impl Default for Stations {
    fn default() -> Self {
        Self::ONE
    }
}
