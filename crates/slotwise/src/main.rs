//! The `slotwise` program: quotes a rush order against a production schedule.

mod cli;
mod desk;
mod export;
mod files;
mod render;
mod sheets;
mod shop;
mod values;

fn main() -> std::process::ExitCode {
    cli::run()
}
