//! The use cases. The command line and any other front end are thin callers of these.

mod award;
mod change;
mod error;
mod example;
mod import;
mod live;
mod plan;
mod quote;
mod replan;
mod replay;
mod request;
mod review;
mod shelf;
#[cfg(test)]
mod tests;
mod write;

pub use change::{Change, Edit, Outcome, State, Stop, Submission};
pub use error::DeskError;
pub use import::{Import, ReadColumn, Reading};
pub use live::{Desk, Offer, Setup};
pub use plan::{Ended, Planned, Planning};
pub use quote::{Answer, AnswerError, Question};
pub use replan::{Lateness, Rearrangement, Repair, ReplanRequest};
pub use replay::{Comparison, Patience, Series, Subject};
pub use request::{Amount, Model, OptionRequest, QuoteRequest, RequestError, StepRequest};
pub use review::{Review, last_finish, machines_in_use};
