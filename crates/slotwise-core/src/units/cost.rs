//! Exact costs, and the rates that make them.

use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Sub, SubAssign};

use super::decimal::with_point;
use super::{Decimal, Duration};

/// Units in a cost of one: a thousandth of a rate, at a thousandth of a weight, for a second.
const UNITS: i128 = 1000 * 1000 * 3600;

/// An exact cost. It is shown to four decimals, and compared without rounding.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Cost(pub(crate) i128);

impl Cost {
    /// Nothing.
    pub const ZERO: Self = Self(0);

    /// An hourly `rate`, at a `weight`, for a `time`.
    #[inline]
    pub fn hourly(rate: Decimal, weight: Decimal, time: Duration) -> Self {
        Self(i128::from(rate.thousandths()) * i128::from(weight.thousandths()) * i128::from(time.seconds()))
    }

    /// A `price` for each of `count` things.
    #[inline]
    pub fn each(price: Decimal, count: usize) -> Self {
        Self(i128::from(price.thousandths()) * (UNITS / 1000) * count as i128)
    }

    /// The nearest cost to a float.
    pub fn from_f64(value: f64) -> Self {
        Self((value * UNITS as f64).round() as i128)
    }

    /// The cost, rounded to four decimals.
    pub fn to_f64(self) -> f64 {
        self.ten_thousandths() as f64 / 10_000.0
    }

    fn ten_thousandths(self) -> i128 {
        let step = UNITS / 10_000;
        (self.0 + self.0.signum() * step / 2) / step
    }
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&with_point(self.ten_thousandths(), 4))
    }
}

impl Add for Cost {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Cost {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl AddAssign for Cost {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

impl SubAssign for Cost {
    #[inline]
    fn sub_assign(&mut self, other: Self) {
        self.0 -= other.0;
    }
}

impl Sum for Cost {
    fn sum<I: Iterator<Item = Self>>(costs: I) -> Self {
        costs.fold(Self::ZERO, Add::add)
    }
}

/// What a placement costs, by part.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Costs {
    /// The rush order's time spent waiting.
    pub hold: Cost,
    /// The booked orders' later finishes.
    pub delay: Cost,
    /// The growth of time past due, the rush order's included.
    pub late: Cost,
    /// The booked steps that move.
    pub moves: Cost,
}

impl Costs {
    /// The sum of the parts.
    pub fn total(&self) -> Cost {
        self.hold + self.delay + self.late + self.moves
    }
}

impl std::ops::Add for Costs {
    type Output = Self;

    /// Part by part.
    fn add(self, other: Self) -> Self {
        Self {
            hold: self.hold + other.hold,
            delay: self.delay + other.delay,
            late: self.late + other.late,
            moves: self.moves + other.moves,
        }
    }
}

/// The prices of waiting, slipping, being late and being moved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Rates {
    /// For each hour that the rush order waits. The default is 1.
    pub hold: Decimal,
    /// For each hour that a booked order slips. The default is 2.
    pub delay: Decimal,
    /// For each further hour that an order is past due. The default is 10.
    pub late: Decimal,
    /// For each booked step that moves. The default is 0.1.
    pub per_move: Decimal,
}

impl Default for Rates {
    fn default() -> Self {
        Self {
            hold: Decimal::ONE,
            delay: Decimal::small(2000),
            late: Decimal::small(10_000),
            per_move: Decimal::small(100),
        }
    }
}
