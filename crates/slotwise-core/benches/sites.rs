//! A seeded simulation of sites that share orders, with the real engine and no network: the total
//! cost under four policies, and on small cases the distance to the central optimum.
//!
//! `cargo bench -p slotwise-core --bench sites`

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use jiff::tz::TimeZone;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use slotwise_core::{
    Book, BookBuilder, Cost, Decimal, Duration, Instant, OrderId, Period, Placement, Progress, QuoteOptions,
    Rates, RushOption, RushOrder, RushStep, Shop, Step, Terms,
};

const MACHINES: [&str; 2] = ["Cut", "Turn"];
const START: Instant = Instant::from_seconds(0);
const ORDERS_A_SITE: usize = 20;
const LOAD: f64 = 0.8;

#[derive(Clone, Copy, PartialEq)]
enum Policy {
    Home,
    RoundRobin,
    Bidding,
    HandOver,
}

struct Order {
    arrival: Instant,
    home: usize,
    work: Vec<Duration>,
    due: Instant,
}

struct World {
    /// Each site's transport cost and time.
    transport: Vec<(Cost, Duration)>,
    /// By arrival.
    orders: Vec<Order>,
    /// When which machine of which site is down for eight hours.
    breakdowns: Vec<(Instant, usize, &'static str)>,
}

struct Run<'a> {
    world: &'a World,
    books: Vec<Book>,
    /// For each order, the sites that it has left.
    left: Vec<Vec<usize>>,
    rounds: usize,
    handed_over: usize,
}

impl World {
    /// Some sites get three times the orders of others. Steps take 1 to 5 hours.
    fn new(rng: &mut StdRng, sites: usize, orders: usize, steps: usize, load: f64) -> Self {
        let span = (orders as f64 * 3.0 * 3600.0 / sites as f64 / load) as i64;
        let price = |cents: u64| Cost::each(Decimal::from_thousandths(cents * 10).expect("in range"), 1);
        let transport: Vec<_> = (0..sites)
            .map(|_| (price(rng.random_range(0..400)), Duration::from_minutes(rng.random_range(0..180))))
            .collect();
        let homes: Vec<usize> = (0..sites).flat_map(|site| vec![site; rng.random_range(1..=3)]).collect();
        let mut order = |_| {
            let arrival = START + Duration::from_seconds(rng.random_range(0..span));
            let work: Vec<_> =
                (0..steps).map(|_| Duration::from_minutes(rng.random_range(60..=300))).collect();
            let due = arrival + work.iter().copied().sum() + Duration::from_hours(rng.random_range(3..=16));
            Order { arrival, home: homes[rng.random_range(0..homes.len())], work, due }
        };
        let mut orders: Vec<Order> = (0..orders).map(&mut order).collect();
        orders.sort_by_key(|order| order.arrival);
        let breakdown = |site| {
            (
                START + Duration::from_seconds(rng.random_range(0..span)),
                site,
                MACHINES[rng.random_range(0..2)],
            )
        };
        let mut breakdowns: Vec<_> = (0..sites).map(breakdown).collect();
        breakdowns.sort();
        Self { transport, orders, breakdowns }
    }

    /// An order's hold, lateness and transport, if it is done at a site at `finish`.
    fn cost(&self, order: &Order, site: usize, from: Instant, finish: Instant) -> Cost {
        let (rates, (price, time)) = (Rates::default(), self.transport[site]);
        let hold = Cost::hourly(rates.hold, Decimal::ONE, finish - from - order.work.iter().copied().sum());
        price + hold + Cost::hourly(rates.late, Decimal::ONE, (finish + time - order.due).or_zero())
    }

    /// What the orders cost in the end, the messages that carried bids, and the hand-overs.
    fn run(&self, policy: Policy) -> (Cost, usize, usize) {
        let sites = self.transport.len();
        let books = vec![builder(Shop::new(TimeZone::UTC)).settle_live(START).expect("an empty book"); sites];
        let mut run =
            Run { world: self, books, left: vec![Vec::new(); self.orders.len()], rounds: 0, handed_over: 0 };
        let mut breakdowns = self.breakdowns.iter().peekable();
        for (index, order) in self.orders.iter().enumerate() {
            while let Some(&(at, site, machine)) = breakdowns.next_if(|it| it.0 <= order.arrival) {
                run.break_down(site, machine, at);
                while policy == Policy::HandOver && run.hand_over(site, at) {}
            }
            let site = match policy {
                Policy::Home => order.home,
                Policy::RoundRobin => index % sites,
                Policy::Bidding | Policy::HandOver => {
                    run.ask(index, order.arrival, &[]).expect("a site bids").1
                }
            };
            run.book(index, site, order.arrival);
        }
        breakdowns.for_each(|&(at, site, machine)| run.break_down(site, machine, at));
        let booked = run
            .books
            .iter()
            .enumerate()
            .flat_map(|(site, book)| book.orders().map(move |it| (site, book, it)));
        let costs: Vec<Cost> = booked
            .map(|(site, book, id)| {
                let order = &self.orders[index_of(book, id)];
                self.cost(order, site, order.arrival, book.order_finish(id).expect("it has steps"))
            })
            .collect();
        assert_eq!(costs.len(), self.orders.len(), "each order is at one site");
        (costs.into_iter().fold(Cost::ZERO, |sum, cost| sum + cost), run.rounds * 2 * sites, run.handed_over)
    }

    /// The least cost of one-step orders with no breakdown, by every assignment and sequence.
    fn optimum(&self, placed: u32, free: &mut [Instant], first_site: usize) -> Cost {
        let mut least = None;
        for (index, order) in self.orders.iter().enumerate().filter(|(index, _)| placed >> index & 1 == 0) {
            for site in first_site..free.len() {
                let before = free[site];
                free[site] = before.max(order.arrival) + order.work[0];
                let cost = self.cost(order, site, order.arrival, free[site])
                    + self.optimum(placed | 1 << index, free, site);
                (least, free[site]) = (Some(least.map_or(cost, |least| cost.min(least))), before);
            }
        }
        least.unwrap_or(Cost::ZERO)
    }
}

impl Run<'_> {
    fn quote(&mut self, index: usize, site: usize, now: Instant) -> (RushOrder, Placement) {
        let (order, book) = (&self.world.orders[index], &mut self.books[site]);
        assert!(book.set_now(now));
        let step = |(machine, duration): (_, &Duration)| RushStep {
            options: vec![RushOption { machine, duration: *duration }],
            family: None,
        };
        let terms = Terms { due: Some(order.due - self.world.transport[site].1), ..Terms::default() };
        let rush = RushOrder {
            name: index.to_string(),
            steps: book.machines().zip(&order.work).map(step).collect(),
            terms,
        };
        let found = book.cheapest(&rush, &QuoteOptions::default(), &|| false).expect("a valid order");
        (rush, found.placement.expect("it has no deadline"))
    }

    /// The cheapest bid and its site. A site is not worked out if its transport, and the wait for
    /// its running steps, already cost more than another's bid.
    fn ask(&mut self, index: usize, now: Instant, barred: &[usize]) -> Option<(Cost, usize)> {
        self.rounds += 1;
        let order = &self.world.orders[index];
        let least = |site: usize| {
            let book = &self.books[site];
            let finish = book.machines().zip(&order.work).fold(now, |ready, (machine, work)| {
                let queue = book.queues(machine).next().unwrap_or_default();
                let begun = queue[..queue.partition_point(|step| book.start(*step) < now)].last();
                begun.map_or(ready, |step| ready.max(book.finish(*step))) + *work
            });
            Reverse((self.world.cost(order, site, now, finish), site))
        };
        let mut sites: BinaryHeap<_> =
            (0..self.books.len()).filter(|site| !barred.contains(site)).map(least).collect();
        let mut best: Option<(Cost, usize)> = None;
        while let Some(Reverse((_, site))) =
            sites.pop().filter(|least| best.is_none_or(|best| least.0 < best))
        {
            let bid = (self.quote(index, site, now).1.cost() + self.world.transport[site].0, site);
            best = Some(best.map_or(bid, |best| best.min(bid)));
        }
        best
    }

    fn book(&mut self, index: usize, site: usize, now: Instant) {
        let (rush, placement) = self.quote(index, site, now);
        self.books[site].accept(&rush, &placement).expect("a fresh quote");
    }

    fn break_down(&mut self, site: usize, machine: &str, at: Instant) {
        let mut shop = self.books[site].shop().clone();
        let mut settings = shop.settings(machine).clone();
        settings.down.push(Period { from: at, to: at + Duration::from_hours(8) });
        shop.machines.retain(|(name, _)| name != machine);
        shop.machines.push((machine.to_owned(), settings));
        self.books[site] = rebuilt(&self.books[site], shop, at, None);
    }

    /// Moves the order that gains most, as a site that is set to do so unasked would.
    fn hand_over(&mut self, site: usize, now: Instant) -> bool {
        let (book, rates) = (self.books[site].clone(), Rates::default());
        let is_troubled = |id: &OrderId| {
            let is_delayed = |step| book.finish(step) > book.step(step).start + book.step(step).duration;
            book.chain(*id).all(|step| book.progress(step) == Progress::Waiting)
                && book.chain(*id).any(is_delayed)
        };
        let mut offers = Vec::new();
        for id in book.orders().filter(is_troubled) {
            let (index, without) = (index_of(&book, id), rebuilt(&book, book.shop().clone(), now, Some(id)));
            let mut saving = self.world.cost(
                &self.world.orders[index],
                site,
                now,
                book.order_finish(id).expect("it has steps"),
            );
            for (was, is) in book.orders().filter(|it| *it != id).zip(without.orders()) {
                let (terms, [before, after]) =
                    (book.terms(was), [book.order_finish(was), without.order_finish(is)].map(Option::unwrap));
                let moved = book
                    .chain(was)
                    .zip(without.chain(is))
                    .filter(|(a, b)| book.start(*a) != without.start(*b))
                    .count();
                saving += Cost::hourly(rates.delay, Decimal::ONE, before - after)
                    + Cost::hourly(rates.late, Decimal::ONE, terms.past_due(before) - terms.past_due(after))
                    - Cost::each(rates.per_move, moved);
            }
            let barred = [self.left[index].as_slice(), &[site]].concat();
            let bid = self.ask(index, now, &barred).filter(|(bid, _)| *bid < saving);
            offers.extend(bid.map(|(bid, to)| (saving - bid, index, to, without)));
        }
        let Some((_, index, to, without)) = offers.into_iter().max_by_key(|offer| offer.0) else {
            return false;
        };
        self.books[site] = without;
        self.book(index, to, now);
        self.left[index].push(site);
        self.handed_over += 1;
        true
    }
}

fn index_of(book: &Book, order: OrderId) -> usize {
    book.order_name(order).parse().expect("a number")
}

fn builder(shop: Shop) -> BookBuilder {
    let mut builder = BookBuilder::new(shop).expect("valid settings");
    for machine in MACHINES {
        builder.machine(machine);
    }
    builder
}

/// The same queues under other settings, or without an order. No step goes back before `now`.
fn rebuilt(book: &Book, shop: Shop, now: Instant, without: Option<OrderId>) -> Book {
    let mut builder = builder(shop);
    for step in book.steps().filter(|step| Some(book.step(*step).order) != without) {
        let (typed, order) = (book.step(step), builder.order(book.order_name(book.step(step).order)));
        *builder.terms_mut(order) = *book.terms(typed.order);
        let start = typed.start.max(book.start(step).min(now));
        builder.add(Step { order, start, end: None, ..book.as_settled(step) });
    }
    builder.settle_live(now).expect("a valid book")
}

fn main() {
    let policies = [Policy::Home, Policy::RoundRobin, Policy::Bidding, Policy::HandOver];
    println!(
        "| Sites | Home site | Round robin | Bidding | With hand-over | Handed over | Messages an order | With hand-over |"
    );
    println!("|---|---|---|---|---|---|---|---|");
    for sites in [2, 5, 10, 50, 200, 1000] {
        let mut rng = StdRng::seed_from_u64(sites as u64);
        let worlds: Vec<World> = (0..200usize.div_ceil(sites))
            .map(|_| World::new(&mut rng, sites, sites * ORDERS_A_SITE, 2, LOAD))
            .collect();
        let orders = (worlds.len() * sites * ORDERS_A_SITE) as f64;
        let [home, robin, bidding, handing] = policies.map(|policy| {
            let runs = worlds.iter().map(|world| world.run(policy));
            runs.fold([0.0; 3], |sum, run| {
                [sum[0] + run.0.to_f64(), sum[1] + run.1 as f64, sum[2] + run.2 as f64]
            })
            .map(|sum| sum / orders)
        });
        let (costs, moved) = (
            [home, robin, bidding, handing].map(|it| format!("{:.2}", it[0])).join(" | "),
            100.0 * handing[2],
        );
        println!("| {sites} | {costs} | {moved:.1}% | {:.0} | {:.0} |", bidding[1], handing[1]);
    }

    println!(
        "\n| Sites | Orders | Home site | Round robin | Bidding | Cases in which bidding is optimal |\n|---|---|---|---|---|---|"
    );
    for (sites, orders) in [(2, 6), (3, 7)] {
        let (mut rng, mut sums, mut hits) = (StdRng::seed_from_u64(7), [0.0; 4], 0);
        for _ in 0..100 {
            let world = World { breakdowns: Vec::new(), ..World::new(&mut rng, sites, orders, 1, 1.5) };
            let least = world.optimum(0, &mut vec![START; sites], 0);
            let costs = [
                least,
                world.run(Policy::Home).0,
                world.run(Policy::RoundRobin).0,
                world.run(Policy::Bidding).0,
            ];
            assert!(costs.iter().all(|cost| *cost >= least));
            sums = [0, 1, 2, 3].map(|policy| sums[policy] + costs[policy].to_f64());
            hits += usize::from(costs[3] == least);
        }
        let above =
            [1, 2, 3].map(|policy| format!("+{:.0}%", 100.0 * (sums[policy] / sums[0] - 1.0))).join(" | ");
        println!("| {sites} | {orders} | {above} | {hits} of 100 |");
    }
}
