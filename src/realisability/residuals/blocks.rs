//! Folds a long residual into a few blocks, each a balanced tree.
//!
//! A sender that runs far ahead leaves an item for each message, and passes them all at each step. A block is passed at
//! once, and is opened only where someone acts in it. So a step takes time in the logarithm of the lead.
//!
//! A block means just what its items do. But the same items can be folded in several ways, so only what follows a single
//! run folds, and no search that must recognise a residual.

use super::store::{Residual, ResidualNode, ResidualStore};

impl ResidualStore {
    /// Some items in order, as one.
    pub(super) fn block(&mut self, items: Residual) -> Residual {
        match self.of(items) {
            ResidualNode::Then(..) => self.add(ResidualNode::Block(items)),
            _ => items,
        }
    }

    /// A residual that means the same, with about this many items in a row at most.
    pub fn folded(&mut self, residual: Residual, longest_row: usize) -> Residual {
        if self.size(residual).items() <= longest_row {
            return residual;
        }
        let mut items: Vec<Residual> = self.items(residual).map(|(item, _)| item).collect();
        let mut has_changed = false;
        for item in &mut items {
            if let ResidualNode::Threads(one, other) = self.of(*item) {
                let threads = (
                    self.folded(one, longest_row),
                    self.folded(other, longest_row),
                );
                if threads != (one, other) {
                    *item = self.beside(threads.0, threads.1);
                    has_changed = true;
                }
            }
        }
        if items.len() > longest_row {
            // An optional start stays in sight, as a residual that has it stands in for those that do not. So does the
            // end, where the leader acts.
            let optional = items.iter().take_while(|&&item| self.is_done(item)).count();
            let middle = optional.min(items.len() - 1)..items.len() - 1;
            let blocks = self.joined(&items[middle.clone()]);
            has_changed |= blocks.len() < middle.len();
            items.splice(middle, blocks);
        }
        match has_changed {
            true => self.sequence(&items, Residual::DONE),
            false => residual,
        }
    }

    /// The one form of a residual that has no blocks.
    pub fn unfolded(&mut self, residual: Residual) -> Residual {
        if !self.size(residual).has_blocks {
            return residual;
        }
        let (mut items, mut open) = (Vec::new(), vec![residual]);
        while let Some(part) = open.pop() {
            match self.of(part) {
                ResidualNode::Then(item, rest) => open.extend([rest, item]),
                ResidualNode::Block(inside) => open.push(inside),
                ResidualNode::Threads(one, other) => {
                    let (one, other) = (self.unfolded(one), self.unfolded(other));
                    items.push(self.beside(one, other));
                }
                _ => items.push(part),
            }
        }
        self.sequence(&items, Residual::DONE)
    }

    fn block_of(&mut self, items: &[Residual]) -> Residual {
        let row = self.sequence(items, Residual::DONE);
        self.block(row)
    }

    /// Joins items as a binary counter carries, until each block holds more than the next one and half as much again.
    fn joined(&mut self, items: &[Residual]) -> Vec<Residual> {
        let runs: Vec<&[Residual]> = items.chunk_by(|_, &next| self.is_done(next)).collect();
        let mut blocks: Vec<Residual> = Vec::new();
        for run in runs {
            let mut block = self.block_of(run);
            while let Some(before) = blocks
                .pop_if(|before| 2 * self.size(*before).items() <= 3 * self.size(block).items())
            {
                block = self.block_of(&[before, block]);
            }
            blocks.push(block);
        }
        blocks
    }
}
