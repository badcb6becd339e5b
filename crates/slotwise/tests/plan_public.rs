//! Plans for public instances, each checked from its JSON alone: the weighted tardiness set of the
//! OR-Library (Beasley; Crauwels, Potts and Van Wassenhove), and Fisher and Thompson's job shop.

mod common;

use std::fmt::Write;

use common::{Folder, public_data};
use jiff::Timestamp;

/// 2026-01-05 00:00 UTC. The instances count in hours from then.
const NOW: i64 = 1_767_571_200;

struct Order {
    /// The machine and the hours of each.
    steps: Vec<(i64, i64)>,
    due: i64,
    weight: i64,
}

fn numbers(name: &str) -> Vec<i64> {
    let text = std::fs::read_to_string(public_data(name)).unwrap();
    let lines = text.lines().filter(|line| !line.starts_with('#'));
    lines.flat_map(str::split_whitespace).map(|word| word.parse().unwrap()).collect()
}

fn time(hours: i64) -> Timestamp {
    Timestamp::from_second(NOW + 3600 * hours).unwrap()
}

/// The weighted hours late of the program's plan, which must keep every rule.
fn planned_cost(orders: &[Order], iterations: u32) -> i64 {
    let mut sheet = String::from("order,step,machine,duration,due,weight\n");
    for (index, Order { steps, due, weight }) in orders.iter().enumerate() {
        for ((machine, hours), step) in steps.iter().zip(1..) {
            writeln!(sheet, "J{index},{step},M{machine},{hours}h,{},{weight}", time(*due)).unwrap();
        }
    }
    let flags = format!("--timezone UTC --now {} --hold 0 --late 1 --iterations {iterations}", time(0));
    let plan = Folder::with(&[("orders.csv", &sheet)]).json(&format!("plan orders.csv {flags}"));

    let (mut rows, mut busy, mut cost) = (plan["schedule"].as_array().unwrap().iter(), Vec::new(), 0);
    for (index, order) in orders.iter().enumerate() {
        let mut ready = 0;
        for (machine, hours) in &order.steps {
            let row = rows.next().unwrap();
            let at = |key: &str| row[key].as_str().unwrap().parse::<Timestamp>().unwrap().as_second() - NOW;
            assert!(row["order"] == format!("J{index}") && row["machine"] == format!("M{machine}"), "{row}");
            assert!(at("start") >= ready && at("finish") - at("start") == 3600 * hours, "{row}");
            ready = at("finish");
            busy.push((machine, at("start"), ready));
        }
        cost += order.weight * (ready - 3600 * order.due).max(0);
    }
    assert_eq!(rows.next(), None);
    busy.sort_unstable();
    assert!(busy.windows(2).all(|pair| pair[0].0 != pair[1].0 || pair[0].2 <= pair[1].1), "steps overlap");
    assert_eq!(plan["cost"], cost as f64 / 3600.0);
    cost / 3600
}

#[test]
#[ignore = "needs the public data in SLOTWISE_DATA"]
fn public_data_one_machine_plans_reach_the_listed_values() {
    let (all, listed) = (numbers("weighted-tardiness/wt40.txt"), numbers("weighted-tardiness/wtopt40.txt"));
    for index in (0..125).step_by(12) {
        let values = &all[120 * index..];
        let order =
            |at: usize| Order { steps: vec![(0, values[at])], weight: values[40 + at], due: values[80 + at] };
        let orders: Vec<Order> = (0..40).map(order).collect();
        assert_eq!(planned_cost(&orders, 100_000), listed[index], "instance {}", index + 1);
    }
}

#[test]
#[ignore = "needs the public data in SLOTWISE_DATA"]
fn public_data_job_shop_plan_reaches_the_optimum() {
    let order = |(pairs, weight): (&[i64], i64)| {
        let steps: Vec<_> = pairs.chunks(2).map(|pair| (pair[0], pair[1])).collect();
        Order { due: steps.iter().map(|(_, hours)| hours).sum::<i64>() * 13 / 10, steps, weight }
    };
    let orders: Vec<Order> =
        numbers("job-shop/ft06")[2..].chunks(12).zip([4, 4, 2, 2, 2, 1]).map(order).collect();
    // CP-SAT proves this value in peers/plan.py.
    assert_eq!(planned_cost(&orders, 100_000), 52);
}
