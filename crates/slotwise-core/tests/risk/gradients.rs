use jiff::civil::{Weekday, time};
use slotwise_core::{Book, Duration, MachineSettings, Overruns, Sampling, Shift, StepId};

use crate::checker::Case;
use crate::checker::generate::Dice;
use crate::plain::{book, cost, overrun, risk, sampling, spread};

/// A shop in which nothing has begun and every step takes time. `hours` sets each machine's.
fn shop(seed: u64, hours: impl Fn(usize) -> Option<Vec<Shift>>) -> Case {
    let mut case = Dice::new(seed).case(3, 6);
    case.now -= 86_400;
    for (index, (_, settings)) in case.shop.machines.iter_mut().enumerate() {
        let MachineSettings { stations, changeovers, .. } = settings.clone();
        *settings =
            MachineSettings { shifts: hours(index), stations, changeovers, ..MachineSettings::default() };
    }
    case.rows
        .iter_mut()
        .for_each(|row| (row.status, row.duration, row.extra) = (None, row.duration + 1800, 0));
    case
}

/// For each step: the gradient, and the mean cost an hour of `more` seconds on the same paths.
fn both(case: &Case, book: &Book, overruns: &Overruns, sampling: Sampling, more: i64) -> Vec<(f64, f64)> {
    let path = |path| overrun(case, book, |step| sampling.factor(book, overruns, step, path));
    let paths: Vec<(Case, f64)> = (0..sampling.paths.get())
        .map(path)
        .map(|path| (path.clone(), cost(book, &path.book().unwrap())))
        .collect();
    let difference = |step: StepId| {
        let rises = paths.iter().map(|(path, before)| {
            let mut longer = path.clone();
            longer.rows[step.index()].extra += more;
            cost(book, &longer.book().unwrap()) - before
        });
        rises.sum::<f64>() / paths.len() as f64 * 3600.0 / more as f64
    };
    let steps = risk(book, overruns, sampling).fragility.unwrap().steps;
    assert_eq!(steps.len(), case.rows.len());
    steps.into_iter().map(|(step, gradient)| (gradient.to_f64(), difference(step))).collect()
}

#[test]
fn gradients_are_the_finite_differences_on_the_same_paths() {
    let (overruns, mut pairs) = (spread(400), Vec::new());
    for seed in 0..150 {
        let case = shop(seed, |_| None);
        let Ok(book) = case.book() else { continue };
        pairs.extend(both(&case, &book, &overruns, sampling(35, seed), 1));
    }
    // Times are whole seconds, so now and then two tie, and only one of them can be the cause.
    let off = pairs.iter().filter(|(gradient, difference)| (gradient - difference).abs() > 0.001).count();
    assert!(pairs.len() > 1000 && off * 50 < pairs.len(), "{off} of {} differ", pairs.len());
    assert!(pairs.iter().filter(|(gradient, _)| *gradient > 1.0).count() > 500);
}

#[test]
fn gradients_count_the_nights_that_more_work_runs_into() {
    let days = |from, to| {
        let shift = |day| Shift { day, from: time(from, 0, 0, 0), to: time(to, 0, 0, 0) };
        Some(Weekday::Monday.cycle_forward().take(5).map(shift).collect())
    };
    for are_alike in [true, false] {
        let mut pairs = Vec::new();
        for seed in 0..8 {
            let mut case = shop(seed, |machine| {
                [days(7, 16), days(6, 22), None][if are_alike { 0 } else { machine }].clone()
            });
            case.shop.zone = jiff::tz::TimeZone::UTC;
            let Ok(book) = case.book() else { continue };
            pairs.extend(both(&case, &book, &spread(400), sampling(300, seed), 600));
        }
        let error: f64 = pairs.iter().map(|(gradient, difference)| (gradient - difference).abs()).sum();
        let size: f64 = pairs.iter().map(|(_, difference)| difference).sum();
        assert!(error < 0.15 * size, "off by {error} in {size}");
    }
}

#[test]
fn an_hour_costs_each_order_that_is_tight_behind_it() {
    let steps =
        [("A", "Mill", 0.0, 3.0), ("B", "Mill", 3.0, 1.0), ("B", "Saw", 4.0, 2.0), ("C", "Mill", 9.0, 4.0)];
    let book = book(&steps);
    let fragility = risk(&book, &spread(0), sampling(1, 0)).fragility.unwrap();
    let steps: Vec<_> = fragility.steps.iter().map(|(step, cost)| (step.index(), cost.to_f64())).collect();
    assert_eq!(steps, [(0, 4.0), (1, 2.0), (2, 2.0), (3, 2.0)]);
    let mill = fragility.machines[0];
    // Three of its eight hours cost 4, and the others 2.
    assert_eq!(
        (book.machine_name(mill.machine), mill.work, mill.cost.to_f64()),
        ("Mill", Duration::from_hours(8), 2.75)
    );
}
