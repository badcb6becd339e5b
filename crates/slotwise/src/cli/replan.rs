//! `slotwise replan`

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, ValueHint};
use miette::miette;

use super::edit::author;
use super::flags::OutputFlags;
use super::input::{BookFlags, Opened};
use super::output;
use super::search::SearchFlags;
use crate::desk::{Amount, Change, Edit, Repair, ReplanRequest, Submission};
use crate::export::{self, ExportError};
use crate::files::refuse_overwrite;
use crate::render::json::ReplanJson;
use crate::render::text;

const EXAMPLES: &str = "Examples:
  slotwise replan book.xlsx --freeze 2h --out better.xlsx
  slotwise replan plant.db --hold 0 --accept";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Replan {
    /// Leave alone the steps that start within this time from now [default: none]
    #[arg(long, value_name = "DURATION")]
    freeze: Option<String>,
    #[command(flatten)]
    rates: RepairRates,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    output: OutputFlags,
    /// Write the new book: .csv or .xlsx
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Output")]
    out: Option<PathBuf>,
    /// Book the new plan
    #[arg(long, help_heading = "On a store")]
    accept: bool,
    /// Who books it, for the history [default: your user name]
    #[arg(long, value_name = "NAME", requires = "accept", help_heading = "On a store")]
    by: Option<String>,
    #[command(flatten)]
    book: BookFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Rates (these overrule the shop file)")]
struct RepairRates {
    /// Cost of an hour that an open order waits; 0 repairs only lateness [default: 1]
    #[arg(long, value_name = "RATE", allow_negative_numbers = true)]
    hold: Option<String>,
    /// Cost of an hour past a due date [default: 10]
    #[arg(long, value_name = "RATE", allow_negative_numbers = true)]
    late: Option<String>,
    /// Cost of each step that moves [default: 0.1]
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    per_move: Option<String>,
}

impl Replan {
    pub fn run(self) -> miette::Result<ExitCode> {
        let search = self.search.check()?;
        self.check_outputs()?;
        let opened = self.book.open(false)?;
        let (book, options) = (opened.origin().book(), self.request().options(opened.rates())?);
        let (repair, interrupted) = search.run(|effort, watch| Repair::search(book, options, effort, watch));
        let mut repair = repair?;
        let change = match &opened {
            Opened::Sheet { source, sheet, .. } => {
                self.write(|path| export::write_book(path, Some((source, sheet)), &repair.replan.book))?;
                None
            }
            Opened::Store { session, live } => {
                let proposal = repair.propose(live)?;
                self.write(|path| export::write_live(path, &proposal.after))?;
                let mut outcome = proposal.preview;
                if self.accept && repair.is_better() {
                    let submission = Submission { who: author(self.by.as_deref()), ..Submission::default() };
                    let edit = Edit::Replan(proposal.rearrangement.clone());
                    outcome = session.change(Change::Edit(edit), submission)?;
                }
                Some((outcome, proposal.rearrangement))
            }
        };
        if self.output.json {
            let json = ReplanJson::new(book, &repair, interrupted);
            output::json(&match change {
                Some((outcome, rearrangement)) => json.on_store(book, &outcome, rearrangement),
                None => json,
            })?;
        } else {
            let outcome = change.as_ref().map(|(outcome, _)| outcome);
            output::text(&text::replan(book, &repair, outcome, self.output.room()))?;
        }
        Ok(ExitCode::SUCCESS)
    }

    fn request(&self) -> ReplanRequest {
        let RepairRates { hold, late, per_move } = &self.rates;
        let [hold, late, per_move] = [hold, late, per_move].map(|rate| rate.clone().map(Amount::Text));
        ReplanRequest { freeze: self.freeze.clone(), hold, late, per_move, time_limit: None }
    }

    /// Refuses what could not be saved, before any time is spent.
    fn check_outputs(&self) -> miette::Result<()> {
        if let Some(path) = &self.out {
            refuse_overwrite(path, self.book.paths())?;
            export::FileKind::of(path)?;
        }
        if self.accept && self.book.store().is_none() {
            return Err(miette!(
                help = "write the new book with --out, or make a store with `slotwise import`",
                "--accept books a plan in a store, and no command changes a spreadsheet"
            ));
        }
        Ok(())
    }

    fn write(&self, write: impl FnOnce(&Path) -> Result<(), ExportError>) -> Result<(), ExportError> {
        if let Some(path) = &self.out {
            write(path)?;
            output::progress(&format!("Wrote the book to {}", path.display()));
        }
        Ok(())
    }
}
