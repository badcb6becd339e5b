//! Lets the program build until the library's search arrives; its methods then take precedence.

use slotwise_core::{Book, Frontier, Link, Placement, Quote, QuoteOptions, RushOrder};

#[derive(Debug, thiserror::Error)]
#[error("the library has no search yet; only --model paper answers")]
pub struct NoSearch;

pub trait Pending {
    fn quote(&self, _: &RushOrder, _: &QuoteOptions, _: &dyn Fn() -> bool) -> Result<Quote, NoSearch> {
        Err(NoSearch)
    }
    fn frontier(&self, _: &RushOrder, _: &QuoteOptions, _: &dyn Fn() -> bool) -> Result<Frontier, NoSearch> {
        Err(NoSearch)
    }
    fn explain(&self, _: &RushOrder, _: &Placement) -> Vec<Link> {
        Vec::new()
    }
    fn accept(&mut self, _: &RushOrder, _: &Placement) -> Result<(), NoSearch> {
        Err(NoSearch)
    }
}

impl Pending for Book {}
