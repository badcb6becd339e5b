//! Rates, weights and speeds.

use std::fmt;
use std::str::FromStr;

/// A number from zero to [`Decimal::MAX`] with up to three decimals.
///
/// ```
/// # use slotwise_core::Decimal;
/// let rate: Decimal = "0.250".parse()?;
/// assert_eq!((rate.thousandths(), rate.to_string().as_str()), (250, "0.25"));
/// assert!("0.0001".parse::<Decimal>().is_err());
/// # Ok::<(), slotwise_core::DecimalError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Decimal(u64);

/// From thousandths, as it is serialized.
#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Decimal {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::from_thousandths(u64::deserialize(deserializer)?)
            .ok_or_else(|| serde::de::Error::custom(DecimalError::TooLarge))
    }
}

/// Why a text is no [`Decimal`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DecimalError {
    /// It holds something other than digits and one point.
    #[error("it is not a number; write one such as 2 or 0.25")]
    NotANumber,
    /// It is below zero.
    #[error("it is below zero; write zero or more")]
    Negative,
    /// It has a fourth decimal.
    #[error("it has more than three decimals; round it to three")]
    TooPrecise,
    /// It is above [`Decimal::MAX`].
    #[error("it is above 10,000,000; use a larger unit")]
    TooLarge,
}

impl Decimal {
    /// Zero.
    pub const ZERO: Self = Self(0);
    /// One.
    pub const ONE: Self = Self(1000);
    /// Ten million. A rate times a weight times any delay of any book then fits a cost exactly.
    pub const MAX: Self = Self(10_000_000_000);

    /// The number of that many thousandths, unless it is above [`Decimal::MAX`].
    pub const fn from_thousandths(thousandths: u64) -> Option<Self> {
        if thousandths <= Self::MAX.0 { Some(Self(thousandths)) } else { None }
    }

    pub(crate) const fn small(thousandths: u32) -> Self {
        Self(thousandths as u64)
    }

    /// The number times 1,000.
    pub const fn thousandths(self) -> u64 {
        self.0
    }

    /// The nearest float.
    pub fn to_f64(self) -> f64 {
        self.0 as f64 / 1000.0
    }
}

impl FromStr for Decimal {
    type Err = DecimalError;

    fn from_str(text: &str) -> Result<Self, DecimalError> {
        let text = text.trim();
        let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let mut all = whole.bytes().chain(fraction.bytes()).peekable();
        if all.peek().is_none() || !all.all(|byte| byte.is_ascii_digit()) {
            return Err(DecimalError::NotANumber);
        }
        let fraction = fraction.trim_end_matches('0');
        if fraction.len() > 3 {
            return Err(DecimalError::TooPrecise);
        }
        let thousandths = (whole.bytes().chain(fraction.bytes().chain([b'0'; 3]).take(3)))
            .fold(0u64, |sum, digit| sum.saturating_mul(10).saturating_add(u64::from(digit - b'0')));
        if text.starts_with('-') && thousandths > 0 {
            return Err(DecimalError::Negative);
        }
        Self::from_thousandths(thousandths).ok_or(DecimalError::TooLarge)
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&with_point(self.0.into(), 3))
    }
}

/// Writes `value / 10^places` without trailing zeros.
pub(super) fn with_point(value: i128, places: usize) -> String {
    let digits = format!("{:0width$}", value.unsigned_abs(), width = places + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places);
    let sign = if value < 0 { "-" } else { "" };
    match fraction.trim_end_matches('0') {
        "" => format!("{sign}{whole}"),
        fraction => format!("{sign}{whole}.{fraction}"),
    }
}
