use slotwise_core::{Actual, Decimal, Duration, Overruns, Sampling};

use crate::plain::{book, risk, spread};

#[test]
fn a_spread_is_log_normal_with_median_one() {
    let overruns = spread(500);
    for (share, z) in [(0.01, -2.326), (0.5, 0.0), (0.9, 1.2816), (0.999, 3.09)] {
        assert!((overruns.pooled().quantile(share).ln() / 0.5 - z).abs() < 0.01, "at {share}");
    }
    assert_eq!(Overruns::spread(Decimal::from_thousandths(3001).unwrap()), None);
}

#[test]
fn the_factors_of_two_steps_and_of_two_paths_are_unrelated() {
    let (book, overruns) = (book(&[("A", "Mill", 0.0, 1.0); 12]), spread(1000));
    let normals = |step| {
        (0..10_000).map(|path| Sampling::default().factor(&book, &overruns, step, path).ln()).collect()
    };
    let all: Vec<Vec<f64>> = book.steps().map(normals).collect();
    let mean_product = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>() / 10_000.0;
    for (index, one) in all.iter().enumerate() {
        assert!((mean_product(one, one) - 1.0).abs() < 0.06);
        assert!(mean_product(one, &one[1..]).abs() < 0.04);
        assert!(all[..index].iter().all(|other| mean_product(one, other).abs() < 0.04));
    }
}

#[test]
fn a_machine_with_enough_history_has_its_own_factors() {
    let book = book(&[("A", "Mill", 0.0, 1.0), ("B", "Saw", 0.0, 1.0), ("C", "New", 0.0, 1.0)]);
    let took = |machine, minutes| Actual {
        machine: book.machine_named(machine).unwrap(),
        planned: Duration::from_hours(1),
        took: Duration::from_minutes(minutes),
    };
    let history =
        [vec![took("Mill", 60); Overruns::ENOUGH], vec![took("Saw", 120); Overruns::ENOUGH - 1]].concat();
    let overruns = Overruns::learn(&history).unwrap();
    let own: Vec<_> = book.machines().map(|machine| overruns.own(machine).map(|own| own.steps())).collect();
    assert_eq!((own, overruns.pooled().steps()), (vec![Some(20), None, None], 39));
    let orders = risk(&book, &overruns, Sampling::default()).orders;
    let slips: Vec<_> = orders.iter().map(|order| (order.p90 - order.finish).seconds()).collect();
    assert_eq!(slips, [0, 3600, 3600]);
    assert!((orders[1].as_planned - 20.0 / 39.0).abs() < 0.02);
}

#[test]
fn nothing_is_learned_from_nothing() {
    let machine = book(&[("A", "Mill", 0.0, 1.0)]).machines().next().unwrap();
    assert_eq!(Overruns::learn(&[]), None);
    assert_eq!(Overruns::learn(&[Actual { machine, planned: Duration::ZERO, took: Duration::SECOND }]), None);
}
