//! Stochastic gradient descent on the buffers: Adam, projected onto what the total allows.

use std::f64::consts::PI;

use super::BufferOptions;
use super::layout::Layout;
use crate::risk::network::Network;
use crate::risk::sampler::Sampler;
use crate::{Duration, Watch};

const ROUNDS: u32 = 1000;
const PATHS_A_ROUND: u32 = 64;
/// The first path to tune on, beyond any that a result is judged on.
const FIRST_PATH: u64 = 1 << 32;
/// The first stride, as a share of a usual overrun.
const STRIDE: f64 = 0.5;
/// Over how many usual overruns a night is smoothed out, in the first round and in the last.
const BLUR: (f64, f64) = (4.5, 0.5);
/// How much of the running means of the slope, and of its square, a round keeps.
const KEPT: (f64, f64) = (0.8, 0.98);
/// Under a time limit, the pace is set by the clock only after this share of it. Before that, one slow
/// round would change a result that has time to spare.
const GRACE: f64 = 0.1;

/// The seconds of buffer for each task, and whether every round was run.
pub(super) fn run(
    network: &mut Network,
    layout: &mut Layout,
    options: &BufferOptions,
    most: Option<Duration>,
    watch: &dyn Watch,
) -> (Vec<f64>, bool) {
    let seconds = |buffers: Vec<Duration>| buffers.iter().map(|it| it.seconds() as f64).collect::<Vec<_>>();
    let (mut buffers, most) = (seconds(layout.buffers(network)), most.map(|it| it.seconds() as f64));
    let count = buffers.len();
    let (mut slopes, mut means, mut reaches) = (vec![0.0; count], vec![(0.0, 0.0); count], vec![1.0; count]);
    fit(&mut buffers, &reaches, most);
    let (usual, pull) = (usual_overrun(network), options.rates.per_move.to_f64());
    // Slopes far below the prices are noise, and are not scaled up to a full stride.
    let faint =
        network.ends.iter().map(|end| end.delay).sum::<f64>() / network.ends.len().max(1) as f64 / 20.0
            + 1e-9;
    let mut sampler = Sampler::new(network, options.sampling.seed, PATHS_A_ROUND, true);
    let mut is_complete = true;
    for round in 0..ROUNDS {
        let (by_rounds, by_clock) =
            (f64::from(round) / f64::from(ROUNDS), (watch.used() - GRACE) / (1.0 - GRACE));
        is_complete &= by_clock <= by_rounds;
        let progress = by_rounds.max(by_clock);
        if progress >= 1.0 {
            break;
        }
        layout.set(network, &buffers);
        let paths = (FIRST_PATH + u64::from(round * PATHS_A_ROUND), PATHS_A_ROUND);
        let heat = (1.0 + libm::cos(PI * progress)) / 2.0;
        let stride = STRIDE * usual * heat;
        let blur = Duration::from_seconds((usual * (BLUR.1 + (BLUR.0 - BLUR.1) * heat)) as i64);
        layout.slopes(network, &sampler.run(network, paths, &[], &|| false), pull, blur, &mut slopes);
        let seen = [KEPT.0, KEPT.1].map(|kept| 1.0 - libm::pow(kept, f64::from(round + 1)));
        for task in (0..count).filter(|task| layout.can_move(*task)) {
            let ((mean, square), slope) = (&mut means[task], slopes[task]);
            *mean = KEPT.0 * *mean + (1.0 - KEPT.0) * slope;
            *square = KEPT.1 * *square + (1.0 - KEPT.1) * slope * slope;
            reaches[task] = stride / ((*square / seen[1]).sqrt() + faint);
            let change = -reaches[task] * *mean / seen[0];
            buffers[task] += if layout.is_at_limit(task) { change.min(0.0) } else { change };
        }
        fit(&mut buffers, &reaches, most);
    }
    (buffers, is_complete)
}

/// The seconds by which a step commonly differs from its plan.
fn usual_overrun(network: &Network) -> f64 {
    let off = network.tasks.iter().map(|task| {
        let [low, high] = [0.05, 0.95].map(|share| (task.factors.quantile(share) - 1.0).abs());
        task.work * low.max(high) / 2.0
    });
    (off.sum::<f64>() / network.tasks.len().max(1) as f64).max(60.0)
}

/// The nearest buffers that are not below zero and add up to at most `most`. Each gives up a share in
/// proportion to its reach, which is the same as putting one price on an hour of any buffer.
fn fit(buffers: &mut [f64], reaches: &[f64], most: Option<f64>) {
    let mut price = 0.0;
    // Newton's method, on a sum that is convex and linear by pieces.
    while let Some(most) = most {
        let left = buffers.iter().zip(reaches).map(|(buffer, reach)| (buffer - price * reach, reach));
        let (sum, rate) =
            left.filter(|(left, _)| *left > 0.0).fold((0.0, 0.0), |sum, it| (sum.0 + it.0, sum.1 + it.1));
        let next = price + (sum - most) / rate;
        if sum <= most + 0.5 || next <= price {
            break;
        }
        price = next;
    }
    for (buffer, reach) in buffers.iter_mut().zip(reaches) {
        *buffer = (*buffer - price * reach).max(0.0);
    }
}
