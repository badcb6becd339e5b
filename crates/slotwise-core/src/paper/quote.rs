//! The paper's model put to a book: seconds become hours, and candidates become placements.

use super::{Candidate, Error, Insertion, NewOrder, Order, Rates, Schedule, Tracking, Work, scope};
use crate::{
    Alternative, AlternativeKind, Book, Cost, Costs, Duration, Instant, Interrupt, Interruption, Moved,
    Outcome, PlacedStep, Placement, Progress, Quote, QuoteOptions, RushOption, RushOrder, Slip, Status,
    StepId,
};

/// Quotes `rush` by the paper's cost (12), with C_H as the hold rate and C_I as the delay rate.
///
/// The first term of (12) is given as hold and the other three as delay, which (13) can make
/// negative. An interruption may come later than the book's `now`.
///
/// # Errors
///
/// If the rates break (2), or the book or the order has something that the paper [lacks](super::Lack).
pub fn quote(book: &Book, rush: &RushOrder, options: &QuoteOptions) -> Result<Quote, Error> {
    let rates = Rates::new(options.rates.hold.to_f64(), options.rates.delay.to_f64())?;
    let option = *scope::check(book, rush)?;
    let resume = match options.interruption {
        Interruption::AsShop => book.settings(option.machine).resume,
        Interruption::Resume(resume) => Some(resume),
        Interruption::Never => None,
    };
    let line = Line::new(book, option, resume)?;
    let schedule = line.schedule()?;
    let order = NewOrder {
        arrival: line.hour(rush.terms.arrival(book.now())),
        work: Work::fixed(in_hours(option.duration))?,
        deadline: rush.terms.deadline.map(|deadline| line.hour(deadline)),
        resume: resume.map(in_hours),
    };
    let insertion = Insertion::new(&schedule, &order, rates, Tracking::Frozen)?;

    let placement = insertion.search().best.map(|best| line.place(&best));
    let bound = placement.as_ref().map_or(Cost::ZERO, Placement::cost);
    let alternatives = [
        (AlternativeKind::Earliest, Some(insertion.earliest())),
        (AlternativeKind::NoMoves, insertion.without_moves()),
        (AlternativeKind::NoInterruption, insertion.without_interruption()),
    ]
    .into_iter()
    .filter_map(|(kind, found)| Some(Alternative { kind, placement: line.place(&found?), optimal: true }))
    .collect();
    Ok(Quote { best: Outcome { placement, optimal: true, bound }, alternatives })
}

pub(super) fn in_hours(duration: Duration) -> f64 {
    duration.seconds() as f64 / 3600.0
}

/// The one machine's queue, and the work to put into it.
struct Line<'a> {
    book: &'a Book,
    option: RushOption,
    resume: Duration,
    /// The last step that is over.
    last_finished: Option<StepId>,
    /// The steps that are not: the paper's N orders.
    steps: &'a [StepId],
    /// Hour 0: just before now, or when the first of those steps starts or was planned to.
    origin: Instant,
}

impl<'a> Line<'a> {
    fn new(book: &'a Book, option: RushOption, resume: Option<Duration>) -> Result<Self, Error> {
        let resume = resume.unwrap_or_default();
        if !resume.is_work() {
            return Err(Error::Hours { what: "a resume time", value: in_hours(resume) });
        }
        let queue = book.queues(option.machine).next().unwrap_or_default();
        let is_over =
            |step: &&StepId| matches!(book.progress(**step), Progress::History | Progress::Finished);
        let (over, steps) = queue.split_at(queue.iter().take_while(is_over).count());
        let starts = steps.iter().map(|step| book.step(*step).start);
        let origin = starts.fold(book.now() - Duration::SECOND, Instant::min);
        Ok(Self { book, option, resume, last_finished: over.last().copied(), steps, origin })
    }

    fn hour(&self, time: Instant) -> f64 {
        in_hours(time - self.origin)
    }

    fn instant(&self, hour: f64) -> Instant {
        self.origin + Duration::from_seconds((hour * 3600.0).round() as i64)
    }

    /// Orders whose path by (6) is the settled book, and whose B is the planned start.
    fn schedule(&self) -> Result<Schedule, Error> {
        let book = self.book;
        let (mut schedule, mut begin, mut free) = (Schedule::default(), self.origin, self.origin);
        for &step in self.steps {
            let (typed, start) = (book.step(step), book.start(step));
            let planned = if book.progress(step) == Progress::Running {
                start.min(book.now() - Duration::SECOND)
            } else if start > free {
                start
            } else {
                // It waits for the step ahead, so its slot opens sooner than it starts.
                let not_started = (typed.status == Some(Status::Planned)).then_some(book.now());
                not_started.into_iter().chain(book.terms(typed.order).release).fold(typed.start, Instant::max)
            };
            begin = begin.max(planned);
            let work = Work::fixed(in_hours(book.finish(step) - begin.max(free)))?;
            schedule.push(Order { begin: self.hour(begin), work })?;
            free = book.finish(step);
        }
        Ok(schedule)
    }

    /// The candidate in whole seconds, with the steps that it moves.
    fn place(&self, candidate: &Candidate) -> Placement {
        let (book, RushOption { machine, duration }) = (self.book, self.option);
        let (before, behind) = self.steps.split_at(candidate.slot);
        let ahead = before.last().copied().or(self.last_finished);
        let interrupts = ahead.filter(|_| candidate.interrupts).map(|step| Interrupt {
            step,
            // Rounding must leave some work to interrupt.
            at: self.instant(candidate.start).min(book.finish(step) - Duration::SECOND),
            resume: self.resume,
        });
        let start = interrupts.map_or_else(|| self.instant(candidate.start), |cut| cut.at);
        let finish = start + duration;

        let (mut moved, mut free) = (Vec::new(), finish);
        if let Some(Interrupt { step, resume, .. }) = interrupts {
            free = book.finish(step) + duration + resume;
            moved.push(Moved { step, start: book.start(step), finish: free });
        }
        for &step in behind {
            if free <= book.start(step) {
                break;
            }
            let finish = book.finish(step) + (free - book.start(step));
            moved.push(Moved { step, start: free, finish });
            free = finish;
        }
        let slip = |moved: &Moved| Slip {
            order: book.step(moved.step).order,
            before: book.finish(moved.step),
            after: moved.finish,
        };
        let hold = Cost::from_f64(candidate.cost.hold);
        Placement {
            steps: vec![PlacedStep { machine, station: 0, duration, start, finish, ahead }],
            interrupts,
            slips: moved.iter().map(slip).collect(),
            moved,
            costs: Costs { hold, delay: Cost::from_f64(candidate.cost.total()) - hold, ..Costs::default() },
            own_late: Cost::ZERO,
        }
    }
}
