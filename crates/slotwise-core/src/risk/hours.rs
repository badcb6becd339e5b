//! A calendar for a block of paths at once.
//!
//! The paths of a block reach a step within a few shifts of each other. So in place of a search for
//! each path, all of them go through those few shifts together.

use super::lanes::{Lanes, max, min, pick};
use crate::calendar::FULL;
use crate::{Calendar, Duration, Instant};

/// Parts of work in a second at full speed.
pub(super) const SECOND: f64 = FULL as f64;
/// The longest table. Times after it are left to the calendar itself.
const MOST_SPANS: usize = 20_000;
/// Paths that lie more spans apart than this are quicker to look up one by one.
const WIDEST: usize = 96;
/// More work than any machine can do before the end of time.
const ENDLESS: f64 = 1e15;

/// Open time at one speed, in seconds from now.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Span {
    from: f64,
    to: f64,
    speed: f64,
    /// The work done from now up to `from`.
    before: f64,
}

/// A machine's working time from now on.
#[derive(Debug)]
pub(super) struct Hours<'a> {
    calendar: &'a Calendar,
    now: Instant,
    spans: Vec<Span>,
}

impl Span {
    #[inline(always)]
    fn done(&self, time: f64) -> f64 {
        self.before + (min(time, self.to) - self.from) * self.speed
    }
}

impl<'a> Hours<'a> {
    /// With a table that reaches `horizon`.
    pub fn new(calendar: &'a Calendar, now: Instant, horizon: Instant) -> Self {
        let (mut spans, mut at, origin) = (Vec::new(), now, calendar.done(now));
        while let Some((period, speed)) =
            calendar.next_stretch(at).filter(|_| at < horizon && spans.len() < MOST_SPANS)
        {
            let [from, to] = [period.from, period.to].map(|time| (time - now).seconds() as f64);
            let before = (calendar.done(period.from) - origin) as f64;
            spans.push(Span { from, to, speed: speed as f64, before });
            at = period.to;
        }
        Self { calendar, now, spans }
    }

    /// The first working instant at or after each time, and when `work` from then on is done.
    /// `cursor` is where the last call left off, which makes this one quicker.
    #[inline(always)]
    pub fn run(&self, cursor: &mut usize, ready: Lanes, work: Lanes) -> (Lanes, Lanes) {
        if let Some(spans) = self.around(cursor, ready) {
            let (done, start) = locate(spans, ready);
            if let Some(finish) = reach(spans, done + work) {
                return (start, finish.max(start));
            }
        }
        let start = self.each_open(&ready);
        (start, self.each_finish(&start, &work))
    }

    /// When `work` that begins at `start` is done. No work is done at once, even out of hours.
    #[inline(always)]
    pub fn finish(&self, cursor: &mut usize, start: Lanes, work: Lanes) -> Lanes {
        let finish = self.run(cursor, start, work).1;
        Lanes::of(|lane| pick(work[lane] > 0.0, finish[lane], start[lane]))
    }

    /// The work done from now up to each time.
    #[inline(always)]
    pub fn done(&self, cursor: &mut usize, times: Lanes) -> Lanes {
        match self.around(cursor, times) {
            Some(spans) => locate(spans, times).0,
            None => self.each_done(&times),
        }
    }

    /// The spans from the first that any of the times needs, if the last time is among them.
    #[inline(always)]
    fn around(&self, cursor: &mut usize, times: Lanes) -> Option<&[Span]> {
        let least = times.least();
        while *cursor > 0 && self.spans[*cursor - 1].to > least {
            *cursor -= 1;
        }
        while self.spans.get(*cursor).is_some_and(|span| span.to <= least) {
            *cursor += 1;
        }
        let spans = &self.spans[*cursor..self.spans.len().min(*cursor + WIDEST)];
        (least >= 0.0 && times.greatest() < spans.last()?.to).then_some(spans)
    }

    fn instant(&self, time: f64) -> Instant {
        (self.now + Duration::from_seconds(min(time, ENDLESS) as i64)).min(Instant::MAX)
    }

    /// What never comes is put at the end of time.
    fn seconds(&self, time: Option<Instant>) -> f64 {
        (time.unwrap_or(Instant::MAX) - self.now).seconds() as f64
    }

    #[cold]
    fn each_open(&self, times: &Lanes) -> Lanes {
        Lanes::of(|lane| self.seconds(self.calendar.next_open(self.instant(times[lane]))))
    }

    #[cold]
    fn each_finish(&self, starts: &Lanes, work: &Lanes) -> Lanes {
        Lanes::of(|lane| {
            let done = self.calendar.done(self.instant(starts[lane])) + min(work[lane], ENDLESS) as i64;
            pick(work[lane] > 0.0, self.seconds(self.calendar.reach(done)), starts[lane])
        })
    }

    #[cold]
    fn each_done(&self, times: &Lanes) -> Lanes {
        let origin = self.calendar.done(self.now);
        Lanes::of(|lane| (self.calendar.done(self.instant(times[lane])) - origin) as f64)
    }
}

/// The work done at each time, and the first working instant from then on.
#[inline(always)]
fn locate(spans: &[Span], times: Lanes) -> (Lanes, Lanes) {
    let (first, greatest) = (&spans[0], times.greatest());
    let mut open = times.max(Lanes::all(first.from));
    let mut done = Lanes::of(|lane| first.done(open[lane]));
    for pair in spans.windows(2).take_while(|pair| pair[0].to <= greatest) {
        let (over, span) = (pair[0].to, pair[1]);
        open = Lanes::of(|lane| pick(times[lane] >= over, max(times[lane], span.from), open[lane]));
        done = Lanes::of(|lane| pick(times[lane] >= over, span.done(open[lane]), done[lane]));
    }
    (done, open)
}

/// The first whole second at which each amount of work is done, if that is within the spans.
#[inline(always)]
fn reach(spans: &[Span], done: Lanes) -> Option<Lanes> {
    let (greatest, last) = (done.greatest(), spans.last()?);
    if greatest > last.done(last.to) {
        return None;
    }
    let mut time = Lanes::ZERO;
    for span in spans.iter().take_while(|span| span.before < greatest) {
        // Half a part less keeps an exact second from being rounded up by the float's error.
        let (before, pace) = (span.before + 0.5, 1.0 / span.speed);
        time =
            Lanes::of(|lane| pick(done[lane] > before, (done[lane] - before) * pace + span.from, time[lane]));
    }
    Some((time + 0.5).round())
}
