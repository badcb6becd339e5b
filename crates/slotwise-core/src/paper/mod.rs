//! The paper that Slotwise grew from, as printed: C. Thierer and U. Kiencke, "Scheduling Policy
//! for Orders Based on Event-Driven Perturbation Analysis".
//!
//! One machine, one-step orders, and time in hours. Numbers in brackets are the paper's equations.
//! Orders count from 0 here and from 1 there, and a slot is named by how many orders are ahead of
//! it, so slot `s` is the paper's S_{x-1} with x = `s` + 1, and order `s` is its O_x.
//!
//! [`quote`] and [`plan`] put this model to a [`Book`](crate::Book). The rest works on plain numbers:
//!
//! ```
//! use slotwise_core::paper::{Insertion, NewOrder, Order, Rates, Schedule, Tracking, Work};
//!
//! let mut orders = Vec::new();
//! for (begin, run) in [(0.0, 4.0), (5.0, 3.0), (8.0, 3.0), (13.0, 2.0)] {
//!     orders.push(Order { begin, work: Work::fixed(run)? });
//! }
//! let schedule = Schedule::new(orders)?;
//! let rush = NewOrder { arrival: 1.0, work: Work::fixed(2.0)?, deadline: None, resume: Some(0.5) };
//! let insertion = Insertion::new(&schedule, &rush, Rates::new(1.0, 2.0)?, Tracking::Frozen)?;
//!
//! let best = insertion.search().best.expect("there is no deadline to miss");
//! assert!(best.interrupts);
//! assert_eq!((best.start, best.cost.total()), (2.5, 6.75));
//! # Ok::<(), slotwise_core::paper::Error>(())
//! ```

mod error;
mod initial;
mod insertion;
mod plan;
mod quote;
mod schedule;
mod scope;
mod search;
mod work;

pub use error::{Error, Lack};
pub use initial::{InitialSchedule, KnownOrder, initial_schedule};
pub use insertion::{Candidate, CostTerms, Insertion, NewOrder, Rates};
pub use plan::plan;
pub use quote::quote;
pub use schedule::{Order, Schedule, Tracking};
pub use search::{Search, Stop};
pub use work::Work;

/// Times closer than this many hours (3.6 ms) are the same time: sums of hours are not exact.
const SAME_TIME: f64 = 1e-6;

/// (1): `value`, or zero if it is negative.
fn positive(value: f64) -> f64 {
    value.max(0.0)
}
