//! Times, rates and costs, each an exact integer type of its own.

mod cost;
mod decimal;
mod time;

pub use cost::{Cost, Costs, Rates};
pub use decimal::{Decimal, DecimalError};
pub use time::{Duration, Instant, Period};
