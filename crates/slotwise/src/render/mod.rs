//! Results as text, JSON and pictures. Nothing here prints or touches a file.

mod chart;
mod findings;
pub mod json;
mod origin;
mod promise;
mod risk;
mod style;
pub mod text;
mod why;
mod words;

pub use chart::svg;
pub use origin::Origin;
pub use style::Tone;
pub use words::{Clock, harmless};
