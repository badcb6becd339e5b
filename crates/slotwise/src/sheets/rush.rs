//! A sheet with one row for each machine that can do a step, read into a rush order.

use std::collections::HashMap;

use slotwise_core::{Book, Duration, MachineId, RushOption, RushOrder, RushStep, Terms};

use super::error::{Cause, SheetError};
use super::field::{Field, Form};
use super::grid::Row;
use super::layout::ReadOptions;
use super::problems::quoted;
use super::reader::{Reader, whole_number};
use super::source::Source;
use super::table::Table;
use super::terms::{GivenIn, RowTerms};
use crate::values::nearest;

const RUSH: Form = Form {
    needs: &[&[Field::Duration]],
    takes: &[
        Field::Order,
        Field::Machine,
        Field::Duration,
        Field::Step,
        Field::Label,
        Field::Family,
        Field::Due,
        Field::DueTime,
        Field::Deadline,
        Field::Release,
        Field::Weight,
    ],
    beside_book: true,
};

/// The order's name where the sheet gives none.
const NAME: &str = "Rush";

/// Reads a rush order for `book`, with any warnings.
///
/// Rows with the same step are alternatives. Steps run by number if all have one, else from the
/// top down. A header or sheet that `options` names and this file lacks is taken to be the book's.
pub fn read_rush(
    source: &Source,
    options: &ReadOptions,
    book: &Book,
) -> Result<(RushOrder, Vec<String>), SheetError> {
    let table = Table::open(source, &RUSH, options)?;
    if table.column(Field::Machine).is_none() && book.machines().len() != 1 {
        let columns = table.layout.columns.iter();
        return Err(table.error(Cause::MissingColumn {
            field: Field::Machine,
            row: table.layout.header_row,
            headers: columns.map(|column| column.header.clone()).collect(),
        }));
    }
    let mut reader = Reader::new(&table, book.zone());
    let mut routing = Routing::default();
    let walked = reader.walk(Field::Duration, |reader, row| routing.read(reader, row, book));
    walked.map_err(|cause| table.error(cause))?;
    let mut warnings = table.warnings.clone();
    warnings.extend(reader.warning());
    table.check(reader.problems)?;
    if routing.steps.is_empty() {
        return Err(table.error(Cause::NoSteps));
    }
    if step_field(&table).is_none() && routing.steps.len() > 1 {
        let what = "the rush order has no `step` column, so each row is a step, from the top down";
        warnings.push(what.into());
    }
    Ok((routing.finish(), warnings))
}

fn step_field(table: &Table<'_>) -> Option<Field> {
    let mut fields = [Field::Step, Field::Label].into_iter();
    fields.find(|&field| table.column(field).is_some())
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum StepKey {
    Number(i64),
    Name(String),
}

#[derive(Default)]
struct Routing {
    name: Option<String>,
    steps: Vec<(Option<i64>, RushStep)>,
    by_key: HashMap<StepKey, usize>,
    terms: Terms,
    given_in: GivenIn,
}

impl Routing {
    fn read(&mut self, reader: &mut Reader<'_>, row: &Row<'_>, book: &Book) {
        if let Some(name) = reader.name(row, Field::Order)
            && *self.name.get_or_insert_with(|| name.to_string()) != name
        {
            let cause = "an earlier row names another order";
            reader.reject(row, Field::Order, cause, "quote one order at a time");
        }
        let step = self.step(reader, row);
        let machine = machine(reader, row, book);
        reader.require(row, Field::Duration);
        let duration = reader.duration(row, Field::Duration);
        if duration.is_some_and(|duration| duration <= Duration::ZERO) {
            let cause = "a rush step must take some time";
            reader.reject(row, Field::Duration, cause, "give a duration above zero");
        }
        if let Some((machine, duration)) = machine.zip(duration) {
            if step.options.iter().any(|option| option.machine == machine) {
                let cause = "this step already has a row for this machine";
                let fix = "delete one of them, or give each its own step number";
                reader.reject(row, Field::Machine, cause, fix);
            } else {
                step.options.push(RushOption { machine, duration });
            }
        }
        if let Some(family) = reader.name(row, Field::Family)
            && *step.family.get_or_insert_with(|| family.to_string()) != family
        {
            let cause = "an earlier row gives this step another family";
            reader.reject(row, Field::Family, cause, "make them the same");
        }
        if let Some(terms) = RowTerms::read(reader, row) {
            let held = (&mut self.terms, &mut self.given_in);
            terms.merge(held, row.number, reader.table, &mut reader.problems);
        }
    }

    /// The step that a row belongs to, which is new unless an earlier row named it.
    fn step(&mut self, reader: &mut Reader<'_>, row: &Row<'_>) -> &mut RushStep {
        let (mut at, mut number) = (self.steps.len(), None);
        if let Some(field) = step_field(reader.table) {
            reader.require(row, field);
            number = whole_number(reader.cell(row, field));
            let name = reader.name(row, field).map(|name| name.to_lowercase());
            if let Some(key) = number.map(StepKey::Number).or(name.map(StepKey::Name)) {
                at = *self.by_key.entry(key).or_insert(at);
            }
        }
        if at == self.steps.len() {
            let (options, family) = (Vec::new(), None);
            self.steps.push((number, RushStep { options, family }));
        }
        &mut self.steps[at].1
    }

    fn finish(mut self) -> RushOrder {
        if self.steps.iter().all(|(number, _)| number.is_some()) {
            self.steps.sort_by_key(|&(number, _)| number);
        }
        RushOrder {
            name: self.name.unwrap_or_else(|| NAME.to_owned()),
            steps: self.steps.into_iter().map(|(_, step)| step).collect(),
            terms: self.terms,
        }
    }
}

fn machine(reader: &mut Reader<'_>, row: &Row<'_>, book: &Book) -> Option<MachineId> {
    if reader.table.column(Field::Machine).is_none() {
        return book.machines().next();
    }
    reader.require(row, Field::Machine);
    let name = reader.name(row, Field::Machine)?;
    let machine = book.machine_named(&name);
    if machine.is_none() {
        let names = book.machines().map(|machine| book.machine_name(machine));
        let fix = match nearest(&name, names) {
            Some(near) => format!("did you mean {}?", quoted(near)),
            None => "use a machine of the book, or add this one to the shop file".into(),
        };
        let cause = "neither the book nor the shop file has this machine";
        reader.reject(row, Field::Machine, cause, &fix);
    }
    machine
}
