//! Points and spans of time, in whole seconds.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Neg, Sub, SubAssign};

use jiff::Timestamp;

/// A point in time: whole seconds since 1970-01-01 00:00 UTC.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Instant(i64);

impl Instant {
    /// The first instant that a book can hold: the start of the year 1.
    pub const MIN: Self = Self(-62_135_596_800);
    /// The last instant that a book can hold, late in the year 9999.
    pub const MAX: Self = Self(253_402_041_600);

    /// The instant `seconds` after the Unix epoch.
    pub const fn from_seconds(seconds: i64) -> Self {
        Self(seconds)
    }

    /// Seconds since the Unix epoch.
    pub const fn seconds(self) -> i64 {
        self.0
    }

    /// The same instant for jiff, held within [`Instant::MIN`] and [`Instant::MAX`].
    pub fn timestamp(self) -> Timestamp {
        Timestamp::from_second(self.clamp(Self::MIN, Self::MAX).0).unwrap_or(Timestamp::MAX)
    }

    pub(crate) fn in_range(self) -> bool {
        (Self::MIN..=Self::MAX).contains(&self)
    }
}

impl From<Timestamp> for Instant {
    /// Rounds to the nearest second.
    fn from(time: Timestamp) -> Self {
        let carry = (i64::from(time.subsec_nanosecond()) + 500_000_000).div_euclid(1_000_000_000);
        Self(time.as_second() + carry)
    }
}

/// A signed span of time in whole seconds: elapsed or working time, as its place says.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Duration(i64);

impl Duration {
    /// No time.
    pub const ZERO: Self = Self(0);
    /// The least time there is.
    pub const SECOND: Self = Self(1);
    /// The longest that a step, an overrun or a changeover can be: 100 years.
    pub const MAX: Self = Self(36_525 * 86_400);

    /// A span of `seconds`.
    pub const fn from_seconds(seconds: i64) -> Self {
        Self(seconds)
    }

    /// A span of `minutes`.
    pub const fn from_minutes(minutes: i64) -> Self {
        Self(minutes.saturating_mul(60))
    }

    /// A span of `hours`.
    pub const fn from_hours(hours: i64) -> Self {
        Self(hours.saturating_mul(3600))
    }

    /// The span in seconds.
    pub const fn seconds(self) -> i64 {
        self.0
    }

    /// The span if it is positive, else zero: the paper's (1).
    pub fn or_zero(self) -> Self {
        self.max(Self::ZERO)
    }

    pub(crate) fn is_work(self) -> bool {
        (Self::ZERO..=Self::MAX).contains(&self)
    }
}

/// The time from `from` up to, but not including, `to`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Period {
    /// The first instant inside.
    pub from: Instant,
    /// The first instant after it.
    pub to: Instant,
}

impl Period {
    /// Whether `time` lies inside.
    pub fn contains(self, time: Instant) -> bool {
        self.from <= time && time < self.to
    }
}

macro_rules! arithmetic {
    ($($trait:ident $method:ident $sign:tt: $left:ident, $right:ident -> $out:ident;)*) => {$(
        impl $trait<$right> for $left {
            type Output = $out;
            #[inline]
            fn $method(self, other: $right) -> $out {
                $out(self.0 $sign other.0)
            }
        }
    )*};
}

arithmetic! {
    Add add +: Instant, Duration -> Instant;
    Sub sub -: Instant, Duration -> Instant;
    Sub sub -: Instant, Instant -> Duration;
    Add add +: Duration, Duration -> Duration;
    Sub sub -: Duration, Duration -> Duration;
}

impl AddAssign for Duration {
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

impl SubAssign for Duration {
    fn sub_assign(&mut self, other: Self) {
        self.0 -= other.0;
    }
}

impl Neg for Duration {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Sum for Duration {
    fn sum<I: Iterator<Item = Self>>(spans: I) -> Self {
        spans.fold(Self::ZERO, Add::add)
    }
}
