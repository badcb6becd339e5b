//! Results for a person at a terminal.

mod check;
mod page;
mod quote;

pub use check::check;
pub use page::Room;
pub use quote::quote;
