//! The factors by which steps overrun: assumed, or learned from finished steps.

use std::f64::consts::{SQRT_2, TAU};
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::chance;
use super::lanes::{LANES, Lanes};
use crate::{Book, Decimal, Duration, MachineId};

/// The most factors that stand for one distribution.
const POINTS: usize = 1 << 14;
/// The fewest cards in a deck. The paths of a block are then as good as independent of each other.
const DECK: usize = 1 << 12;

/// The middle of each of [`POINTS`] equally likely slices of the standard normal distribution.
static NORMAL: LazyLock<Vec<f64>> = LazyLock::new(|| {
    let mut z = 0.0;
    let next = |slice: usize| {
        let above = 0.5 - (slice as f64 + 0.5) / POINTS as f64;
        // Newton's method, from the slice before.
        loop {
            let step = (libm::erfc(z / SQRT_2) / 2.0 - above) * TAU.sqrt() * libm::exp(z * z / 2.0);
            z += step;
            if step < 1e-5 {
                return z;
            }
        }
    };
    let upper: Vec<f64> = (0..POINTS / 2).map(next).collect();
    upper.iter().rev().map(|z| -z).chain(upper.iter().copied()).collect()
});

/// What a finished step was to take and what it took, both in working time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Actual {
    /// Its machine.
    pub machine: MachineId,
    /// Its duration, without any extra.
    pub planned: Duration,
    /// What it really took.
    pub took: Duration,
}

/// For each machine, the factors by which its steps' work may be multiplied.
#[derive(Clone, Debug, PartialEq)]
pub struct Overruns {
    pooled: Factors,
    own: FxHashMap<MachineId, Factors>,
}

/// Factors that are equally likely.
#[derive(Clone, Debug, PartialEq)]
pub struct Factors {
    /// Rising, and never empty.
    points: Vec<f32>,
    /// Each point equally often, shuffled, and then the first block's worth again. A block of paths cuts
    /// the deck anew for each step and takes the cards from there on, which is one read of memory.
    deck: Vec<f32>,
    steps: usize,
}

impl Overruns {
    /// A machine with this many finished steps has factors of its own.
    pub const ENOUGH: usize = 20;
    /// The greatest spread. With it, one step in ten takes 47 times as long as planned, or more.
    pub const MAX_SPREAD: Decimal = Decimal::small(3000);

    /// Log-normal factors with median 1 and sigma `spread`, unless that is above [`Self::MAX_SPREAD`].
    pub fn spread(spread: Decimal) -> Option<Self> {
        let points = || NORMAL.iter().map(|z| libm::exp(z * spread.to_f64()) as f32).collect();
        let pooled = (spread <= Self::MAX_SPREAD).then(|| Factors::new(points(), 0))?;
        Some(Self { pooled, own: FxHashMap::default() })
    }

    /// The factors that finished steps had: a machine's own where it has [enough](Self::ENOUGH), and
    /// those of all machines otherwise. `None` if no step was planned to take any time.
    pub fn learn(actuals: &[Actual]) -> Option<Self> {
        let (mut all, mut own) = (Vec::new(), FxHashMap::<_, Vec<_>>::default());
        for actual in actuals.iter().filter(|it| it.planned > Duration::ZERO && it.took >= Duration::ZERO) {
            let factor = (actual.took.seconds() as f64 / actual.planned.seconds() as f64) as f32;
            all.push(factor);
            own.entry(actual.machine).or_default().push(factor);
        }
        own.retain(|_, factors| factors.len() >= Self::ENOUGH);
        let own = own.into_iter().map(|(machine, factors)| (machine, Factors::of(factors))).collect();
        (!all.is_empty()).then(|| Self { pooled: Factors::of(all), own })
    }

    /// What was learned in one book, for the machines of the same names in another.
    #[must_use]
    pub fn carried(self, from: &Book, to: &Book) -> Self {
        let rename = |(machine, factors)| Some((to.machine_named(from.machine_name(machine))?, factors));
        Self { own: self.own.into_iter().filter_map(rename).collect(), ..self }
    }

    /// The factors of the machines that have none of their own.
    pub fn pooled(&self) -> &Factors {
        &self.pooled
    }

    /// A machine's own factors, if it has enough history.
    pub fn own(&self, machine: MachineId) -> Option<&Factors> {
        self.own.get(&machine)
    }

    pub(super) fn of(&self, machine: MachineId) -> &Factors {
        self.own(machine).unwrap_or(&self.pooled)
    }
}

impl Factors {
    /// A long history is thinned to evenly spaced quantiles.
    fn of(mut seen: Vec<f32>) -> Self {
        seen.sort_unstable_by(f32::total_cmp);
        let (steps, count) = (seen.len(), seen.len().min(POINTS));
        Self::new((0..count).map(|at| seen[(2 * at + 1) * steps / (2 * count)]).collect(), steps)
    }

    fn new(points: Vec<f32>, steps: usize) -> Self {
        let mut deck = points.repeat(DECK.div_ceil(points.len()));
        for last in 1..deck.len() {
            deck.swap(last, chance::place(last as u64, last + 1));
        }
        deck.extend_from_within(..LANES);
        Self { points, deck, steps }
    }

    /// How many finished steps they come from: none for a spread.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// The least factor that `share` of them do not exceed.
    pub fn quantile(&self, share: f64) -> f64 {
        let rank = (share * self.points.len() as f64).ceil() as usize;
        self.points[rank.clamp(1, self.points.len()) - 1].into()
    }

    /// A step's factor on each path of a block.
    #[inline(always)]
    pub(super) fn draw(&self, block_key: u64, step_key: u64) -> Lanes {
        let cut = chance::place(block_key ^ step_key, self.deck.len() - LANES);
        let cards = &self.deck[cut..][..LANES];
        Lanes::of(|lane| cards[lane].into())
    }
}
