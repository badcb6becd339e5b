//! A stopwatch for the benchmarks that print ratios.

use std::hint::black_box;
use std::time::{Duration, Instant};

/// The median seconds that one call takes, over at least five samples and half a second. Quick
/// calls are timed in batches, so that reading the clock adds nothing.
pub fn median_seconds<T>(mut call: impl FnMut() -> T) -> f64 {
    let mut time = |calls: u32| {
        let began = Instant::now();
        for _ in 0..calls {
            black_box(call());
        }
        began.elapsed()
    };
    let mut batch = 1;
    while time(batch) < Duration::from_micros(200) {
        batch *= 2;
    }
    let (began, mut samples) = (Instant::now(), Vec::new());
    while samples.len() < 5 || began.elapsed() < Duration::from_millis(500) {
        samples.push(time(batch));
    }
    samples.sort_unstable();
    samples[samples.len() / 2].as_secs_f64() / f64::from(batch)
}
