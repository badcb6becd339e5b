//! Finds the provably cheapest place for a rush order in a production schedule.
#![warn(missing_docs)]

mod book;
mod calendar;
pub mod paper;
mod quote;
mod ripple;
mod settle;
mod units;

pub use book::{
    Book, BookBuilder, BookError, Changeover, FamilyId, Finding, LateOrder, Load, MachineId, MachineSettings,
    Obstacle, OrderId, Part, Progress, SettingsFault, Shift, Shop, Slow, Stations, Status, Step, StepFault,
    StepId, Terms,
};
pub use calendar::Calendar;
pub use quote::{
    Accepted, Alternative, AlternativeKind, Cause, Frontier, Interrupt, Interruption, Link, Moved, Outcome,
    PlacedStep, Placement, Quote, QuoteError, QuoteOptions, RushOption, RushOrder, RushStep, Slip,
};
pub use units::{Cost, Costs, Decimal, DecimalError, Duration, Instant, Period, Rates};

// Unit tests share the integration tests' generator, which names this crate.
#[cfg(test)]
extern crate self as slotwise_core;
#[cfg(test)]
#[path = "../tests/checker/mod.rs"]
mod checker;
