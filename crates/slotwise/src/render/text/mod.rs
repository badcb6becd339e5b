//! Results for a person at a terminal.

mod change;
mod check;
mod network;
mod page;
mod plan;
mod quote;
mod replan;
mod replay;
mod store;

pub use change::change;
pub use check::check;
pub use network::{award, bids, handover, proposals, standing};
pub use page::Room;
pub use plan::plan;
pub use quote::quote;
pub use replan::replan;
pub use replay::{replay, replay_warnings};
pub use store::{history, how_to_accept, tokens};
