//! How often P90 holds on fresh paths, and how near gradients are to finite differences.

use std::f64::consts::TAU;

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use slotwise_core::{Book, Overruns, Risk, RiskOptions, Sampling, StepId};

use crate::single::Single;
use crate::{book, hours, spread};

const FRESH: usize = 10_000;

fn risk(book: &Book, overruns: &Overruns) -> Risk {
    book.risk(overruns, &RiskOptions { fragility: true, ..RiskOptions::default() }, &|| false)
}

pub fn run() {
    println!(
        "| Machines work | Spread | Orders | P90 held: least | mean | most |\n|---|---|---|---|---|---|"
    );
    for (has_shifts, sigma) in
        [false, true].into_iter().flat_map(|it| [50, 300, 1000].map(|sigma| (it, sigma)))
    {
        let held = held(&book(1000, has_shifts), sigma);
        let (least, most) = held.iter().fold((100.0, 0.0), |(least, most), it| (it.min(least), it.max(most)));
        let (mean, sigma) = (held.iter().sum::<f64>() / held.len() as f64, sigma as f64 / 1000.0);
        println!(
            "| {} | {sigma} | {} | {least:.1}% | {mean:.1}% | {most:.1}% |",
            hours(has_shifts),
            held.len()
        );
    }
    println!(
        "\n| Machines work | More work | Mean difference | Mean gradient | Mean error | Worst error |\n|---|---|---|---|---|---|"
    );
    for (has_shifts, seconds) in
        [(false, 1.0), (false, 600.0), (false, 3600.0), (true, 600.0), (true, 3600.0)]
    {
        let pairs = differences(&book(100, has_shifts), seconds);
        let mean = |part: fn(&(f64, f64)) -> f64| pairs.iter().map(part).sum::<f64>() / pairs.len() as f64;
        let (gradient, difference) = (mean(|it| it.0), mean(|it| it.1));
        let error = 100.0 * mean(|it| (it.0 - it.1).abs()) / difference;
        let worst = 100.0 * pairs.iter().map(|it| (it.0 - it.1).abs()).fold(0.0, f64::max) / difference;
        println!(
            "| {} | {seconds} s | {difference:.3} | {gradient:.3} | {error:.2}% | {worst:.2}% |",
            hours(has_shifts)
        );
    }
}

/// For each order, the percentage of fresh paths on which its P90 holds.
fn held(book: &Book, sigma: u64) -> Vec<f64> {
    let (orders, mut single) = (risk(book, &spread(sigma)).orders, Single::new(book));
    let (mut rng, mut held) = (StdRng::seed_from_u64(sigma), vec![0.0; orders.len()]);
    let mut normal = || (-2.0 * (1.0 - rng.random::<f64>()).ln()).sqrt() * (TAU * rng.random::<f64>()).cos();
    for _ in 0..FRESH {
        let finishes = single.settle(|_, work| work * (normal() * sigma as f64 / 1000.0).exp());
        for ((held, order), finish) in held.iter_mut().zip(&orders).zip(finishes) {
            *held += f64::from(finish <= order.p90) * 100.0 / FRESH as f64;
        }
    }
    held
}

/// For each step, its gradient and the cost an hour of so many `seconds` more, on the same paths.
fn differences(book: &Book, seconds: f64) -> Vec<(f64, f64)> {
    let (overruns, sampling, mut single) = (spread(300), Sampling::default(), Single::new(book));
    let path = |path| book.steps().map(|step| sampling.factor(book, &overruns, step, path)).collect();
    let paths: Vec<Vec<f64>> = (0..sampling.paths.get()).map(path).collect();
    let mut mean = |longer: Option<StepId>| {
        let more = |step| if longer == Some(step) { seconds } else { 0.0 };
        let costs = paths.iter().map(|factors| single.cost(|step, work| work * factors[step] + more(step)));
        costs.sum::<f64>() / paths.len() as f64
    };
    let (before, steps) = (mean(None), risk(book, &overruns).fragility.expect("it was asked for").steps);
    steps
        .into_iter()
        .map(|(step, cost)| (cost.to_f64(), (mean(Some(step)) - before) * 3600.0 / seconds))
        .collect()
}
