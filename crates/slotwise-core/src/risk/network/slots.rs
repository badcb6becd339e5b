//! Gives each time that a later task needs a slot, for as long as it is needed.

use std::ops::Range;

use super::Network;

struct Slots {
    /// For each task's finish and start: its slot, and how many waits have yet to read it.
    held: Vec<[(u32, u32); 2]>,
    free: Vec<u32>,
    count: u32,
}

impl Network<'_> {
    pub(super) fn assign_slots(&mut self) {
        let mut slots = Slots { held: vec![[(0, 0); 2]; self.tasks.len()], free: Vec::new(), count: 0 };
        for wait in &self.waits {
            slots.held[wait.task as usize][usize::from(wait.for_start)].1 += 1;
        }
        for index in 0..self.tasks.len() {
            self.read(self.tasks[index].waits.clone(), &mut slots);
            let task = &mut self.tasks[index];
            task.start_slot = (slots.held[index][1].1 > 0).then(|| slots.take(index, 1));
            task.finish_slot = slots.take(index, 0);
            slots.free.extend((slots.held[index][0].1 == 0).then_some(task.finish_slot));
            if let Some(end) = task.closes {
                self.read(self.ends[end as usize].waits.clone(), &mut slots);
            }
        }
        self.slots = slots.count as usize;
    }

    fn read(&mut self, waits: Range<u32>, slots: &mut Slots) {
        for wait in &mut self.waits[waits.start as usize..waits.end as usize] {
            let (slot, readers) = &mut slots.held[wait.task as usize][usize::from(wait.for_start)];
            (wait.slot, *readers) = (*slot, *readers - 1);
            slots.free.extend((*readers == 0).then_some(*slot));
        }
    }
}

impl Slots {
    fn take(&mut self, task: usize, side: usize) -> u32 {
        let slot = self.free.pop().unwrap_or(self.count);
        self.count = self.count.max(slot + 1);
        self.held[task][side].0 = slot;
        slot
    }
}
