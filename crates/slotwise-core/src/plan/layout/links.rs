//! The lines as linked lists, and the order that holds each task after those that it waits for.

use super::{Layout, Node, Seat, Undo};

impl Layout<'_> {
    pub(super) fn unlink(&mut self, task: u32) {
        let Node { ahead, behind, .. } = *self.node(task);
        if ahead != self.none {
            self.nodes[ahead as usize].behind = behind;
        }
        if behind != self.none {
            self.nodes[behind as usize].ahead = ahead;
        }
    }

    /// On an unlimited machine a task waits for none, and none for it.
    pub(super) fn link(&mut self, Seat { task, line, work, is_anchored }: Seat, ahead: u32) {
        let (none, own) = (self.none, &self.problem.tasks[task as usize]);
        let queues = !self.problem.lines[line as usize].machine.is_unlimited();
        let (ahead, behind) = if queues { (ahead, self.node(ahead).behind) } else { (none, none) };
        let release = own.booked.filter(|_| is_anchored).map_or(own.release, |booked| booked.start);
        let node = &mut self.nodes[task as usize];
        *node = Node { ahead, behind, line, work, release, is_anchored, ..*node };
        if ahead != none {
            self.nodes[ahead as usize].behind = task;
        }
        if behind != none {
            self.nodes[behind as usize].ahead = task;
        }
    }

    /// Mends the order for `second` waiting for `first`: between the two, all that waits for
    /// `second` goes behind the rest. False if `first` is among that.
    pub(super) fn put_before(&mut self, first: u32, second: u32) -> bool {
        let (from, to) = (self.node(second).place as usize, self.node(first).place as usize);
        if to < from {
            return true;
        }
        self.undo.push(Undo::Order { from, length: to + 1 - from });
        self.old_order.extend_from_slice(&self.order[from..=to]);
        let mut place = from;
        for at in from..=to {
            let task = self.order[at];
            let node = &mut self.nodes[task as usize];
            if task == second || self.marks[node.previous as usize] || self.marks[node.ahead as usize] {
                self.marks[task as usize] = true;
                self.late_comers.push(task);
            } else {
                (self.order[place], node.place) = (task, place as u32);
                place += 1;
            }
        }
        let is_cycle = self.marks[first as usize];
        for (task, place) in self.late_comers.drain(..).zip(place..) {
            (self.order[place], self.nodes[task as usize].place, self.marks[task as usize]) =
                (task, place as u32, false);
        }
        !is_cycle
    }
}
