//! The factors by which steps overrun: assumed, or learned from finished steps.

use crate::{Duration, MachineId};

/// What a finished step was to take and what it took, both in working time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Actual {
    /// Its machine.
    pub machine: MachineId,
    /// Its duration, without any extra.
    pub planned: Duration,
    /// What it really took.
    pub took: Duration,
}
