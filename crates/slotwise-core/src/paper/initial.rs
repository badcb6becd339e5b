//! The eleven steps at the end of §3.3: a first schedule, built by one search for each order.

use super::error::{Error, hours};
use super::{Insertion, NewOrder, Order, Rates, Schedule, Tracking, Work};

/// An order that is known before the schedule starts.
#[derive(Debug, Clone, PartialEq)]
pub struct KnownOrder {
    /// T_k: hour 0 or earlier.
    pub arrival: f64,
    /// R_k and Z_k.
    pub work: Work,
    /// I_k: the idle time to plan after it (§2.8).
    pub idle_after: f64,
}

/// The result of [`initial_schedule`].
#[derive(Debug, Clone, PartialEq)]
pub struct InitialSchedule {
    /// B, F and I.
    pub schedule: Schedule,
    /// For each order of the schedule, its index among the known orders.
    pub sequence: Vec<usize>,
    /// For each order of the schedule, its delay d = B - T.
    pub delays: Vec<f64>,
}

/// Plans `known` from hour 0, taking the orders as they are listed. Each goes where Fig. 3 puts
/// it among those before it, and is followed by its idle time.
pub fn initial_schedule(
    known: &[KnownOrder],
    rates: Rates,
    tracking: Tracking,
) -> Result<InitialSchedule, Error> {
    let mut schedule = Schedule::default();
    let mut sequence = Vec::with_capacity(known.len());
    // Steps 2 and 10.
    for (index, order) in known.iter().enumerate() {
        hours("an idle time", order.idle_after)?;
        if order.arrival > 0.0 {
            return Err(Error::NotKnownYet { order: index });
        }
        hours("the time since an arrival", -order.arrival)?;
        // Step 1 for the first order, steps 3 to 5 for the others.
        let place = match index {
            0 => 0,
            _ => choose_place(&schedule, order, rates, tracking)?,
        };
        // Step 6: the orders ahead stay as they are.
        schedule.truncate(place);
        sequence.insert(place, index);
        // Steps 7 to 9: the new order, then those behind it, each keeping its idle time. B comes
        // before F, and F comes from (6), so a Z that changes with the shift cannot use up a gap.
        for position in place..sequence.len() {
            let idle = position.checked_sub(1).map_or(0.0, |ahead| known[sequence[ahead]].idle_after);
            schedule.push(Order {
                begin: schedule.free(position) + idle,
                work: known[sequence[position]].work.clone(),
            })?;
        }
    }
    // Step 11.
    let delays = std::iter::zip(schedule.orders(), &sequence)
        .map(|(order, &index)| order.begin - known[index].arrival)
        .collect();
    Ok(InitialSchedule { schedule, sequence, delays })
}

/// Steps 3 to 5: how many orders go ahead of `order`.
fn choose_place(
    schedule: &Schedule,
    order: &KnownOrder,
    rates: Rates,
    tracking: Tracking,
) -> Result<usize, Error> {
    // Step 3. The wait from T_k to B_1 = 0 costs the same in every slot, so the search starts at 0.
    // No work has begun, so there is nothing to resume.
    let new = NewOrder { arrival: 0.0, work: order.work.clone(), deadline: None, resume: Some(0.0) };
    let insertion = Insertion::new(schedule, &new, rates, tracking)?.behind_first();
    // Steps 4 and 5: an order that would cut into another goes ahead of it instead.
    let best = insertion.search().best;
    Ok(best.map_or(schedule.orders().len(), |best| best.slot - usize::from(best.interrupts)))
}
