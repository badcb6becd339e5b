//! `slotwise check`

use std::process::ExitCode;

use clap::Args;

use super::flags::OutputFlags;
use super::input::BookFlags;
use super::output;
use crate::desk::Review;
use crate::render::json::CheckJson;
use crate::render::text;

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    book: BookFlags,
    #[command(flatten)]
    output: OutputFlags,
}

impl Check {
    pub fn run(self) -> miette::Result<ExitCode> {
        let sheet = self.book.open()?.sheet;
        let review = Review::of(&sheet.book);
        if self.output.json {
            output::json(&CheckJson::new(&sheet, &review))?;
        } else {
            output::text(&text::check(&sheet, &review, self.output.room()))?;
        }
        Ok(ExitCode::SUCCESS)
    }
}
