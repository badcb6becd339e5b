//! Settling one path at a time, as lean as that can be made: the sequence is worked out once, and a path
//! is one loop over flat arrays. It serves the generated books, in which nothing has begun and no step has a lag.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};
use slotwise_core::{Book, Calendar, Duration, Instant, Overruns, Rates, StepId};

pub struct Single<'a> {
    book: &'a Book,
    rows: Vec<Row<'a>>,
    /// By place in `rows`. One more, at the end, stands for no step.
    finishes: Vec<Instant>,
    /// The place of each order's last step.
    lasts: Vec<usize>,
}

struct Row<'a> {
    step: StepId,
    planned: Instant,
    work: f64,
    ahead: u32,
    previous: u32,
    changeover: Duration,
    calendar: Option<&'a Calendar>,
}

impl<'a> Single<'a> {
    pub fn new(book: &'a Book) -> Self {
        let mut steps: Vec<StepId> = book.steps().collect();
        steps.sort_by_key(|step| book.start(*step));
        let mut places = vec![0; steps.len()];
        steps.iter().enumerate().for_each(|(place, step)| places[*step] = place);
        let place = |step: Option<StepId>| step.map_or(steps.len(), |step| places[step]);
        let row = |&step: &StepId| Row {
            step,
            planned: book.step(step).start,
            work: book.step(step).work().seconds() as f64,
            ahead: place(book.ahead(step)) as u32,
            previous: place(book.previous(step)) as u32,
            changeover: book.changeover(step),
            calendar: Some(book.calendar(book.step(step).machine)).filter(|it| !it.is_round_the_clock()),
        };
        Self {
            book,
            rows: steps.iter().map(row).collect(),
            finishes: vec![Instant::MIN; steps.len() + 1],
            lasts: book.orders().map(|order| place(book.chain(order).last())).collect(),
        }
    }

    /// Each order's finish, when `work` turns a step's planned seconds into those of the path.
    pub fn settle(&mut self, mut work: impl FnMut(StepId, f64) -> f64) -> impl Iterator<Item = Instant> {
        for (place, row) in self.rows.iter().enumerate() {
            let work = Duration::from_seconds((work(row.step, row.work) + 0.5) as i64);
            let (free, ready) =
                (self.finishes[row.ahead as usize], self.finishes[row.previous as usize].max(row.planned));
            self.finishes[place] = match row.calendar {
                None => ready.max(free + row.changeover) + work,
                Some(calendar) => {
                    let set = calendar.finish(free, row.changeover).expect("in range");
                    calendar.finish(ready.max(set), work).expect("in range")
                }
            };
        }
        self.lasts.iter().map(|last| self.finishes[*last])
    }

    /// The delay and late parts of a path, at the default rates.
    pub fn cost(&mut self, work: impl FnMut(StepId, f64) -> f64) -> f64 {
        let (book, rates) = (self.book, Rates::default());
        let costs = book.orders().zip(self.settle(work)).map(|(order, finish)| {
            let delay = (finish - book.order_finish(order).expect("it has steps")).or_zero();
            let late = book.terms(order).past_due(finish);
            rates.delay.to_f64() * delay.seconds() as f64 + rates.late.to_f64() * late.seconds() as f64
        });
        costs.sum::<f64>() / 3600.0
    }

    /// Each order's P50 and P90. A factor costs one random number and one look in a table.
    pub fn quantiles(&mut self, overruns: &Overruns, paths: usize) -> Vec<[Instant; 2]> {
        const TABLE: usize = 1 << 12;
        let table: [f32; TABLE] =
            std::array::from_fn(|at| overruns.pooled().quantile((at as f64 + 0.5) / TABLE as f64) as f32);
        let (mut rng, now) = (Xoshiro256PlusPlus::seed_from_u64(1), self.book.now());
        let mut finishes = vec![Vec::with_capacity(paths); self.lasts.len()];
        for _ in 0..paths {
            let path = self.settle(|_, work| work * f64::from(table[rng.next_u64() as usize % TABLE]));
            finishes.iter_mut().zip(path).for_each(|(all, finish)| all.push((finish - now).seconds() as i32));
        }
        let quantiles = |all: &mut Vec<i32>| {
            [5, 9].map(|tenths| {
                now + Duration::from_seconds((*all.select_nth_unstable(paths * tenths / 10 - 1).1).into())
            })
        };
        finishes.iter_mut().map(quantiles).collect()
    }
}
