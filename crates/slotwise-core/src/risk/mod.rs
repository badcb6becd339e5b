//! Risk: what becomes of a book when its steps take more or less time than planned.

mod overruns;

pub use overruns::Actual;
