//! The rules of settling, written as they read.

use slotwise_core::{Stations, Status};

use super::clock::{Clock, Known};
use super::{Case, FAMILIES};

pub struct Settled {
    pub clocks: Vec<Clock>,
    pub times: Vec<(i64, i64)>,
    pub history: Vec<bool>,
    /// History, or running by its status.
    pub fixed: Vec<bool>,
    pub previous: Vec<Option<usize>>,
    pub lags: Vec<i64>,
    /// Each machine's stations' steps. An unlimited machine has no station.
    pub queues: Vec<Vec<Vec<usize>>>,
}

impl Case {
    pub fn changeover(&self, machine: usize, from: Option<usize>, to: Option<usize>) -> i64 {
        let (Some(from), Some(to)) = (from, to) else { return 0 };
        let listed = &self.shop.machines[machine].1.changeovers;
        listed
            .iter()
            .find(|pair| pair.from == FAMILIES[from] && pair.to == FAMILIES[to])
            .map_or(0, |pair| pair.takes.seconds())
    }

    fn stations(&self, machine: usize) -> usize {
        match self.shop.machines[machine].1.stations {
            Stations::Count(count) => count.get().into(),
            Stations::Unlimited => 0,
        }
    }

    /// `None` if steps wait for each other.
    pub fn settle(&self) -> Option<Settled> {
        let (rows, now, all) = (&self.rows, self.now, 0..self.rows.len());
        let origin = rows.iter().map(|row| row.start).fold(now, i64::min);
        let clocks: Vec<Clock> = self
            .shop
            .machines
            .iter()
            .map(|(_, settings)| Clock::new(&self.shop.zone, settings, origin))
            .collect();
        let work = |step: usize| rows[step].duration + rows[step].extra;
        let finish = |known, step: usize, start, work| clocks[rows[step].machine].finish(known, start, work);

        let (mut previous, mut lags) = (vec![None; rows.len()], vec![0; rows.len()]);
        for order in 0..self.terms.len() {
            let mut chain: Vec<usize> = all.clone().filter(|step| rows[*step].order == order).collect();
            chain.sort_by_key(|step| rows[*step].start);
            if chain.iter().all(|step| rows[*step].number.is_some()) {
                chain.sort_by_key(|step| rows[*step].number);
            }
            for pair in chain.windows(2) {
                let (before, start) = (&rows[pair[0]], rows[pair[1]].start);
                let planned = finish(Known::Planned, pair[0], before.start, before.duration);
                previous[pair[1]] = Some(pair[0]);
                lags[pair[1]] = if (before.start..planned).contains(&start) { start - planned } else { 0 };
            }
        }
        let line = |machine: usize| {
            let mut line: Vec<usize> = all.clone().filter(|step| rows[*step].machine == machine).collect();
            let class = |step: usize| {
                [Some(Status::Done), Some(Status::Running)]
                    .iter()
                    .position(|status| *status == rows[step].status)
            };
            line.sort_by_key(|step| (class(*step).unwrap_or(2), rows[*step].start));
            line
        };
        let lines: Vec<Vec<usize>> = (0..clocks.len()).map(line).collect();
        let earlier = |step: usize| lines[rows[step].machine].split(|other| *other == step).next().unwrap();

        let mut times: Vec<Option<(i64, i64)>> = vec![None; rows.len()];
        for _ in all.clone() {
            for (step, row) in rows.iter().enumerate() {
                let typed = finish(Known::Planned, step, row.start, work(step));
                let ahead = earlier(step).last().copied().filter(|_| self.stations(row.machine) == 1);
                let over = typed <= now && finish(Known::Actual, step, row.start, work(step)) <= now;
                let clear = [ahead, previous[step]].into_iter().flatten().all(|other| times[other].is_some());
                if row.status == Some(Status::Done) || (row.status.is_none() && over && clear) {
                    times[step] = Some((row.start.min(now), typed.min(now)));
                }
            }
        }
        let history: Vec<bool> = times.iter().map(Option::is_some).collect();
        let fixed: Vec<bool> =
            all.clone().map(|step| history[step] || rows[step].status == Some(Status::Running)).collect();
        let mut queues: Vec<Vec<Vec<usize>>> =
            (0..clocks.len()).map(|machine| vec![Vec::new(); self.stations(machine)]).collect();
        for (stations, line) in queues.iter_mut().zip(&lines) {
            if let [queue] = stations.as_mut_slice() {
                queue.extend(line.iter().filter(|step| history[**step]));
            }
        }

        while let Some(step) = all.clone().find(|step| {
            let queued = self.stations(rows[*step].machine) == 0
                || earlier(*step).iter().all(|other| times[*other].is_some());
            times[*step].is_none()
                && queued
                && (fixed[*step] || previous[*step].is_none_or(|other| times[other].is_some()))
        }) {
            let row = &rows[step];
            let mut ready = row.start;
            if !fixed[step] {
                ready = ready.max(self.terms[row.order].release.map_or(ready, |release| release.seconds()));
                ready = ready.max(if row.status == Some(Status::Planned) { now } else { ready });
                if let Some((start, end)) = previous[step].and_then(|other| times[other]) {
                    ready = ready.max(start).max(end + lags[step]);
                }
            }
            let stations = &mut queues[row.machine];
            let free: Vec<i64> = stations
                .iter()
                .map(|queue| queue.last().map_or(i64::MIN, |last| times[*last].unwrap().1))
                .collect();
            let wanted = free.iter().filter(|free| **free <= ready).max().or(free.iter().min());
            if let Some(station) = free.iter().position(|free| Some(free) == wanted) {
                if let Some(&ahead) = stations[station].last() {
                    let takes = self.changeover(row.machine, rows[ahead].family, row.family);
                    ready = ready.max(finish(Known::Actual, step, free[station], takes));
                }
                let running = stations[station].iter().filter(|other| fixed[**other] && !history[**other]);
                ready = running.map(|other| times[*other].unwrap().1).fold(ready, i64::max);
                stations[station].push(step);
            }
            times[step] = Some(if fixed[step] {
                (row.start, finish(Known::Actual, step, row.start, work(step)).max(now))
            } else {
                let start = clocks[row.machine].open(ready);
                (start, finish(Known::Actual, step, start, work(step)))
            });
        }
        let times = times.into_iter().collect::<Option<_>>()?;
        Some(Settled { clocks, times, history, fixed, previous, lags, queues })
    }
}
