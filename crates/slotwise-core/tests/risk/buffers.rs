use slotwise_core::{
    Book, BufferOptions, BufferTotal, Buffered, Cost, Decimal, Duration, Overruns, Progress, Rates, Unwatched,
};

use crate::checker::generate::Dice;
use crate::plain::{book, hour, risk, sampling, spread};

fn tune(book: &Book, overruns: &Overruns, total: BufferTotal, freeze: Duration) -> Buffered {
    let rates = Rates { per_move: Decimal::ZERO, ..Rates::default() };
    book.tune_buffers(
        overruns,
        &BufferOptions { rates, sampling: sampling(2000, 0), total, freeze },
        &Unwatched,
    )
    .unwrap()
}

#[test]
fn tuning_keeps_every_rule_and_never_costs_more() {
    let (overruns, mut changed) = (spread(400), 0);
    for seed in 0..90 {
        let mut dice = Dice::new(seed);
        let Ok(book) = dice.case(3, 7).book() else { continue };
        let total =
            dice.pick(&[BufferTotal::Free, BufferTotal::Same, BufferTotal::AtMost(Duration::from_hours(1))]);
        let freeze = Duration::from_hours(dice.pick(&[0, 0, 3]));
        let tuned = tune(&book, &overruns, total, freeze);
        let (new, horizon) = (&tuned.book, book.now() + freeze);
        for step in book.steps() {
            let moved = tuned.moved.iter().find(|moved| moved.step == step);
            let times =
                moved.map_or((book.start(step), book.finish(step)), |moved| (moved.start, moved.finish));
            assert_eq!((new.start(step), new.finish(step)), times, "seed {seed}");
            if moved.is_some() {
                assert!(book.progress(step) == Progress::Waiting && !book.step(step).pinned, "seed {seed}");
                assert!(book.start(step).min(new.start(step)) >= horizon, "seed {seed}");
                assert_eq!(
                    (new.ahead(step), new.station(step)),
                    (book.ahead(step), book.station(step)),
                    "seed {seed}"
                );
            }
        }
        for order in book.orders().filter(|order| book.terms(*order).deadline.is_some()) {
            assert!(
                new.order_finish(order) <= book.order_finish(order).max(book.terms(order).deadline),
                "seed {seed}"
            );
        }
        match total {
            BufferTotal::AtMost(most) => assert!(tuned.total() <= most, "seed {seed}: {:?}", tuned.total()),
            BufferTotal::Same => assert!(tuned.total() <= tuned.total_before, "seed {seed}"),
            BufferTotal::Free => {}
        }
        assert!(
            matches!(total, BufferTotal::AtMost(_)) || tuned.after.total() <= tuned.before.total(),
            "seed {seed}"
        );
        if !tuned.moved.is_empty() {
            let costs = risk(new, &overruns, sampling(2000, 0)).costs;
            assert_eq!((costs.delay, costs.late), (tuned.after.delay, tuned.after.late), "seed {seed}");
            changed += 1;
        }
    }
    assert!(changed > 50, "only {changed} books changed");
}

#[test]
fn idle_time_goes_from_where_it_is_wasted_to_behind_the_long_step() {
    let mut steps = vec![("Short", "Mill", 0.0, 0.25), ("Long", "Mill", 3.25, 10.0)];
    steps.extend(
        ["A", "B", "C", "D"]
            .into_iter()
            .zip([13.25, 13.5, 13.75, 14.0])
            .map(|(name, at)| (name, "Mill", at, 0.25)),
    );
    let (book, overruns) = (book(&steps), spread(300));
    let tuned = tune(&book, &overruns, BufferTotal::Same, Duration::ZERO);
    let (step, longest) = *tuned.buffers.iter().max_by_key(|(_, buffer)| *buffer).unwrap();
    assert_eq!((book.order_name(book.step(step).order), tuned.total_before), ("A", Duration::from_hours(3)));
    assert!(longest > Duration::from_minutes(150) && tuned.book.start(book.step_at(1).unwrap()) < hour(0.5));
    assert!(tuned.after.total().to_f64() < 0.8 * tuned.equal.total().min(tuned.before.total()).to_f64());
    assert_eq!(tune(&book, &overruns, BufferTotal::Same, Duration::ZERO).moved, tuned.moved);
}

#[test]
fn with_no_spread_no_buffer_pays() {
    let tuned = tune(
        &book(&[("A", "Mill", 0.0, 2.0), ("B", "Mill", 2.0, 2.0)]),
        &spread(0),
        BufferTotal::Free,
        Duration::ZERO,
    );
    assert_eq!((tuned.moved.len(), tuned.after.total()), (0, Cost::ZERO));
}
