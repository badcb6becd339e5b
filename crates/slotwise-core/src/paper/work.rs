//! §2.6 and §2.7: how long an order takes, given when it starts.

use super::error::{Error, hours};

/// An order's fixed run time R, and its extra time Z as a function of when it starts.
#[derive(Debug, Clone, PartialEq)]
pub struct Work {
    run: f64,
    extra: Vec<(f64, f64)>,
}

impl Work {
    /// Work with no extra time.
    pub fn fixed(run: f64) -> Result<Self, Error> {
        Self::with_extra(run, Vec::new())
    }

    /// Work whose Z(t) runs in straight lines through the `(start, extra)` points, and is level
    /// before the first and after the last. One point gives a constant.
    ///
    /// Z may be negative, down to -R. It may not fall faster than time passes: a delay would then
    /// finish an order sooner, which (11) rules out.
    pub fn with_extra(run: f64, extra: Vec<(f64, f64)>) -> Result<Self, Error> {
        hours("a run time", run)?;
        for &(start, extra) in &extra {
            hours("the start of a point of extra time", start)?;
            hours("run time plus extra time", run + extra)?;
        }
        let overtakes =
            |pair: &[(f64, f64)]| pair[1].0 <= pair[0].0 || pair[1].0 + pair[1].1 < pair[0].0 + pair[0].1;
        match extra.windows(2).position(overtakes) {
            Some(before) => Err(Error::ExtraTime { point: before + 1 }),
            None => Ok(Self { run, extra }),
        }
    }

    /// R.
    pub fn run(&self) -> f64 {
        self.run
    }

    /// Z(`start`).
    pub fn extra(&self, start: f64) -> f64 {
        let (passed, ahead) = self.extra.split_at(self.extra.partition_point(|point| point.0 <= start));
        match (passed.last(), ahead.first()) {
            (Some(&(from, low)), Some(&(to, high))) => low + (high - low) * (start - from) / (to - from),
            (Some(&(_, level)), None) | (None, Some(&(_, level))) => level,
            (None, None) => 0.0,
        }
    }

    /// `start` + R + Z(`start`). It never falls as `start` grows.
    pub fn finish(&self, start: f64) -> f64 {
        start + self.run + self.extra(start)
    }

    /// The last start that finishes by `deadline`: the inverse of [`Work::finish`].
    pub(super) fn latest_start(&self, deadline: f64) -> f64 {
        let finish = |&(start, extra): &(f64, f64)| start + self.run + extra;
        let (in_time, late) =
            self.extra.split_at(self.extra.partition_point(|point| finish(point) <= deadline));
        match (in_time.last(), late.first()) {
            (Some(from), Some(to)) => {
                from.0 + (to.0 - from.0) * (deadline - finish(from)) / (finish(to) - finish(from))
            }
            (Some(&(_, level)), None) | (None, Some(&(_, level))) => deadline - self.run - level,
            (None, None) => deadline - self.run,
        }
    }
}
