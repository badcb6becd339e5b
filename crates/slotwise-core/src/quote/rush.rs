//! The question: a rush order, and the rules under which to place it.

use crate::{Duration, MachineId, Rates, Terms};

/// The new order to place. It arrives at the book's `now`, or at its release if that is later.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RushOrder {
    /// Its name.
    pub name: String,
    /// Its steps, first to last.
    pub steps: Vec<RushStep>,
    /// Its dates and weight.
    pub terms: Terms,
}

impl RushOrder {
    /// The most steps that a rush order can have.
    pub const MAX_STEPS: usize = 200;

    /// An order of one step on one machine, with default terms.
    pub fn single(name: &str, machine: MachineId, duration: Duration) -> Self {
        let step = RushStep { options: vec![RushOption { machine, duration }], family: None };
        Self { name: name.to_owned(), steps: vec![step], terms: Terms::default() }
    }
}

/// One step of a rush order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RushStep {
    /// The machines that can do it.
    pub options: Vec<RushOption>,
    /// Its changeover family, which a machine with changeovers needs.
    pub family: Option<String>,
}

/// A machine that can do a step, and how long it takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RushOption {
    /// The machine.
    pub machine: MachineId,
    /// The working time there, above zero.
    pub duration: Duration,
}

/// The rules of a quote.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct QuoteOptions {
    /// The prices.
    pub rates: Rates,
    /// Whether the first step may interrupt a running one.
    pub interruption: Interruption,
}

/// Where a running step may be interrupted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
pub enum Interruption {
    /// On the machines whose settings have a resume time.
    #[default]
    AsShop,
    /// On every machine, with this resume time.
    Resume(Duration),
    /// Nowhere.
    Never,
}

/// Why a rush order cannot be quoted or booked. Each message ends with the fix.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum QuoteError {
    /// It has no steps, or too many.
    #[error("the rush order has {0} steps; give it from 1 to {max}", max = RushOrder::MAX_STEPS)]
    StepCount(usize),
    /// The step of that index has no option.
    #[error("step {} of the rush order has no machine; name at least one", .0 + 1)]
    NoMachine(usize),
    /// The step of that index has a duration that cannot hold.
    #[error("step {} of the rush order must take more than no time, and at most 100 years; correct its duration", .0 + 1)]
    Duration(usize),
    /// The resume time cannot hold.
    #[error("the resume time is below zero or above 100 years; correct it")]
    Resume,
    /// A date of its terms cannot be held.
    #[error("a date of the rush order lies outside the years 1 to 9999; correct it")]
    OutOfRange,
    /// It may use the machine of that name, which has changeovers, and names no family.
    #[error("machine {0:?} has changeovers, and the rush order has no family; name its family")]
    NoFamily(String),
    /// It may use the machine of that name, which has no working time for it.
    #[error(
        "machine {0:?} never opens for long enough to do the rush order; give it shifts, or leave it out"
    )]
    NeverOpens(String),
    /// The book has an order of that name.
    #[error("the book already has an order {0:?}; give the rush order another name")]
    NameTaken(String),
    /// The placement does not fit this book and this rush order.
    #[error("the book has changed so that the placement no longer holds as quoted; quote again")]
    Stale,
}
