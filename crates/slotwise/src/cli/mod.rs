//! The command line: one file a command, and the flags that commands share.

mod check;
mod completions;
mod flags;
mod input;
mod output;
mod quote;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// No placement meets the deadline. The answer has been printed all the same.
const NO_PLACEMENT: u8 = 1;
/// Bad input or usage, as clap has it too.
const BAD_INPUT: u8 = 2;

/// When can we deliver a rush order, what does that cost, and who slips?
#[derive(Parser)]
#[command(name = "slotwise", version, max_term_width = 110)]
#[command(after_help = "Exit status: 0 done, 1 no placement meets the deadline, 2 bad input or usage.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Find the cheapest place for a rush order: its date, its cost, and who slips
    Quote(Box<quote::Quote>),
    /// Show how a book is read and how it settles: conflicts, late orders and load
    Check(Box<check::Check>),
    /// Print a script that completes slotwise's commands and flags in a shell
    Completions(completions::Completions),
}

/// Runs the command that the process was started with.
pub fn run() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Quote(command) => command.run(),
        Command::Check(command) => command.run(),
        Command::Completions(command) => command.run(),
    };
    outcome.unwrap_or_else(|error| {
        output::error(&error);
        ExitCode::from(BAD_INPUT)
    })
}
