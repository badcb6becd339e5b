//! An exact quantile of a stream of paths, without keeping them.
//!
//! Paths come in random order, so those seen so far say closely where the quantile of all will lie.
//! Only the values in a window around that place are kept, and the rest are counted (after Munro and
//! Paterson). The window holds a number of values that grows with the root of the paths.

use super::Confidence;

/// The half width of the window, in standard deviations of the quantile's rank. Fewer than one
/// quantile in 100,000 escapes it.
pub(super) const USUAL_WIDTH: f64 = 5.0;

/// How many values are best added at a time.
pub(super) const BATCH: usize = 256;

#[derive(Clone, Debug)]
pub(super) struct Quantile {
    level: Confidence,
    low: i32,
    high: i32,
    /// How many values were below `low`, at most `low`, and at most `high`.
    below: u32,
    up_to_low: u32,
    up_to_high: u32,
    /// The values strictly between the two.
    inside: Vec<i32>,
    /// The length of `inside` at which the window is narrowed again.
    limit: usize,
}

impl Quantile {
    pub fn new(level: Confidence) -> Self {
        let (low, high, inside) = (i32::MIN, i32::MAX, Vec::new());
        Self { level, low, high, below: 0, up_to_low: 0, up_to_high: 0, inside, limit: BATCH }
    }

    /// Takes up to a [`BATCH`] of values. No loop has a branch that depends on them.
    #[inline(always)]
    pub fn add(&mut self, values: &[i32], room: &mut [i32; BATCH]) {
        let (low, high) = (self.low, self.high);
        self.below += count(values, |value| value < low);
        self.up_to_low += count(values, |value| value <= low);
        self.up_to_high += count(values, |value| value <= high);
        let (between, mut kept) = (high.abs_diff(low).saturating_sub(1), 0);
        for &value in values {
            room[kept % BATCH] = value;
            kept += usize::from((value.wrapping_sub(low).wrapping_sub(1) as u32) < between);
        }
        self.inside.extend_from_slice(&room[..kept]);
    }

    /// Drops what is unlikely to be needed, when `seen` of `all` values have come.
    #[inline]
    pub fn narrow(&mut self, seen: u32, all: u32, width: f64) {
        if self.inside.len() < self.limit {
            return;
        }
        let (share, seen) = (self.level.share(), f64::from(seen));
        let variance = seen * share * (1.0 - share) * (1.0 - seen / f64::from(all));
        // The added part covers the skew of levels near 0 and 1.
        let (middle, reach) = (seen * share, width * variance.sqrt() + width * width / 4.0);
        let low = self.value((middle - reach) as u32).unwrap_or(self.low);
        let high = self.value((middle + reach) as u32 + 1).unwrap_or(self.high);
        (self.below, self.up_to_low, self.up_to_high) = (
            if low == self.low { self.below } else { self.up_to(low - 1) },
            self.up_to(low),
            self.up_to(high),
        );
        let mut kept = 0;
        for at in 0..self.inside.len() {
            let value = self.inside[at];
            self.inside[kept] = value;
            kept += usize::from((low < value) & (value < high));
        }
        self.inside.truncate(kept);
        (self.low, self.high, self.limit) = (low, high, kept * 2 + BATCH / 8);
    }

    /// The quantile of `seen` values, or `None` if it has escaped the window.
    pub fn of(&mut self, seen: u32) -> Option<i32> {
        self.value(self.level.rank(seen))
    }

    /// The value of that rank, counted from 1, if the window has it.
    fn value(&mut self, rank: u32) -> Option<i32> {
        if rank <= self.below || rank > self.up_to_high {
            return None;
        }
        Some(match rank.checked_sub(self.up_to_low + 1).map(|index| index as usize) {
            None => self.low,
            Some(index) if index < self.inside.len() => *self.inside.select_nth_unstable(index).1,
            Some(_) => self.high,
        })
    }

    /// How many values were at most one that lies in the window.
    fn up_to(&self, bound: i32) -> u32 {
        if bound == self.high {
            return self.up_to_high;
        }
        self.up_to_low + count(&self.inside, |value| value <= bound)
    }
}

#[inline(always)]
pub(super) fn count(values: &[i32], holds: impl Fn(i32) -> bool) -> u32 {
    values.iter().map(|value| u32::from(holds(*value))).sum()
}

#[cfg(test)]
mod tests {
    use rand::rngs::StdRng;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::Decimal;

    /// What the stream gives, what sorting gives, and the most values that were ever kept.
    fn both(seed: u64, count: usize, width: f64) -> (Option<i32>, i32, usize) {
        let mut rng = StdRng::seed_from_u64(seed);
        let range = [1, 3, 50, 1_000_000][seed as usize % 4];
        let mut values: Vec<i32> =
            (0..count).map(|_| rng.random_range(-range..range).max(-range / 2)).collect();
        let level = Confidence(Decimal::small([1, 100, 500, 900, 999][seed as usize % 5]));
        let (mut quantile, mut seen, mut kept) = (Quantile::new(level), 0, 0);
        for chunk in values.chunks(BATCH) {
            seen += chunk.len() as u32;
            quantile.add(chunk, &mut [0; BATCH]);
            kept = quantile.inside.len().max(kept);
            quantile.narrow(seen, count as u32, width);
        }
        values.sort_unstable();
        (quantile.of(seen), values[level.rank(seen) as usize - 1], kept)
    }

    #[test]
    fn is_that_of_the_sorted_values_and_keeps_few() {
        for (seed, count) in (0..200).zip([1, 33, 10_000].into_iter().cycle()) {
            let (streamed, sorted, kept) = both(seed, count, USUAL_WIDTH);
            assert_eq!(streamed, Some(sorted), "seed {seed}");
            assert!(kept < 800, "seed {seed} kept {kept}");
        }
    }

    #[test]
    fn one_that_escapes_is_never_given_wrongly() {
        let results: Vec<_> = (0..200).map(|seed| both(seed, 20_000, 0.1)).collect();
        assert!(results.iter().all(|(streamed, sorted, _)| streamed.is_none_or(|it| it == *sorted)));
        assert!(results.iter().any(|(streamed, ..)| streamed.is_none()));
    }
}
