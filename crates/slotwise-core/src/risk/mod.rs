//! Risk: what becomes of a book when its steps take more or less time than planned.
//!
//! A path multiplies the work left in each step by a factor from `overruns`, and settles the book again.
//! `network` turns the book into a flat program for that, `sweep` runs it on a block of paths side by
//! side, and `sampler` spreads blocks over threads. `forecast`, `promise` and `buffers` are the questions.

mod buffers;
mod chance;
mod forecast;
mod hours;
mod lanes;
mod network;
mod overruns;
mod promise;
mod quantile;
mod sampler;
mod sweep;

use std::num::NonZeroU32;

pub use buffers::{BufferOptions, BufferTotal, Buffered};
pub use forecast::{Fragility, MachineFragility, OrderRisk, Risk, RiskOptions};
pub use overruns::{Actual, Factors, Overruns};
pub use promise::{Outlook, Promise, Prospect, Raised};

use crate::{Book, Decimal, StepId};

/// Which paths to take. The same ones give the same answer on any processor and any number of threads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sampling {
    /// How many. The default is 10,000.
    pub paths: NonZeroU32,
    /// Another seed gives other paths.
    pub seed: u64,
}

impl Default for Sampling {
    fn default() -> Self {
        Self { paths: NonZeroU32::MIN.saturating_add(9_999), seed: 0 }
    }
}

impl Sampling {
    /// The factor that a path, counted from zero, gives a step. The work left is multiplied by it, and
    /// rounded to a second.
    pub fn factor(&self, book: &Book, overruns: &Overruns, step: StepId, path: u32) -> f64 {
        let keys = (chance::block_key(self.seed, path.into()), chance::step_key(book, step));
        overruns.of(book.steps[step].machine).draw(keys.0, keys.1)[path as usize % lanes::LANES]
    }

    fn range(&self) -> (u64, u32) {
        (0, self.paths.get())
    }
}

/// The share of paths on which a date is to hold: above 0 and below 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Confidence(Decimal);

impl Confidence {
    /// Half of them.
    pub const P50: Self = Self(Decimal::small(500));
    /// Nine in ten.
    pub const P90: Self = Self(Decimal::small(900));

    /// `None` unless it is above 0 and below 1.
    pub fn new(share: Decimal) -> Option<Self> {
        (Decimal::ZERO < share && share < Decimal::ONE).then_some(Self(share))
    }

    /// As a share of 1.
    pub fn share(self) -> f64 {
        self.0.to_f64()
    }

    /// The rank of its quantile among so many values, counted from 1.
    fn rank(self, count: u32) -> u32 {
        (self.0.thousandths() * u64::from(count)).div_ceil(1000) as u32
    }
}
