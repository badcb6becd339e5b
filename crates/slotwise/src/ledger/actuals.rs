//! What a live book knows of how its steps really went.

use slotwise_core::{Actual, StepId};

use super::{Live, StepRow};
use crate::actuals::{self, Record, Timing};

impl Live {
    /// What each finished step was to take, and what it took.
    pub fn actuals(&self) -> Vec<Actual> {
        actuals::learn(&self.book, self.records())
    }

    /// How many finished steps have actual times.
    pub fn timed_steps(&self) -> usize {
        actuals::count_timed(&self.book, self.records())
    }

    pub fn record(&self, step: StepId) -> Record {
        let row = self.row(step);
        Record { step, status: row.status, extra: row.extra, timing: row.timing() }
    }

    fn records(&self) -> impl Iterator<Item = Record> + Clone {
        self.book.steps().map(|step| self.record(step))
    }
}

impl StepRow {
    /// The imported times, overruled by those that the floor reported.
    pub fn timing(&self) -> Timing {
        let imported = self.imported.as_deref().copied().unwrap_or_default();
        if self.actual_start.or(self.actual_finish).is_none() {
            return imported;
        }
        let start = self.actual_start.or(imported.start);
        Timing { start, finish: self.actual_finish, took: None, left_out: false, ..imported }
    }

    /// Whether it is over at times that are on record, so that it outlasts its row in the sheet.
    pub(super) fn is_on_record(&self) -> bool {
        let is_timed = |timing: Timing| timing.finish.is_some() || timing.took.is_some();
        self.actual_finish.is_some() || self.past.is_some() && is_timed(self.timing())
    }
}
