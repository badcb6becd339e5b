//! Rows of separated text: CSV, TSV and their kin.

use std::ops::ControlFlow;

use csv::{ReaderBuilder, StringRecord};

use super::cell::{Cells, Row};
use crate::sheets::error::{Cause, Limit};

/// The separators that the text may have, the most frequent first.
pub fn separators(text: &str) -> Vec<u8> {
    let head = &text.as_bytes()[..text.len().min(1 << 14)];
    let count = |separator: u8| memchr::memchr_iter(separator, head).count();
    let mut separators = b",;\t|".to_vec();
    separators.retain(|&separator| count(separator) > 0);
    separators.sort_by_key(|&separator| std::cmp::Reverse(count(separator)));
    if separators.is_empty() {
        separators.push(b',');
    }
    separators
}

pub(super) fn walk(
    text: &str,
    separator: u8,
    mut visit: impl FnMut(&Row<'_>) -> ControlFlow<()>,
) -> Result<(), Cause> {
    let bytes = text.as_bytes();
    let mut reader =
        ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(bytes);
    let mut record = StringRecord::new();
    let (mut number, mut from, mut line) = (0_u32, 0, 1);
    let damaged = |error: csv::Error| Cause::Damaged(error.to_string());
    while reader.read_record(&mut record).map_err(damaged)? {
        let (to, next_line) = (reader.position().byte() as usize, reader.position().line());
        number = number.saturating_add(1 + empty_lines(bytes, from));
        Limit::Rows.check(number.into())?;
        Limit::Columns.check(record.len() as u64)?;
        if (next_line > line + 1 || to == bytes.len()) && has_open_quote(&record, &bytes[from..to]) {
            return Err(Cause::OpenQuote { row: number });
        }
        (from, line) = (to, next_line);
        let cells = Cells::Record(&record);
        if visit(&Row { number, cells }).is_break() {
            break;
        }
    }
    Ok(())
}

/// The csv crate skips empty lines, but a spreadsheet numbers them.
fn empty_lines(bytes: &[u8], from: usize) -> u32 {
    let ends = (from..bytes.len()).take_while(|&at| matches!(bytes[at], b'\n' | b'\r'));
    let is_second_half = |at: usize| at > 0 && bytes[at - 1..=at] == *b"\r\n";
    ends.filter(|&at| !is_second_half(at)).count() as u32
}

/// A field may span lines only if it is properly quoted. The csv crate accepts any.
fn has_open_quote(record: &StringRecord, raw: &[u8]) -> bool {
    let spans_lines = |field: &&str| field.trim_end().contains(['\n', '\r']);
    record.iter().filter(spans_lines).any(|field| {
        let proper = format!("\"{}\"", field.replace('"', "\"\""));
        memchr::memmem::find(raw, proper.as_bytes()).is_none()
    })
}
