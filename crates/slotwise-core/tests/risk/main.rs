//! Risk against the plain way to get it: change the work of each step, and settle the book again.

mod buffers;
#[path = "../checker/mod.rs"]
mod checker;
mod factors;
mod gradients;
mod paths;
mod plain;
mod promises;
