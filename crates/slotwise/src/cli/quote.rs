//! `slotwise quote`

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, ValueHint};
use miette::{IntoDiagnostic, miette};

use super::flags::{OutputFlags, RateFlags, RushFlags};
use super::input::{BookFlags, Opened};
use super::{NO_PLACEMENT, output};
use crate::desk::{Answer, Model, Question, QuoteRequest};
use crate::export;
use crate::files::{refuse_overwrite, write_whole};
use crate::render::json::QuoteJson;
use crate::render::{svg, text};
use crate::sheets::{Source, read_rush};

const EXAMPLES: &str = "Examples:
  slotwise quote book.xlsx --machine Lathe --duration 3h
  slotwise quote book.csv --shop shop.toml --order rush.csv --deadline 2027-03-05 --frontier";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(
    override_usage = "slotwise quote <BOOK> --machine <MACHINE> --duration <DURATION> [OPTIONS]\n       \
                            slotwise quote <BOOK> --order <FILE> [OPTIONS]"
)]
pub struct Quote {
    #[command(flatten)]
    rush: RushFlags,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    rates: RateFlags,
    #[command(flatten)]
    output: OutputFlags,
    /// Write the book with the rush order in it: .csv or .xlsx
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Output")]
    out: Option<PathBuf>,
    /// Write a before-and-after chart
    #[arg(long, value_name = "FILE.svg", value_hint = ValueHint::FilePath, help_heading = "Output")]
    chart: Option<PathBuf>,
    #[command(flatten)]
    book: BookFlags,
}

#[derive(Args)]
#[command(next_help_heading = "The search")]
struct SearchFlags {
    /// Also list each date worth offering, with what it costs the other orders
    #[arg(long)]
    frontier: bool,
    /// Allow interrupting a running step, which then needs this long to resume (0m is fine)
    #[arg(long, value_name = "DURATION", conflicts_with = "no_interrupt")]
    resume: Option<String>,
    /// Never interrupt a running step, whatever the shop file allows
    #[arg(long)]
    no_interrupt: bool,
    /// Answer with the best found after this long [default: 2s]
    #[arg(long, value_name = "DURATION")]
    time_limit: Option<String>,
    /// Changes neither the placement nor its cost: the search uses no chance
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// The cost to minimise
    #[arg(long, value_enum, default_value_t)]
    model: Model,
}

impl Quote {
    pub fn run(self) -> miette::Result<ExitCode> {
        let request = self.request()?;
        self.check_outputs()?;
        let opened = self.book.open()?;
        let book = &opened.sheet.book;
        let question = self.question(&request, &opened)?;
        output::warn(question.warnings(book));
        let answer = question.answer(book)?;
        if let Some(path) = &self.out {
            write_book(path, &opened, &answer)?;
        }
        if let Some(path) = &self.chart {
            write_chart(path, &opened, &answer)?;
        }
        if self.output.json {
            output::json(&QuoteJson::new(book, &answer))?;
        } else {
            output::text(&text::quote(book, &answer, self.output.room()))?;
        }
        Ok(if answer.best().is_some() { ExitCode::SUCCESS } else { ExitCode::from(NO_PLACEMENT) })
    }

    fn request(&self) -> miette::Result<QuoteRequest> {
        let search = &self.search;
        Ok(QuoteRequest {
            resume: search.resume.clone(),
            no_interrupt: search.no_interrupt,
            model: search.model,
            time_limit: search.time_limit.clone(),
            frontier: search.frontier,
            ..self.rates.price(self.rush.request()?)
        })
    }

    fn question(&self, request: &QuoteRequest, opened: &Opened) -> miette::Result<Question> {
        let book = &opened.sheet.book;
        let rush = match &self.rush.order {
            Some(path) => {
                let (rush, warnings) = read_rush(&Source::read(path)?, &self.book.sheet.options(), book)?;
                output::warn(warnings);
                rush
            }
            None => request.routing(book)?,
        };
        Ok(request.resolve(rush, book, opened.rates, self.book.sheet.date_order)?)
    }

    /// Refuses a wrong output name before any time is spent.
    fn check_outputs(&self) -> miette::Result<()> {
        for path in [&self.out, &self.chart].into_iter().flatten() {
            refuse_overwrite(path, self.book.paths().chain(self.rush.order.as_deref()))?;
        }
        if let Some(path) = &self.out {
            export::FileKind::of(path)?;
        }
        let is_svg = |path: &Path| path.extension().is_some_and(|it| it.eq_ignore_ascii_case("svg"));
        match self.chart.as_deref().filter(|path| !is_svg(path)) {
            Some(path) => Err(miette!(
                help = "give it a name that ends in .svg",
                "--chart {path:?}: a chart is written as SVG"
            )),
            None => Ok(()),
        }
    }
}

fn write_book(path: &Path, opened: &Opened, answer: &Answer) -> miette::Result<()> {
    let Some(best) = answer.best() else {
        output::warn([format!("{} was not written: there is no placement to book", path.display())]);
        return Ok(());
    };
    let mut book = opened.sheet.book.clone();
    book.accept(&answer.question.rush, best).into_diagnostic()?;
    export::write_book(path, Some((&opened.source, &opened.sheet)), &book)?;
    output::progress(&format!("Wrote the new book to {}", path.display()));
    Ok(())
}

fn write_chart(path: &Path, opened: &Opened, answer: &Answer) -> miette::Result<()> {
    let Some(picture) = svg(&opened.sheet.book, answer) else {
        output::warn([format!("{} was not written: there is no placement to draw", path.display())]);
        return Ok(());
    };
    write_whole(path, |file| file.write_all(picture.as_bytes()))?;
    output::progress(&format!("Wrote the chart to {}", path.display()));
    Ok(())
}
