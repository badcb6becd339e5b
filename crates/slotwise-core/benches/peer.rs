//! Slotwise's side of the comparisons in `peers/`: times `Book::cheapest` on a problem from
//! standard input, and prints the cost, the median seconds, and whether the cost is proven.
//!
//! The lines are tab-separated, with times in minutes: `now TIME`, `unlimited MACHINE`,
//! `step ORDER MACHINE START DURATION`, and for each rush step `rush` followed by its
//! `option MACHINE DURATION` lines.

mod timing;

use std::error::Error;
use std::hint::black_box;

use jiff::tz::TimeZone;
use slotwise_core::{
    Book, BookBuilder, Decimal, Duration, Instant, MachineSettings, QuoteOptions, RushOption, RushOrder,
    RushStep, Shop, Stations, Step, Terms,
};

fn read(text: &str) -> Result<(Book, RushOrder), Box<dyn Error>> {
    let mut shop = Shop::new(TimeZone::UTC);
    for machine in text.lines().filter_map(|line| line.strip_prefix("unlimited\t")) {
        let settings = MachineSettings { stations: Stations::Unlimited, ..Default::default() };
        shop.machines.push((machine.to_owned(), settings));
    }
    let length = |minutes: &str| minutes.parse().map(Duration::from_minutes);
    let time = |minutes: &str| length(minutes).map(|since| Instant::from_seconds(since.seconds()));
    let (mut builder, mut now, mut steps) = (BookBuilder::new(shop)?, None, Vec::new());
    for line in text.lines() {
        match line.split('\t').collect::<Vec<_>>()[..] {
            ["now", minutes] => now = Some(time(minutes)?),
            ["unlimited", _] => {}
            ["step", order, machine, start, duration] => {
                let (order, machine) = (builder.order(order), builder.machine(machine));
                builder.add(Step::new(order, machine, time(start)?, length(duration)?));
            }
            ["rush"] => steps.push(RushStep { options: Vec::new(), family: None }),
            ["option", machine, duration] => {
                let (machine, duration) = (builder.machine(machine), length(duration)?);
                let step = steps.last_mut().ok_or("an option comes before any `rush` line")?;
                step.options.push(RushOption { machine, duration });
            }
            _ => return Err(format!("cannot read the line {line:?}").into()),
        }
    }
    let book = builder.settle(now.ok_or("there is no `now` line")?)?;
    Ok((book, RushOrder { name: "Rush".into(), steps, terms: Terms::default() }))
}

fn main() -> Result<(), Box<dyn Error>> {
    if !std::env::args().any(|argument| argument == "--stdin") {
        eprintln!("This benchmark is run by the scripts in peers/.");
        return Ok(());
    }
    let (book, rush) = read(&std::io::read_to_string(std::io::stdin())?)?;
    let mut options = QuoteOptions::default();
    options.rates.per_move = Decimal::ZERO;
    let quote = || black_box(&book).cheapest(black_box(&rush), &options, &|| false);
    let outcome = quote()?;
    let cost = outcome.placement.ok_or("no placement is allowed")?.cost();
    println!("{cost} {} {}", timing::median_seconds(quote), outcome.optimal);
    Ok(())
}
