//! A machine stops for 8 hours: a repair, beside only shifting work later.

use slotwise_core::{
    Book, Decimal, Duration, Effort, Instant, MachineId, Period, PlanOptions, Rates, ReplanOptions, Shop,
};

use crate::shop::{self, ORIGIN};
use crate::{Limit, check};

/// Machines and steps.
const SIZES: [(usize, usize); 3] = [(5, 250), (10, 500), (20, 1000)];

/// The plan in another shop, at `now`. Each order is promised for 2 working hours after its
/// planned finish, so none is late until there is trouble.
fn promised(plan: &Book, shop: &Shop, now: Instant) -> Book {
    let mut builder = shop::builder(shop);
    let calendar = plan.calendar(plan.machines().next().expect("a machine"));
    for order in plan.orders() {
        let due =
            plan.order_finish(order).and_then(|finish| calendar.finish(finish, Duration::from_hours(2)));
        let copy = builder.order(plan.order_name(order));
        *builder.terms_mut(copy) = slotwise_core::Terms { due, ..*plan.terms(order) };
    }
    for step in plan.steps() {
        builder.add(plan.as_settled(step));
    }
    builder.settle(now).expect("a valid plan")
}

/// The one-station machine with the most work in a period.
fn busiest(plan: &Book, period: Period) -> MachineId {
    let single = plan.machines().filter(|machine| plan.queues(*machine).len() == 1);
    single.max_by_key(|machine| plan.load(*machine, period).busy).expect("a machine")
}

fn moved(from: &Book, to: &Book) -> f64 {
    let place = |book: &Book, step| (book.start(step), book.station(step));
    from.steps().filter(|step| place(from, *step) != place(to, *step)).count() as f64
}

/// Hours late, late orders, and the steps that are not where the plan had them.
fn harm(plan: &Book, book: &Book) -> [f64; 3] {
    let past_due = |order| Some(book.terms(order).past_due(book.order_finish(order)?).seconds());
    let late: Vec<i64> = book.orders().filter_map(past_due).filter(|seconds| *seconds > 0).collect();
    [late.iter().sum::<i64>() as f64 / 3600.0, late.len() as f64, moved(plan, book)]
}

fn print_row(name: &str, harms: &[[f64; 3]], calm: f64) {
    let cells = harms.iter().map(|[hours, orders, steps]| format!("{hours:.0} h, {orders}, {steps}"));
    println!("| {name} | {} | {calm} |", cells.collect::<Vec<_>>().join(" | "));
}

pub fn run(shops: usize, seconds: f64) {
    // 08:00 on the first Thursday, when the shop has filled up.
    let now = ORIGIN + Duration::from_hours(3 * 24 + 8);
    let down = Period { from: now, to: now + Duration::from_hours(8) };
    let (mut totals, mut all_calm) = ([[0.0; 3]; 3], 0.0);
    println!("Each cell has the hours late, the late orders and the steps moved.\n");
    println!("| Machines, steps | Shifting later | Replan | Replan, hold 0 | Moved with no breakdown |");
    println!("|---|---|---|---|---|");
    for index in 0..shops {
        let (machines, steps) = SIZES[index / 2 % SIZES.len()];
        let (empty, orders) = shop::orders(&shop::shop(machines), steps, index as u64);
        let plan = empty.plan(&orders, &PlanOptions::default(), Effort::default(), &Limit::new(seconds));
        let plan = plan.expect("valid orders").book;
        let mut shop = plan.shop().clone();
        let calm = promised(&plan, &shop, now);
        assert_eq!(harm(&plan, &calm), [0.0; 3]);
        shop.machines[busiest(&plan, down).index()].1.down.push(down);
        let shifted = promised(&plan, &shop, now);

        let replan = |book: &Book, hold| {
            let options = ReplanOptions { rates: Rates { hold, ..Rates::default() }, ..Default::default() };
            let new = book.replan(&options, Effort::default(), &Limit::new(seconds)).expect("no freeze").book;
            let keeps_the_past =
                |step| book.start(step) == new.start(step) || book.start(step).min(new.start(step)) >= now;
            assert!(book.steps().all(keeps_the_past));
            new
        };
        let books = [&shifted, &replan(&shifted, Decimal::ONE), &replan(&shifted, Decimal::ZERO)];
        let unprovoked = replan(&calm, Decimal::ONE);
        books.into_iter().chain([&unprovoked]).for_each(|book| check::rules(book, &orders));
        let harms = books.map(|book| harm(&plan, book));
        print_row(&format!("{machines}, {steps}"), &harms, moved(&plan, &unprovoked));
        totals.as_flattened_mut().iter_mut().zip(harms.as_flattened()).for_each(|(sum, part)| *sum += part);
        all_calm += moved(&plan, &unprovoked);
    }
    print_row("All", &totals, all_calm);
}
