//! Quotes: the cheapest place for a rush order.

mod answer;
mod link;
mod rush;

pub use answer::{
    Alternative, AlternativeKind, Frontier, Interrupt, Moved, Outcome, PlacedStep, Placement, Quote, Slip,
};
pub use link::{Cause, Link};
pub use rush::{Interruption, QuoteError, QuoteOptions, RushOption, RushOrder, RushStep};
