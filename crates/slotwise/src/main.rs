//! The `slotwise` program: quotes a rush order against a production schedule.

mod actuals;
mod cli;
mod desk;
mod export;
mod files;
mod ledger;
mod network;
mod render;
mod server;
mod sheets;
mod shop;
mod store;
mod values;

/// It asks for huge pages. With small ones, page faults take a quarter of a run on a large book.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cli::run()
}
