//! The four policies and their replays, against the plain checker on seeded small shops.

mod checker;

use std::sync::atomic::{AtomicU32, Ordering};

use checker::bridge::{spelled_out, times, tried};
use checker::brute::{Tried, placements};
use checker::generate::Dice;
use checker::{Case, Row};
use slotwise_core::{
    Book, Cost, Duration, Part, Placement, Policy, QuoteOptions, Replay, RushOrder, Scorecard, Stations,
};

fn placed(book: &Book, policy: Policy, rush: &RushOrder, options: &QuoteOptions) -> Placement {
    book.place(policy, rush, options, &|| false).unwrap().placement
}

#[test]
fn every_policy_gives_one_of_the_checkers_placements() {
    let (mut beaten, mut missed) = ([0; 3], 0);
    for seed in 0..1500 {
        let mut dice = Dice::new(seed);
        let case = dice.case(3, 6);
        let (Ok(book), Some(settled)) = (case.book(), case.settle()) else { continue };
        let (rush, options) = (dice.rush(&book, 3), dice.options());
        let all = placements(&case, &settled, &rush, &options);
        let [cheapest, gap, end, front] = Policy::ALL.map(|policy| {
            let tried = tried(&book, &placed(&book, policy, &rush, &options));
            assert!(all.contains(&tried), "seed {seed}: {policy:?} gives {tried:?}");
            tried
        });
        let misses = |tried: &Tried| rush.terms.deadline.is_some_and(|it| tried.finish > it.seconds());
        let rank = |tried: &Tried| (misses(tried), tried.rank());
        assert_eq!(Some(rank(&cheapest)), all.iter().map(rank).min(), "seed {seed}");
        assert_eq!((gap.moved, end.moved, front.interrupts), (0, 0, false), "seed {seed}");

        let stopped = book.place(Policy::Cheapest, &rush, &options, &|| true).unwrap();
        let stopped_rank = rank(&tried(&book, &stopped.placement));
        assert!(stopped.cut_short || stopped_rank == rank(&cheapest), "seed {seed}");
        for (rule, beaten) in [gap, end, front].iter().zip(&mut beaten) {
            assert!(stopped_rank <= rank(rule), "seed {seed}");
            *beaten += usize::from(cheapest.cost < rule.cost);
        }
        missed += usize::from(misses(&cheapest));
    }
    assert!(missed > 0 && beaten.iter().all(|count| *count > 50), "too tame: {missed}, {beaten:?}");
}

/// With one step, each rule can be stated over the checker's list of all placements.
#[test]
fn the_rules_pick_what_they_say() {
    let mut queued = 0;
    for seed in 2000..4000 {
        let mut dice = Dice::new(seed);
        let case = dice.case(2, 10);
        let (Ok(book), Some(settled)) = (case.book(), case.settle()) else { continue };
        let (mut rush, options) = (dice.rush(&book, 1), dice.options());
        rush.terms.release = None;
        let all = placements(&case, &settled, &rush, &options);
        let [_, gap, end, front] = Policy::ALL.map(|policy| placed(&book, policy, &rush, &options));
        let soonest = |keep: fn(&&Tried) -> bool| all.iter().filter(keep).map(|tried| tried.finish).min();
        assert_eq!(Some(gap.finish().seconds()), soonest(|tried| tried.moved == 0), "seed {seed}");
        // Where there are changeovers, a later place can be a sooner one.
        if case.shop.machines.iter().all(|(_, settings)| settings.changeovers.is_empty()) {
            assert_eq!(Some(front.finish().seconds()), soonest(|tried| !tried.interrupts), "seed {seed}");
        }
        let step = end.steps[0];
        if book.settings(step.machine).stations == Stations::ONE {
            assert_eq!(step.ahead.as_ref(), book.queues(step.machine).flatten().last(), "seed {seed}");
        }
        queued += usize::from(front.finish() < gap.finish() && gap.finish() < end.finish());
    }
    assert!(queued > 50, "the three rules differ in only {queued} shops");
}

fn replayed(book: &Book, policy: Policy, options: QuoteOptions, tries: u32) -> (Book, Scorecard) {
    let mut replay = Replay::new(book, policy, options).unwrap();
    for order in &book.arrivals().orders {
        let asked = AtomicU32::new(0);
        replay.feed(order, &|| asked.fetch_add(1, Ordering::Relaxed) >= tries).unwrap();
    }
    (replay.book().clone(), replay.into_scorecard())
}

/// Every order has all its work, in turn, after its arrival, and no station does two things at once.
fn check_workable(book: &Book, orders: &[RushOrder], seed: u64) {
    assert_eq!(book.orders().len(), orders.len(), "seed {seed}");
    for (id, order) in book.orders().zip(orders) {
        let mut ready = order.terms.release.unwrap();
        for step in book.chain(id) {
            assert!(book.start(step) >= ready, "seed {seed}");
            ready = book.finish(step);
        }
        let pieces: Vec<_> = book.chain(id).map(|step| book.step(step)).collect();
        let steps: Vec<_> = pieces.chunk_by(|piece, _| piece.part == Part::Paused).collect();
        assert_eq!(steps.len(), order.steps.len(), "seed {seed}");
        for (pieces, asked) in steps.iter().zip(&order.steps) {
            let (work, asked) = (pieces.iter().map(|piece| piece.work()).sum::<Duration>(), asked.options[0]);
            assert_eq!(pieces[0].machine, asked.machine, "seed {seed}");
            assert!(work == asked.duration || (pieces.len() > 1 && work > asked.duration), "seed {seed}");
        }
    }
    for machine in book.machines().filter(|machine| book.settings(*machine).stations != Stations::Unlimited) {
        for pair in book.queues(machine).flat_map(|queue| queue.windows(2)) {
            let set = book.calendar(machine).finish(book.finish(pair[0]), book.changeover(pair[1]));
            assert!(set.unwrap() <= book.start(pair[1]), "seed {seed}");
        }
    }
}

/// The sums that were kept on the way are those of the book at the end.
fn check_sums(book: &Book, card: &Scorecard, options: &QuoteOptions, seed: u64) {
    let (mut delay, mut late, mut costs) = (Duration::ZERO, Vec::new(), (Cost::ZERO, Cost::ZERO));
    for (order, delivery) in book.orders().zip(&card.deliveries) {
        let (terms, finish) = (book.terms(order), book.chain(order).map(|it| book.finish(it)).max().unwrap());
        assert_eq!((Some(delivery.arrival), delivery.finish), (terms.release, finish), "seed {seed}");
        delay += finish - delivery.quoted;
        late.extend(Some(terms.past_due(finish)).filter(|time| *time > Duration::ZERO));
        costs.0 += Cost::hourly(options.rates.delay, terms.weight, finish - delivery.quoted);
        costs.1 += Cost::hourly(options.rates.late, terms.weight, terms.past_due(finish));
    }
    let missed = book
        .orders()
        .filter(|it| book.terms(*it).deadline.is_some_and(|at| book.order_finish(*it) > Some(at)));
    assert_eq!(
        (
            card.delay,
            card.late_orders,
            card.lateness,
            card.missed_deadlines,
            (card.costs.delay, card.costs.late)
        ),
        (delay, late.len(), late.into_iter().sum(), missed.count(), costs),
        "seed {seed}"
    );
}

#[test]
fn a_replayed_book_can_be_worked_and_adds_up() {
    let (mut interruptions, mut left_out) = (0, 0);
    for seed in 0..1000 {
        let mut dice = Dice::new(seed);
        let (case, options) = (dice.case(3, 14), dice.options());
        let Ok(book) = case.book() else { continue };
        let arrivals = book.arrivals();
        assert_eq!(arrivals.orders.len() + arrivals.left_out.len(), book.orders().len(), "seed {seed}");
        assert!(arrivals.orders.is_sorted_by_key(|order| order.terms.release), "seed {seed}");
        left_out += arrivals.left_out.len();
        for policy in Policy::ALL {
            let (after, card) = replayed(&book, policy, options, 200);
            check_workable(&after, &arrivals.orders, seed);
            check_sums(&after, &card, &options, seed);
            let empty = Case { terms: Vec::new(), ..case.clone() };
            let anew = spelled_out(&empty, &after).settle_live(after.now()).unwrap();
            assert_eq!(times(&anew), times(&after), "seed {seed}: {policy:?}");
            interruptions += card.interruptions;
        }
    }
    assert!(interruptions > 0 && left_out > 0, "too tame: {interruptions}, {left_out}");
}

#[test]
fn a_search_stopped_by_count_is_the_same_on_any_number_of_threads() {
    let mut unproven = 0;
    let pools = [1, 4].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    for seed in 0..12 {
        let mut dice = Dice::new(seed);
        let (mut case, options) = (dice.case(4, 120), QuoteOptions::default());
        // Few long orders make searches that need their threads.
        let longer = |row: &Row| Row { order: row.order % 12, number: None, status: None, ..row.clone() };
        case.rows = case.rows.iter().map(longer).collect();
        let book = case.book().unwrap();
        let [one, four] =
            pools.each_ref().map(|pool| pool.install(|| replayed(&book, Policy::Cheapest, options, 3000).1));
        assert_eq!(one, four, "seed {seed}");
        unproven += one.unproven;
    }
    assert!(unproven > 0);
}

#[test]
fn a_book_at_another_time_is_the_book_read_then() {
    for seed in 0..500 {
        let case = Dice::new(seed).case(3, 10);
        let Ok(book) = case.book() else { continue };
        for by in [-7200, 0, 20_000] {
            let mut then = Case { now: case.now + by, ..case.clone() };
            then.rows.iter_mut().for_each(|row| row.status = row.status.filter(|_| by >= 0));
            let given = book.as_of(book.now() + Duration::from_seconds(by)).ok();
            assert_eq!(given.as_ref().map(times), then.settle().map(|it| it.times), "seed {seed}");
        }
    }
}
