use slotwise_core::{Confidence, Duration, Promise, QuoteOptions, RushOrder, Sampling};

use crate::checker::generate::Dice;
use crate::plain::{book, hour, risk, sampling, spread};

#[test]
fn a_promise_is_the_p90_that_the_order_has_once_booked() {
    let (overruns, mut compared) = (spread(400), 0);
    for seed in 0..400 {
        let mut dice = Dice::new(seed);
        let Ok(book) = dice.case(3, 8).book() else { continue };
        let (rush, sampling) = (dice.rush(&book, 3), sampling(100, seed));
        let Some(placement) = book.cheapest(&rush, &dice.options(), &|| false).unwrap().placement else {
            continue;
        };
        let outlook = book.outlook(&overruns, Confidence::P90, sampling, &|| false);
        let Promise { prospect: promise, raised } = outlook.promise(&rush, &placement).unwrap();
        let mut booked = book.clone();
        booked.accept(&rush, &placement).unwrap();
        let orders = risk(&booked, &overruns, sampling).orders;
        let own = orders.last().unwrap();
        assert_eq!(
            (promise.finish, promise.on_time, promise.as_planned),
            (own.p90, own.on_time, own.as_planned)
        );
        assert!(raised.iter().all(|it| it.after.finish == orders[it.order.index()].p90), "seed {seed}");
        compared += raised.len();
    }
    assert!(compared > 300);
}

#[test]
fn a_rush_order_that_moves_nothing_can_still_use_up_a_buffer() {
    let book = book(&[
        ("A", "Mill", 0.0, 4.0),
        ("B", "Mill", 6.0, 2.0),
        ("Far", "Mill", 200.0, 2.0),
        ("Apart", "Saw", 0.0, 3.0),
    ]);
    let rush = RushOrder::single("Rush", book.machine_named("Mill").unwrap(), Duration::from_hours(2));
    let placement = book.cheapest(&rush, &QuoteOptions::default(), &|| false).unwrap().placement.unwrap();
    assert_eq!((placement.finish(), placement.moved.len()), (hour(6.0), 0));
    let overruns = spread(300);
    let outlook = book.outlook(&overruns, Confidence::P90, Sampling::default(), &|| false);
    let raised = outlook.promise(&rush, &placement).unwrap().raised;
    assert_eq!(raised.iter().map(|it| book.order_name(it.order)).collect::<Vec<_>>(), ["B"]);
    assert!(raised[0].after.finish - raised[0].before.finish > Duration::from_hours(1));
}
