//! One number for each of a block of paths, side by side.
//!
//! Every operation is a loop of fixed length with no branch, which the compiler turns into vector
//! instructions. Times are whole seconds, which a float holds exactly.

use std::ops::{Add, Index, IndexMut, Mul, Sub};

/// How many paths make a block.
pub(super) const LANES: usize = 32;

/// Adding this leaves a float no bits for a fraction, and its whole part in the lowest ones.
const ROUNDER: f64 = (3u64 << 51) as f64;

#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(super) struct Lanes([f64; LANES]);

#[inline(always)]
pub(super) fn each<T: Copy + Default>(mut value: impl FnMut(usize) -> T) -> [T; LANES] {
    let mut values = [T::default(); LANES];
    for (lane, place) in values.iter_mut().enumerate() {
        *place = value(lane);
    }
    values
}

/// Unlike `f64::max`, this is one instruction.
#[inline(always)]
pub(super) fn max(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
pub(super) fn min(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
pub(super) fn pick(condition: bool, yes: f64, no: f64) -> f64 {
    if condition { yes } else { no }
}

impl Lanes {
    pub const ZERO: Self = Self([0.0; LANES]);

    #[inline(always)]
    pub fn all(value: f64) -> Self {
        Self([value; LANES])
    }

    #[inline(always)]
    pub fn of(value: impl FnMut(usize) -> f64) -> Self {
        Self(each(value))
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        Self::of(|lane| max(self[lane], other[lane]))
    }

    /// To the nearest whole number, ties to the even one.
    #[inline(always)]
    pub fn round(self) -> Self {
        self + ROUNDER - ROUNDER
    }

    /// Whole numbers as integers, held short of the least and the greatest.
    #[inline(always)]
    pub fn whole(self) -> [i32; LANES] {
        const LIMIT: f64 = (i32::MAX - 1) as f64;
        each(|lane| (min(max(self[lane], -LIMIT), LIMIT) + ROUNDER).to_bits() as i32)
    }

    #[inline(always)]
    pub fn least(self) -> f64 {
        self.fold(min)
    }

    #[inline(always)]
    pub fn greatest(self) -> f64 {
        self.fold(max)
    }

    #[inline(always)]
    pub fn sum(self) -> f64 {
        self.fold(|a, b| a + b)
    }

    /// Half onto half, so in the same order whatever the vectors' width.
    #[inline(always)]
    fn fold(self, join: impl Fn(f64, f64) -> f64) -> f64 {
        let mut eight = [0.0; 8];
        eight.copy_from_slice(&self.0[..8]);
        for chunk in self.0[8..].chunks_exact(8) {
            for (joined, value) in eight.iter_mut().zip(chunk) {
                *joined = join(*joined, *value);
            }
        }
        let [a, b, c, d, e, f, g, h] = eight;
        join(join(join(a, e), join(c, g)), join(join(b, f), join(d, h)))
    }
}

impl Index<usize> for Lanes {
    type Output = f64;
    #[inline(always)]
    fn index(&self, lane: usize) -> &f64 {
        &self.0[lane]
    }
}

impl IndexMut<usize> for Lanes {
    #[inline(always)]
    fn index_mut(&mut self, lane: usize) -> &mut f64 {
        &mut self.0[lane]
    }
}

macro_rules! arithmetic {
    ($($trait:ident $method:ident $sign:tt;)*) => {$(
        impl $trait for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self::of(|lane| self[lane] $sign other[lane])
            }
        }

        impl $trait<f64> for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                Self::of(|lane| self[lane] $sign other)
            }
        }
    )*};
}

arithmetic! {
    Add add +;
    Sub sub -;
    Mul mul *;
}
