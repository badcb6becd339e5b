//! A live book as a sheet: the plain columns, then what only the store knows of each step.

use std::collections::HashMap;

use slotwise_core::StepId;

use super::columns::{Column, Columns, FINISH};
use super::plan::Plan;
use super::rows::{Added, Rows};
use super::{ExportError, FileKind, Value, check_size, encode};
use crate::ledger::{Export, Live, Name};
use crate::sheets::could_hold_field;
use crate::values::Edge;

/// A step's planned and actual times. A reader would take "planned start" for the start.
const TIMES: [&str; 4] = ["booked start", "booked finish", "reported start", "reported finish"];

/// The settled book under plain headers, with each step's planned and actual times and its notes.
pub fn live_bytes(kind: FileKind, live: &Live) -> Result<Vec<u8>, ExportError> {
    check_size(kind, &live.book)?;
    let book = live.for_sheet()?;
    let plan = Plan::new(&book, None)?;
    let mut columns = Columns::new(&plan, None)?;
    let record = Record::add_to(&mut columns.all, live);
    encode(kind, None, &mut Rows::new(&plan, columns, None, kind).with(Added::Record(record)))
}

/// Whether a sheet with these headers is a live book's own export.
pub fn is_export<'a>(mut headers: impl Iterator<Item = &'a str>) -> bool {
    headers.any(|header| header == TIMES[0])
}

/// Whether an export works this column out afresh, so that it is no note.
pub fn is_derived(header: &str) -> bool {
    header == FINISH || TIMES.contains(&header)
}

/// The header under which a note is exported: its own, unless that could be read as a field.
pub(super) fn note_header(header: &str) -> String {
    let mark = if could_hold_field(header) || is_derived(header) { Export::RENAMED } else { "" };
    format!("{mark}{header}")
}

/// Where the added columns are.
pub(super) struct Record<'a> {
    live: &'a Live,
    times: std::ops::Range<usize>,
    /// By header, and by how many of a row's notes had that header before.
    notes: HashMap<(&'a Name, usize), usize>,
}

impl<'a> Record<'a> {
    fn add_to(columns: &mut Vec<Column>, live: &'a Live) -> Self {
        let column = |header| Column { header, is_added: true, ..Column::default() };
        let rows = &live.ledger.steps;
        let is_reported = rows.iter().any(|row| row.actual_start.or(row.actual_finish).is_some());
        let times = columns.len()..columns.len() + if is_reported { 4 } else { 2 };
        columns.extend(TIMES[..times.len()].iter().map(|header| column((*header).to_owned())));
        let mut notes = HashMap::new();
        for (key, _) in rows.iter().flat_map(|row| keyed(&row.notes)) {
            notes.entry(key).or_insert_with(|| {
                columns.push(column(note_header(key.0)));
                columns.len() - 1
            });
        }
        Self { live, times, notes }
    }

    pub fn fill(&self, row: &mut [Value<'_>], step: StepId, columns: &[Column], in_workbook: bool) {
        let (kept, zone) = (self.live.row(step), self.live.book.zone());
        let times = [Some(kept.planned.from), Some(kept.planned.to), kept.actual_start, kept.actual_finish];
        for (at, time) in self.times.clone().zip(times) {
            let spelt = |time| columns[at].times.time(time, zone, Edge::Start, in_workbook);
            row[at] = time.map_or(Value::EMPTY, spelt);
        }
        for (key, text) in keyed(&kept.notes) {
            row[self.notes[&key]] = Value::Text(text.to_string());
        }
    }
}

fn keyed(notes: &[(Name, Name)]) -> impl Iterator<Item = ((&Name, usize), &Name)> {
    notes.iter().enumerate().map(|(at, (header, text))| {
        ((header, notes[..at].iter().filter(|(other, _)| other == header).count()), text)
    })
}
