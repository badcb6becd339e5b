//! One machine at 99% load, with a hold so cheap that no slot can be skipped: `Book::cheapest`
//! beside one read of the queue, and beside a search that ripples each slot afresh.

mod timing;

use std::hint::black_box;

use jiff::tz::TimeZone;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use slotwise_core::{Book, BookBuilder, Duration, Instant, QuoteOptions, Rates, RushOrder, Shop, Step};
use timing::median_seconds;

const RUSH_SECONDS: i64 = 4 * 3600;

/// Start and finish times, in seconds.
struct Queue {
    starts: Vec<i64>,
    finishes: Vec<i64>,
}

impl Queue {
    /// Orders of 2 h on average, 72 s apart on average.
    fn generate(orders: usize) -> Self {
        let mut chance = StdRng::seed_from_u64(99);
        let (mut starts, mut finishes, mut clock) = (Vec::new(), Vec::new(), 0);
        for _ in 0..orders {
            starts.push(clock);
            clock += chance.random_range(900..=13_500);
            finishes.push(clock);
            clock += chance.random_range(0..=144);
        }
        Self { starts, finishes }
    }

    fn book(&self) -> (Book, RushOrder) {
        let mut builder = BookBuilder::new(Shop::new(TimeZone::UTC)).expect("an empty shop");
        let machine = builder.machine("Mill");
        for (number, (&start, &finish)) in self.starts.iter().zip(&self.finishes).enumerate() {
            let order = builder.order(&number.to_string());
            let duration = Duration::from_seconds(finish - start);
            builder.add(Step::new(order, machine, Instant::from_seconds(start), duration));
        }
        let rush = RushOrder::single("Rush", machine, Duration::from_seconds(RUSH_SECONDS));
        (builder.settle(Instant::from_seconds(0)).expect("one queue has no cycle"), rush)
    }

    fn read_once(&self) -> i64 {
        self.finishes.iter().zip(&self.starts).map(|(finish, start)| finish - start).sum()
    }

    /// The least cost, in thousandths of a rate times seconds, by recursion (15) from each slot.
    fn ripple_afresh(&self, rates: &Rates) -> i64 {
        let [hold, delay, per_move] =
            [rates.hold, rates.delay, rates.per_move].map(|rate| rate.thousandths() as i64);
        let price = |slot: usize| {
            let start = slot.checked_sub(1).map_or(0, |ahead| self.finishes[ahead]);
            let (mut free, mut slips, mut moves) = (start + RUSH_SECONDS, 0, 0);
            for (&start, &finish) in self.starts[slot..].iter().zip(&self.finishes[slot..]) {
                if free <= start {
                    break;
                }
                slips += free - start;
                moves += 1;
                free += finish - start;
            }
            hold * start + delay * slips + per_move * moves * 3600
        };
        (0..=self.starts.len()).map(price).min().expect("there is always a last slot")
    }
}

fn main() {
    // `cargo test` runs benchmarks too, unoptimised and without this flag.
    let measuring = std::env::args().any(|argument| argument == "--bench");
    let sizes: &[usize] = if measuring { &[10_000, 100_000, 1_000_000] } else { &[1_000] };
    let mut options = QuoteOptions::default();
    options.rates.hold = "0.001".parse().expect("a decimal");
    options.rates.delay = "1000".parse().expect("a decimal");

    println!("| Orders | Search | One read | Search ÷ read | Rippling afresh | Afresh ÷ search |");
    println!("|---|---|---|---|---|---|");
    for &orders in sizes {
        let queue = Queue::generate(orders);
        let (book, rush) = queue.book();
        let search = || black_box(&book).cheapest(&rush, &options, &|| false);
        let afresh = || black_box(&queue).ripple_afresh(&options.rates);

        let best = search().expect("a valid order").placement.expect("no deadline");
        assert!(best.moved.is_empty(), "the last slot must win, or the search could stop early");
        assert!((best.cost().to_f64() - afresh() as f64 / 3.6e6).abs() < 1e-4);

        let read = median_seconds(|| black_box(&queue).read_once()) * 1e3;
        let (search, afresh) = (median_seconds(search) * 1e3, median_seconds(afresh) * 1e3);
        println!(
            "| {orders} | {search:.3} ms | {read:.3} ms | {:.1}× | {afresh:.1} ms | {:.0}× |",
            search / read,
            afresh / search,
        );
    }
}
