//! Paths side by side against paths one by one, and the memory that they take.

use std::hint::black_box;
use std::num::NonZeroU32;
use std::process::Command;
use std::time::Instant;

use slotwise_core::{Book, Risk, RiskOptions, Sampling};

use crate::single::Single;
use crate::{book, hours, shop, spread};

/// The word with which the benchmark calls itself, to measure one run in a process of its own.
pub const ONE_RUN: &str = "one-run";
/// Divided by a book's steps, how many times each way is timed.
const ROUNDS: usize = 31_000;
const PATHS: usize = 10_000;
/// Settling the whole book is timed on fewer, as each takes the same time.
const WHOLE_PATHS: usize = 20;

fn risk(book: &Book, sampling: Sampling, fragility: bool) -> Risk {
    book.risk(&spread(300), &RiskOptions { sampling, fragility, ..RiskOptions::default() }, &|| false)
}

fn settle_whole(book: &Book) {
    let mut builder = shop::builder(book.shop());
    for order in book.orders() {
        let again = builder.order(book.order_name(order));
        *builder.terms_mut(again) = *book.terms(order);
    }
    for step in book.steps() {
        builder.add(*book.step(step));
    }
    for _ in 0..WHOLE_PATHS {
        black_box(builder.clone().settle(book.now()).expect("it settled before"));
    }
}

pub fn throughput() {
    println!(
        "| Machines work | Steps | Whole settle | Lean loop | Side by side | On {} threads | Against whole | Against lean | With gradients |",
        rayon::current_num_threads()
    );
    println!("|---|---|---|---|---|---|---|---|---|");
    let alone = rayon::ThreadPoolBuilder::new().num_threads(1).build().expect("a thread");
    for (has_shifts, steps) in
        [false, true].into_iter().flat_map(|it| [1000, 10_000, 100_000].map(|steps| (it, steps)))
    {
        let (book, sampling) = (book(steps, has_shifts), Sampling::default());
        let ways: [(usize, &dyn Fn()); 5] = [
            (WHOLE_PATHS, &|| settle_whole(&book)),
            (PATHS, &|| drop(black_box(Single::new(&book).quantiles(&spread(300), PATHS)))),
            (PATHS, &|| drop(alone.install(|| black_box(risk(&book, sampling, false))))),
            (PATHS, &|| drop(black_box(risk(&book, sampling, false)))),
            (PATHS, &|| drop(black_box(risk(&book, sampling, true)))),
        ];
        // The ways take turns, so that all meet the same load on the machine.
        let time = |(paths, way): (usize, &dyn Fn())| {
            let began = Instant::now();
            way();
            began.elapsed().as_secs_f64() * 1e9 / (paths * steps) as f64
        };
        let rounds: Vec<[f64; 5]> = (0..(ROUNDS / steps).max(1)).map(|_| ways.map(time)).collect();
        let [whole, lean, one, all, both] = [0, 1, 2, 3, 4].map(|way| {
            let mut times: Vec<f64> = rounds.iter().map(|round| round[way]).collect();
            times.sort_by(f64::total_cmp);
            times[times.len() / 2]
        });
        let (hours, of_whole, of_lean) = (hours(has_shifts), whole / all, lean / all);
        println!(
            "| {hours} | {steps} | {whole:.0} ns | {lean:.1} ns | {one:.2} ns | {all:.2} ns | {of_whole:.0}× | {of_lean:.1}× | {both:.2} ns |"
        );
    }
}

pub fn memory() {
    println!("| Steps | Paths | Peak memory | Four bytes for each path and step |\n|---|---|---|---|");
    for (steps, paths) in [(10_000, 1), (10_000, 10_000), (10_000, 100_000), (100_000, 1), (100_000, 10_000)]
    {
        let mut command = Command::new(std::env::current_exe().expect("its own path"));
        let output =
            command.args([ONE_RUN, &steps.to_string(), &paths.to_string()]).output().expect("it runs");
        let peak = String::from_utf8_lossy(&output.stdout);
        println!("| {steps} | {paths} | {} | {} MB |", peak.trim(), 4 * steps as u64 * paths / 1_000_000);
    }
}

pub fn one_run(steps: usize, paths: NonZeroU32) {
    black_box(risk(&book(steps, true), Sampling { paths, seed: 0 }, true));
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kilobytes = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse::<u64>().ok());
    println!(
        "{}",
        kilobytes.map_or("measured on Linux only".to_owned(), |it| format!("{} MB", it * 1024 / 1_000_000))
    );
}
