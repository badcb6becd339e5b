//! Random bits as a function of seed, block of paths and step.
//!
//! Nothing is drawn in sequence, so threads can take blocks in any order, and a step has the same
//! luck in a book with a rush order as in the book without.

use super::lanes::LANES;
use crate::{Book, StepId};

/// SplitMix64's output function.
#[inline(always)]
fn scatter(value: u64) -> u64 {
    let value = value.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let value = (value ^ (value >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ (value >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ (value >> 31)
}

/// That of the block which holds a path.
pub(super) fn block_key(seed: u64, path: u64) -> u64 {
    scatter(scatter(seed).wrapping_add(path / LANES as u64))
}

/// The pieces of an interrupted step share one.
pub(super) fn step_key(book: &Book, step: StepId) -> u64 {
    scatter(book.first_piece(step).index() as u64)
}

/// One of so many places, each as likely.
#[inline(always)]
pub(super) fn place(key: u64, count: usize) -> usize {
    ((u128::from(scatter(key)) * count as u128) >> 64) as usize
}
