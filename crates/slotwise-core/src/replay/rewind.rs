//! A book at another time: as it stood then, or before it had any order.

use std::sync::{Arc, OnceLock};

use crate::book::Names;
use crate::{Book, BookBuilder, BookError, Duration, Instant, Status, Step, StepId};

impl Book {
    /// The same plan settled at another time.
    ///
    /// A status says nothing of the time before the book's `now`. There the clock alone decides what
    /// has begun, and a [live](BookBuilder::settle_live) book takes its settled times as the plan.
    ///
    /// # Errors
    /// As [`BookBuilder::settle`].
    pub fn as_of(&self, now: Instant) -> Result<Book, BookError> {
        let (live, earlier) = (self.steady.is_some(), now < self.now);
        let planned = |step| match (earlier, live) {
            (false, _) => self.steps[step],
            (true, false) => Step { status: None, ..self.steps[step] },
            (true, true) => {
                let settled = Step { status: None, position: None, ..self.as_settled(step) };
                Step { duration: self.worked(step) - settled.extra, ..settled }
            }
        };
        let plan = BookBuilder::of(Book {
            order_names: self.order_names.clone(),
            terms: self.terms.clone(),
            steps: self.steps().map(planned).collect(),
            ..self.bare()
        });
        if live && !earlier { plan.settle_live(now) } else { plan.settle(now) }
    }

    /// A live book of the same machines, with no orders, at the beginning of time.
    pub(super) fn emptied(&self) -> Result<Book, BookError> {
        BookBuilder::of(self.bare()).settle_live(Instant::MIN)
    }

    /// A step's working time. For one that is done, a live book holds that in its start and finish.
    pub(super) fn worked(&self, step: StepId) -> Duration {
        let (typed, node) = (&self.steps[step], &self.nodes[step]);
        let reported = self.steady.is_some() && typed.status == Some(Status::Done);
        let took = reported.then(|| self.calendar(node.machine).work(node.start, node.finish));
        took.filter(|took| *took > Duration::ZERO).unwrap_or(typed.work())
    }

    /// The machines and families alone, not settled.
    fn bare(&self) -> Book {
        Book {
            now: self.now,
            steady: None,
            has_accepted: false,
            shop: Arc::clone(&self.shop),
            machine_names: self.machine_names.clone(),
            order_names: Names::default(),
            family_names: self.family_names.clone(),
            machines: self.machines.clone(),
            terms: Vec::new(),
            orders: Vec::new(),
            steps: Vec::new(),
            nodes: Vec::new(),
            places: OnceLock::new(),
        }
    }
}
