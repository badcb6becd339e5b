//! From flags to a settled book.

use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use jiff::Timestamp;
use jiff::tz::TimeZone;
use miette::miette;
use slotwise_core::{Book, Instant, Rates, Shop, Status};

use super::flags::{PlantFlags, SheetFlags, bad_flag};
use super::output;
use crate::desk::{last_finish, machines_in_use};
use crate::render::Clock;
use crate::sheets::{BookSheet, Source, read_book};
use crate::shop::ShopFile;
use crate::values::{DateOrder, Edge, parse_time, parse_zone};

/// A book, and all that is needed to read it.
#[derive(Args)]
pub struct BookFlags {
    /// The schedule, one row a step: CSV, TSV, xlsx, xls or ods
    #[arg(value_name = "BOOK", value_hint = ValueHint::FilePath, help_heading = None)]
    path: PathBuf,
    #[command(flatten)]
    plant: PlantFlags,
    #[command(flatten)]
    pub sheet: SheetFlags,
}

/// A settled book, with the file it came from and its shop's rates.
pub struct Opened {
    pub source: Source,
    pub sheet: BookSheet,
    pub rates: Rates,
}

/// The shop and the time, from the flags, the shop file and the system, in that order.
pub struct Plant {
    pub file: Option<ShopFile>,
    pub shop: Shop,
    pub now: Instant,
}

impl BookFlags {
    /// Reads and settles the book, and prints its warnings.
    pub fn open(&self) -> miette::Result<Opened> {
        let Plant { file, shop, now } = Plant::new(&self.plant, self.sheet.date_order)?;
        let source = Source::read(&self.path)?;
        let sheet = read_book(&source, &self.sheet.options(), shop, now)?;
        let book = &sheet.book;
        output::warn(&sheet.warnings);
        if let Some(file) = &file {
            output::warn(file.check_machines(machines_in_use(book).map(|id| book.machine_name(id)))?);
            output::warn(file.warnings(book));
        }
        output::warn(all_in_the_past(book));
        Ok(Opened { source, sheet, rates: file.map(|file| file.rates()).unwrap_or_default() })
    }

    /// The files that are read, which no output may replace.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        [self.path.as_path()].into_iter().chain(self.plant.shop.as_deref())
    }
}

impl Plant {
    pub fn new(flags: &PlantFlags, date_order: Option<DateOrder>) -> miette::Result<Self> {
        let file = flags.shop.as_ref().map(ShopFile::read).transpose()?;
        let zone = match &flags.timezone {
            Some(text) => parse_zone(text).map_err(bad_flag("--timezone", text))?,
            None => file.as_ref().and_then(ShopFile::zone).map_or_else(system_zone, Ok)?,
        };
        let now = match &flags.now {
            Some(text) => {
                parse_time(text, &zone, Edge::Start, date_order).map_err(bad_flag("--now", text))?
            }
            None => Timestamp::now().into(),
        };
        let shop = match &file {
            Some(file) => file.shop(zone)?,
            None => Shop::new(zone),
        };
        Ok(Self { file, shop, now })
    }
}

fn system_zone() -> miette::Result<TimeZone> {
    match TimeZone::try_system() {
        Ok(zone) => Ok(zone),
        // As in the C library, a system that sets no zone is on UTC. Bare containers are such.
        Err(_) if std::env::var_os("TZ").is_none() => {
            output::warn(["this system names no time zone, so UTC is used; --timezone sets another"]);
            Ok(TimeZone::UTC)
        }
        Err(_) => Err(miette!(
            help = "name the plant's zone, as in --timezone Europe/Berlin",
            "the TZ variable names no known time zone"
        )),
    }
}

fn all_in_the_past(book: &Book) -> Option<String> {
    // A status keeps a step alive, however long ago it was planned.
    let planned_end = |step| {
        let (typed, settled) = (book.step(step), book.finish(step));
        let kept_alive = matches!(typed.status, Some(Status::Planned | Status::Running));
        let end = kept_alive.then(|| book.calendar(typed.machine).finish(typed.start, typed.work()));
        end.flatten().unwrap_or(settled)
    };
    // The last rows of a live book are in the future, so this seldom looks at more than one.
    if book.steps().rev().any(|step| planned_end(step) > book.now()) {
        return None;
    }
    let ended = Clock::of(book).dated(book.steps().map(planned_end).max()?);
    let so = if last_finish(book)? > book.now() {
        "the steps that it marks as planned start from now"
    } else {
        "every machine is free"
    };
    Some(format!(
        "the whole book is in the past (it ends {ended}), so {so}; to look at it as of an earlier time, give --now"
    ))
}
