//! The use cases. The command line and any other front end are thin callers of these.

mod award;
mod buffers;
mod change;
mod error;
mod example;
mod import;
mod live;
mod overruns;
mod plan;
mod quote;
mod replan;
mod replay;
mod request;
mod review;
mod risk;
mod shelf;
#[cfg(test)]
mod tests;
mod write;

pub use buffers::{BufferRequest, Tuning};
pub use change::{Change, Edit, Outcome, State, Stop, Submission};
pub use error::DeskError;
pub use import::{Import, ReadColumn, Reading};
pub use live::{Desk, Offer, Setup};
pub use overruns::{Basis, Chance};
pub use plan::{Ended, Planned, Planning};
pub use quote::{Answer, AnswerError, Question, timer};
pub use replan::{Lateness, Proposal, Rearrangement, Repair, ReplanRequest};
pub use replay::{Comparison, Patience, Series, Subject};
pub use request::{Amount, Model, OptionRequest, QuoteRequest, RequestError, StepRequest, rates, time_limit};
pub use review::{Review, last_finish, machines_in_use};
pub use risk::{Assurance, Forecast, Promises};
