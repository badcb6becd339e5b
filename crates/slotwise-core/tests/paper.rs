//! The paper's model, against its worked example and against plain recomputation.

use jiff::tz::TimeZone;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use slotwise_core::paper::{
    self, Error, Insertion, KnownOrder, Lack, NewOrder, Order, Rates, Schedule, Stop, Tracking, Work,
};
use slotwise_core::{
    AlternativeKind, Book, BookBuilder, Duration, Instant, Interruption, Period, Quote, QuoteOptions,
    RushOrder, Shop, Stations, Step, Terms,
};

const EXAMPLE: [(f64, f64); 4] = [(0.0, 4.0), (5.0, 3.0), (8.0, 3.0), (13.0, 2.0)];

fn at(hours: f64) -> Instant {
    Instant::from_seconds((hours * 3600.0) as i64)
}

/// A book of `(start, hours)` rows named A, B, C..., a 2-hour rush order at hour 1, and a resume
/// time of half an hour.
struct Case {
    shop: Shop,
    rows: Vec<(f64, f64)>,
    edit: fn(&mut BookBuilder, &mut Step),
    terms: Terms,
    hold: &'static str,
}

impl Case {
    fn new() -> Self {
        Self {
            shop: Shop::new(TimeZone::UTC),
            rows: EXAMPLE.to_vec(),
            edit: |_, _| (),
            terms: Terms::default(),
            hold: "1",
        }
    }

    fn with(change: impl FnOnce(&mut Self)) -> Result<(Book, Quote), Error> {
        let mut case = Self::new();
        change(&mut case);
        let mut builder = BookBuilder::new(case.shop).unwrap();
        let machine = builder.machine("Mill");
        for (&(start, hours), name) in case.rows.iter().zip('A'..) {
            let order = builder.order(&name.to_string());
            let mut step = Step::new(order, machine, at(start), at(hours) - at(0.0));
            (case.edit)(&mut builder, &mut step);
            builder.add(step);
        }
        let book = builder.settle(at(1.0)).unwrap();
        let rush =
            RushOrder { terms: case.terms, ..RushOrder::single("Rush", machine, Duration::from_hours(2)) };
        let mut options = QuoteOptions::default();
        options.rates.hold = case.hold.parse().unwrap();
        options.interruption = Interruption::Resume(Duration::from_minutes(30));
        paper::quote(&book, &rush, &options).map(|quote| (book, quote))
    }
}

#[test]
fn the_worked_example_cuts_the_running_order() {
    for (hold, cut, held, cost) in [("1", 2.5, 1.5, 6.75), ("1.5", 2.0, 1.5, 6.5)] {
        let (book, quote) = Case::with(|case| case.hold = hold).unwrap();
        let best = quote.best.placement.unwrap();
        assert_eq!(best.interrupts.map(|cut| (cut.step, cut.at)), book.steps().next().zip(Some(at(cut))));
        assert_eq!((best.start(), best.finish()), (at(cut), at(cut + 2.0)));
        assert_eq!((best.costs.hold.to_f64(), best.cost().to_f64()), (held, cost));
        let moved: Vec<_> = best.moved.iter().map(|m| (m.start, m.finish)).collect();
        let expected = [(0.0, 6.5), (6.5, 9.5), (9.5, 12.5)];
        assert_eq!(moved, expected.map(|(start, finish)| (at(start), at(finish))));
    }
}

#[test]
fn the_rates_must_keep_rule_2() {
    for hold in ["10", "2", "0"] {
        let refused = Case::with(|case| case.hold = hold).err();
        assert!(matches!(refused, Some(Error::Rates { .. })), "hold {hold}");
    }
}

#[test]
fn the_alternatives_are_priced_by_the_paper_too() {
    let (_, quote) = Case::with(|_| ()).unwrap();
    let found: Vec<_> = (quote.alternatives.iter())
        .map(|other| (other.kind, other.placement.start(), other.placement.cost().to_f64()))
        .collect();
    let expected = [
        (AlternativeKind::Earliest, at(1.0), 9.0),
        (AlternativeKind::NoMoves, at(11.0), 10.0),
        (AlternativeKind::NoInterruption, at(4.0), 7.0),
    ];
    assert_eq!(found, expected);
}

#[test]
fn a_deadline_brings_the_cut_forward_or_leaves_only_the_earliest() {
    let (_, quote) = Case::with(|case| case.terms.deadline = Some(at(4.0))).unwrap();
    let best = quote.best.placement.unwrap();
    assert_eq!((best.start(), best.cost().to_f64()), (at(2.0), 7.0));

    let (_, quote) = Case::with(|case| case.terms.deadline = Some(at(2.5))).unwrap();
    assert!(quote.best.placement.is_none());
    let finishes: Vec<_> = quote.alternatives.iter().map(|a| a.placement.finish()).collect();
    assert_eq!(finishes, [at(3.0)]);
}

#[test]
fn a_long_running_order_makes_the_cost_negative() {
    // The cut is 10 h on, with 10 h left: 10 + 2 × 10 - 10 × (10 + 1).
    let (_, quote) = Case::with(|case| case.rows = vec![(0.0, 21.0)]).unwrap();
    let best = quote.best.placement.unwrap();
    assert_eq!((best.start(), best.cost().to_f64()), (at(11.0), -80.0));
}

#[test]
fn overlapping_planned_starts_bound_the_slots() {
    // B is planned for hour 0.5, so the rush order arrives in the slot behind it, though it waits.
    let (_, quote) = Case::with(|case| case.rows = vec![(0.0, 4.0), (0.5, 3.0), (2.0, 1.0)]).unwrap();
    let earliest = &quote.alternatives[0].placement;
    assert_eq!((earliest.start(), earliest.interrupts), (at(7.0), None));
    // On hold until the slot's end at hour 2; then 5 h of overlap, and C slips 2 h.
    assert_eq!((earliest.costs.hold.to_f64(), earliest.costs.delay.to_f64()), (1.0, 14.0));
}

#[test]
fn what_the_paper_lacks_is_refused() {
    const NOON: Instant = Instant::from_seconds(12 * 3600);
    let period = || Period { from: at(20.0), to: at(21.0) };
    let refuses = |expected: Lack, change: &dyn Fn(&mut Case)| match Case::with(change).err() {
        Some(Error::Lacks { lack, .. }) => assert_eq!(lack, expected),
        other => panic!("{expected}: {other:?}"),
    };
    refuses(Lack::Shifts, &|c| c.shop.defaults.closed.push(period()));
    refuses(Lack::Breakdowns, &|c| c.shop.defaults.down.push(period()));
    refuses(Lack::Stations, &|c| c.shop.defaults.stations = Stations::Unlimited);
    refuses(Lack::DueDates, &|c| c.terms.due = Some(NOON));
    refuses(Lack::Weights, &|c| c.terms.weight = "2".parse().unwrap());
    refuses(Lack::Pins, &|c| c.edit = |_, step| step.pinned = true);
    refuses(Lack::Routings, &|c| c.edit = |book, step| step.order = book.order("A"));
    refuses(Lack::Machines, &|c| c.edit = |book, step| step.machine = book.machine("Saw"));
    refuses(Lack::BookedDeadlines, &|c| {
        c.edit = |book, step| book.terms_mut(step.order).deadline = Some(NOON);
    });
}

/// Hours in thirds, so that ties are common and sums are inexact.
fn thirds(chance: &mut StdRng, range: std::ops::Range<i32>) -> f64 {
    f64::from(chance.random_range(range)) / 3.0
}

fn random_work(chance: &mut StdRng) -> Work {
    let points =
        (0..chance.random_range(0..4)).map(|point| (f64::from(point) * 8.0, thirds(chance, -1..9))).collect();
    Work::with_extra(thirds(chance, 1..12), points).unwrap()
}

/// Up to twelve orders, with gaps and overlaps.
fn random_schedule(chance: &mut StdRng) -> Schedule {
    let mut begin = 0.0;
    let orders = (0..chance.random_range(0..13)).map(|_| {
        begin += thirds(chance, 0..21);
        Order { begin, work: random_work(chance) }
    });
    Schedule::new(orders).unwrap()
}

fn same(a: f64, b: f64) -> bool {
    (a - b).abs() < 1e-7
}

#[test]
fn the_closed_form_16_equals_the_recursion_15_and_both_equal_6() {
    let mut chance = StdRng::seed_from_u64(16);
    for _ in 0..2000 {
        let schedule = random_schedule(&mut chance);
        let push = thirds(&mut chance, 0..30);
        for first in 0..schedule.orders().len() {
            let recursion = |tracking| schedule.ripple(first, push, tracking).sum::<f64>();
            assert!(same(schedule.total_delay(first, push), recursion(Tracking::Frozen)));

            for tracking in [Tracking::Frozen, Tracking::Tracked] {
                let (mut free, mut slips) = (schedule.start(first) + push, 0.0);
                for (index, order) in schedule.orders().iter().enumerate().skip(first) {
                    let start = order.begin.max(free);
                    let extra_at = match tracking {
                        Tracking::Frozen => schedule.start(index),
                        Tracking::Tracked => start,
                    };
                    free = start + order.work.run() + order.work.extra(extra_at);
                    slips += free - schedule.finish(index);
                }
                assert!(same(slips, recursion(tracking)), "{schedule:?}");
            }
        }
    }
}

#[test]
fn the_search_with_its_stops_equals_pricing_every_slot() {
    let mut chance = StdRng::seed_from_u64(3);
    let mut stops = Vec::new();
    for _ in 0..3000 {
        let schedule = random_schedule(&mut chance);
        let arrival = thirds(&mut chance, 0..30);
        let order = NewOrder {
            arrival,
            work: random_work(&mut chance),
            deadline: Some(arrival + thirds(&mut chance, 0..45)).filter(|_| chance.random()),
            resume: Some(thirds(&mut chance, 0..3)).filter(|_| chance.random()),
        };
        let rates = Rates::new(thirds(&mut chance, 1..6), 2.0).unwrap();
        let tracking = [Tracking::Frozen, Tracking::Tracked][chance.random_range(0..2)];
        let insertion = Insertion::new(&schedule, &order, rates, tracking).unwrap();
        let in_time = |finish: f64| order.deadline.is_none_or(|deadline| finish < deadline + 1e-7);

        // Waiting is cheapest at a third of an hour or when the machine is free, so this covers it.
        let mut waits = Vec::new();
        for slot in insertion.slots() {
            let free = insertion.waiting(slot, 0.0);
            let offsets = (0..40).map(|third| f64::from(third) / 3.0);
            for offset in offsets.chain([free.start - free.begin]) {
                waits.push(insertion.waiting(slot, offset.min(insertion.slot_length(slot))));
            }
        }
        let cheapest_wait = (waits.iter().filter(|place| in_time(place.finish)))
            .map(|place| place.cost.total())
            .reduce(f64::min);
        let cut = insertion.interrupting(insertion.best_cut()).filter(|cut| in_time(cut.finish));
        let cheapest = cheapest_wait.into_iter().chain(cut.map(|cut| cut.cost.total())).reduce(f64::min);

        let search = insertion.search();
        assert_eq!(search.best.is_some(), cheapest.is_some());
        if let Some((best, cheapest)) = search.best.zip(cheapest) {
            assert!(same(best.cost.total(), cheapest) && in_time(best.finish), "{insertion:?}");
        }
        stops.push(search.stop);
    }
    for stop in [Stop::HoldTooDear, Stop::Deadline, Stop::EndOfSchedule] {
        assert!(stops.contains(&stop), "{stop:?} never ended a search");
    }
}

#[test]
fn no_cut_is_cheaper_than_20() {
    let mut chance = StdRng::seed_from_u64(20);
    let mut cuts = 0;
    for _ in 0..2000 {
        let schedule = random_schedule(&mut chance);
        let order = NewOrder {
            arrival: thirds(&mut chance, 0..30),
            work: Work::fixed(thirds(&mut chance, 1..12)).unwrap(),
            deadline: Some(thirds(&mut chance, 10..60)),
            resume: Some(0.5),
        };
        let rates = Rates::new(thirds(&mut chance, 1..6), 2.0).unwrap();
        let insertion = Insertion::new(&schedule, &order, rates, Tracking::Frozen).unwrap();
        let length = insertion.slot_length(*insertion.slots().start());
        let offsets = (0..80).map(|tenth| (f64::from(tenth) / 10.0).min(length));
        for cut in offsets.filter_map(|offset| insertion.interrupting(offset)) {
            if insertion.meets_deadline(cut.start) {
                let best = insertion.search().best.unwrap();
                assert!(best.cost.total() < cut.cost.total() + 1e-7, "{insertion:?}");
                cuts += 1;
            }
        }
    }
    assert!(cuts > 1000);
}

#[test]
fn the_initial_schedule_holds_each_order_once_with_its_idle_time() {
    let mut chance = StdRng::seed_from_u64(11);
    for _ in 0..500 {
        let known: Vec<_> = (0..chance.random_range(0..15))
            .map(|_| KnownOrder {
                arrival: -thirds(&mut chance, 0..30),
                work: random_work(&mut chance),
                idle_after: thirds(&mut chance, 0..6),
            })
            .collect();
        let rates = Rates::new(thirds(&mut chance, 1..6), 2.0).unwrap();
        let plan = paper::initial_schedule(&known, rates, Tracking::Tracked).unwrap();

        let mut listed = plan.sequence.clone();
        listed.sort_unstable();
        assert!(listed.into_iter().eq(0..known.len()));
        let mut begin = 0.0;
        for (place, &index) in plan.sequence.iter().enumerate() {
            let order = &known[index];
            assert!(same(plan.schedule.orders()[place].begin, begin));
            assert!(same(plan.schedule.finish(place), order.work.finish(begin)));
            assert!(same(plan.delays[place], begin - order.arrival));
            begin = order.work.finish(begin) + order.idle_after;
        }
    }
}

#[test]
fn the_initial_schedule_puts_an_order_where_the_search_does() {
    // The second cuts into the first, so goes ahead. For the third, (20) falls past the second's
    // finish, so it waits, and fits the 2 h left idle there.
    let known = [(8.0, 1.0), (1.0, 2.0), (2.0, 0.5)].map(|(run, idle_after)| KnownOrder {
        arrival: -1.0,
        work: Work::fixed(run).unwrap(),
        idle_after,
    });
    let rates = Rates::new(0.25, 2.0).unwrap();
    let plan = paper::initial_schedule(&known, rates, Tracking::Frozen).unwrap();
    assert_eq!((plan.sequence, plan.delays), (vec![1, 2, 0], vec![1.0, 4.0, 6.5]));
}

#[test]
fn numbers_that_break_the_model_are_refused() {
    assert!(matches!(Work::fixed(f64::NAN), Err(Error::Hours { .. })));
    let overtakes = Work::with_extra(1.0, vec![(0.0, 5.0), (1.0, 0.0)]);
    assert_eq!(overtakes, Err(Error::ExtraTime { point: 1 }));
    let orders = [2.0, 1.0].map(|begin| Order { begin, work: Work::fixed(1.0).unwrap() });
    assert_eq!(Schedule::new(orders), Err(Error::OutOfOrder { order: 1 }));
}

#[test]
fn without_interruption_or_overlaps_both_models_give_the_same_quote() {
    let mut chance = StdRng::seed_from_u64(12);
    for _ in 0..300 {
        let mut builder = BookBuilder::new(Shop::new(TimeZone::UTC)).unwrap();
        let (machine, mut clock) = (builder.machine("Mill"), at(0.0));
        for number in 0..chance.random_range(0..200) {
            let order = builder.order(&number.to_string());
            let duration = Duration::from_minutes(chance.random_range(1..90));
            builder.add(Step::new(order, machine, clock, duration));
            clock = clock + duration + Duration::from_minutes(chance.random_range(0..20));
        }
        let book = builder.settle(at(1.0)).unwrap();
        let mut rush =
            RushOrder::single("Rush", machine, Duration::from_minutes(chance.random_range(1..120)));
        rush.terms.deadline = Some(at(f64::from(chance.random_range(2..400))));
        let mut options = QuoteOptions::default();
        options.rates.hold = ["0.01", "0.1", "1.5"][chance.random_range(0..3)].parse().unwrap();
        options.rates.per_move = "0".parse().unwrap();

        let gist = |quote: Quote| {
            let alternatives = quote.alternatives.into_iter().map(|other| Some(other.placement));
            (alternatives.chain([quote.best.placement]))
                .map(|found| {
                    found.map(|found| (found.cost().to_f64(), found.steps, found.moved, found.slips))
                })
                .collect::<Vec<_>>()
        };
        let default = book.quote(&rush, &options, &|| false).unwrap();
        assert_eq!(gist(paper::quote(&book, &rush, &options).unwrap()), gist(default));
    }
}
