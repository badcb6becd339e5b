use jiff::tz::TimeZone;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use slotwise_core::{Actual, Book, Duration, Instant, Overruns, Progress, RiskOptions, Sampling, Shop};

use crate::checker::Case;
use crate::checker::generate::Dice;
use crate::plain::{book, cost, hour, overrun, plan, risk, sampling, spread};

/// Whether settling with other work has left the past alone, as a path must.
fn has_same_past(book: &Book, path: &Book) -> bool {
    book.steps().all(|step| {
        let (was, is) = (book.progress(step), path.progress(step));
        let place = |book: &Book| (book.start(step), book.station(step));
        was == is && (was == Progress::Waiting || was == Progress::History || place(book) == place(path))
    })
}

/// Whether a step on one of several stations is said to be running before its start. Paths then keep the
/// stations that the book has.
fn runs_out_of_turn(book: &Book) -> bool {
    book.steps().any(|step| {
        let is_early = book.progress(step) == Progress::Running && book.start(step) > book.now();
        is_early && book.queues(book.step(step).machine).count() > 1
    })
}

/// The first case from `seed` on that has several machines and no cycle.
fn settling(seed: u64, orders: usize) -> Case {
    let mut cases = (seed..).map(|seed| Dice::new(seed).case(3, orders));
    let mut case = cases.find(|case| case.shop.machines.len() > 1).unwrap();
    case.rows.iter_mut().for_each(|row| (row.status, row.number) = (None, None));
    case
}

#[test]
fn each_path_is_the_book_settled_again() {
    // More than one block, and a last one that is not full.
    const PATHS: u32 = 41;
    let mut compared = 0;
    for seed in 0..1500 {
        let case = Dice::new(seed).case(3, 8);
        let Ok(book) = case.book() else { continue };
        let (overruns, sampling) = (spread([100, 500, 2500][seed as usize % 3]), sampling(PATHS, seed));
        let settle = |path| {
            overrun(&case, &book, |step| sampling.factor(&book, &overruns, step, path)).book().unwrap()
        };
        let paths: Vec<Book> = (0..PATHS).map(settle).collect();
        if !paths.iter().all(|path| has_same_past(&book, path)) || runs_out_of_turn(&book) {
            continue;
        }
        compared += 1;
        let risk = risk(&book, &overruns, sampling);
        for order in &risk.orders {
            let mut finishes: Vec<Instant> =
                paths.iter().map(|path| path.order_finish(order.order).unwrap()).collect();
            finishes.sort();
            let share =
                |by: Instant| finishes.partition_point(|finish| *finish <= by) as f64 / f64::from(PATHS);
            assert_eq!((order.p50, order.p90), (finishes[20], finishes[36]), "seed {seed}");
            assert_eq!(order.on_time, book.terms(order.order).target().map(share), "seed {seed}");
            assert_eq!(order.as_planned, share(order.finish), "seed {seed}");
        }
        let mean = paths.iter().map(|path| cost(&book, path)).sum::<f64>() / f64::from(PATHS);
        assert!((risk.costs.total().to_f64() - mean).abs() < 0.001, "seed {seed}");
    }
    assert!(compared > 1000, "only {compared} books were compared");
}

#[test]
fn with_no_spread_p90_is_the_settled_finish_even_after_bookings() {
    let none = spread(0);
    for seed in 0..1500 {
        let mut dice = Dice::new(seed);
        let Ok(mut book) = dice.case(3, 8).book() else { continue };
        for _ in 0..3 {
            let risk = risk(&book, &none, sampling(3, 0));
            assert_eq!(risk.orders.len(), book.orders().len());
            for order in risk.orders {
                let finish = book.order_finish(order.order).unwrap();
                assert_eq!((order.p50, order.p90, order.as_planned), (finish, finish, 1.0), "seed {seed}");
            }
            let rush = dice.rush(&book, 2);
            if let Some(placement) = book.cheapest(&rush, &dice.options(), &|| false).unwrap().placement {
                book.accept(&rush, &placement).unwrap();
            }
        }
    }
}

#[test]
fn only_the_work_left_is_multiplied_and_nothing_starts_in_the_past() {
    let steps = [("A", "Mill", 0.0, 4.0), ("B", "Mill", 2.0, 2.0), ("C", "Mill", 9.0, 1.0)];
    let book = plan(Shop::new(TimeZone::UTC), &steps).settle(hour(3.0)).unwrap();
    let finishes = |minutes| {
        let (machine, planned) = (book.machines().next().unwrap(), Duration::from_hours(1));
        let overruns =
            Overruns::learn(&[Actual { machine, planned, took: Duration::from_minutes(minutes) }]).unwrap();
        risk(&book, &overruns, sampling(1, 0)).orders.iter().map(|order| order.p90).collect::<Vec<_>>()
    };
    assert_eq!(finishes(180), [6.0, 12.0, 15.0].map(hour));
    // B was only held up by A, so it gains. C keeps its planned start.
    assert_eq!(finishes(30), [3.5, 4.5, 9.5].map(hour));
}

#[test]
fn the_result_is_the_same_on_any_number_of_threads() {
    let (book, overruns) = (settling(4, 30).book().unwrap(), spread(300));
    let on = |threads, seed| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| risk(&book, &overruns, Sampling { seed, ..Sampling::default() }))
    };
    let alone = on(1, 7);
    assert_eq!(alone.paths, 10_000);
    assert_eq!([on(2, 7), on(5, 7)], [alone.clone(), alone.clone()]);
    assert_ne!(on(1, 8), alone);
}

#[test]
fn a_stopped_run_is_the_run_of_the_paths_that_it_got_to() {
    let (book, overruns) = (book(&[("A", "Mill", 0.0, 4.0), ("B", "Mill", 4.0, 2.0)]), spread(300));
    let options = RiskOptions { sampling: sampling(1_000_000, 0), fragility: true, ..RiskOptions::default() };
    let stopped = book.risk(&overruns, &options, &|| true);
    assert!(stopped.paths < 1_000_000);
    assert_eq!(stopped, risk(&book, &overruns, sampling(stopped.paths, 0)));
}

/// The fresh paths come from another generator, by another method, and are settled one by one.
#[test]
fn p90_holds_on_nine_fresh_paths_in_ten() {
    const FRESH: usize = 4000;
    for (seed, thousandths) in [(4, 50), (9, 300), (14, 1000)] {
        let mut case = settling(seed, 12);
        case.now -= 86_400;
        case.rows.iter_mut().for_each(|row| (row.duration, row.extra) = (row.duration + 3600, 0));
        let (book, mut rng) = (case.book().unwrap(), StdRng::seed_from_u64(seed));
        let mut factor = |_| {
            let normal = (-2.0 * (1.0 - rng.random::<f64>()).ln()).sqrt()
                * (std::f64::consts::TAU * rng.random::<f64>()).cos();
            (normal * thousandths as f64 / 1000.0).exp()
        };
        let fresh: Vec<Book> =
            (0..FRESH).map(|_| overrun(&case, &book, &mut factor).book().unwrap()).collect();
        for order in risk(&book, &spread(thousandths), Sampling::default()).orders {
            let held =
                fresh.iter().filter(|path| path.order_finish(order.order).unwrap() <= order.p90).count();
            assert!((FRESH * 88..=FRESH * 92).contains(&(held * 100)), "seed {seed}: {held} of {FRESH}");
        }
    }
}

#[test]
fn an_empty_book_and_endless_work_are_no_trouble() {
    assert_eq!(risk(&book(&[]), &spread(300), sampling(100, 0)).orders, []);
    let ages = risk(&book(&[("A", "Mill", 0.0, 800_000.0)]), &spread(3000), sampling(100, 0));
    assert!(ages.orders[0].p90 > ages.orders[0].finish);
}
