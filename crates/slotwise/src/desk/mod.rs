//! The use cases. The command line and any other front end are thin callers of these.

mod quote;
mod request;
mod review;

pub use quote::{Answer, Question};
pub use request::{Amount, Model, OptionRequest, QuoteRequest, StepRequest};
pub use review::{Review, last_finish, machines_in_use};
