//! Visits steps after all that they wait for, without recursion.

use crate::StepId;
use crate::book::Node;

pub(super) struct Walk {
    /// How many steps each one still waits for; `None` once visited, or if it takes no part.
    waits: Vec<Option<u8>>,
    /// Every step before this one has been visited, or is waiting, or is on the stack.
    cursor: usize,
    stack: Vec<StepId>,
}

impl Walk {
    pub(super) fn new(nodes: &[Node], waits: impl Fn(&Node) -> Option<u8>) -> Self {
        Self::from_counts(nodes.iter().map(waits).collect())
    }

    pub(super) fn from_counts(waits: Vec<Option<u8>>) -> Self {
        Self { waits, cursor: 0, stack: Vec::new() }
    }

    /// A step that waits for nothing more. They come in file order as far as they can, which keeps
    /// the reads of a large book sequential.
    pub(super) fn next_ready(&mut self) -> Option<StepId> {
        let step = self.stack.pop().or_else(|| {
            let skipped = self.waits[self.cursor..].iter().position(|waits| *waits == Some(0))?;
            self.cursor += skipped + 1;
            Some(StepId::new(self.cursor - 1))
        })?;
        self.waits[step] = None;
        Some(step)
    }

    /// Tells `step` that one of those it waits for has been visited.
    pub(super) fn release(&mut self, step: Option<StepId>) {
        let Some(step) = step else { return };
        if let Some(waits) = &mut self.waits[step] {
            *waits -= 1;
            if *waits == 0 && step.index() < self.cursor {
                self.stack.push(step);
            }
        }
    }

    /// After the walk: a cycle among the steps never visited, each waiting for the next.
    pub(super) fn cycle(&self, nodes: &[Node]) -> Option<Vec<StepId>> {
        let mut step = StepId::new(self.waits.iter().position(Option::is_some)?);
        let mut seen = vec![false; nodes.len()];
        let mut path = Vec::new();
        while !std::mem::replace(&mut seen[step], true) {
            path.push(step);
            let node = &nodes[step.index()];
            step = [node.previous, node.ahead]
                .into_iter()
                .flatten()
                .find(|before| self.waits[*before].is_some())?;
        }
        let first = path.iter().position(|other| *other == step)?;
        Some(path.split_off(first))
    }
}
