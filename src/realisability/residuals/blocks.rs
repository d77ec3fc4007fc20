//! Folds a long residual into a balanced tree of blocks.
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
        // An optional start stays in sight, as a residual that has it stands in for those that do not.
        let optional = items.iter().take_while(|&&item| self.is_done(item)).count();
        if items.len() - optional > longest_row {
            let runs: Vec<&[Residual]> = items[optional..]
                .chunk_by(|_, &next| self.is_done(next))
                .collect();
            let blocks: Vec<Residual> = runs.into_iter().map(|run| self.block_of(run)).collect();
            let tree = self.tree(&blocks);
            return self.sequence(&items[..optional], tree);
        }
        match has_changed {
            true => self.sequence(&items, Residual::DONE),
            false => residual,
        }
    }

    fn block_of(&mut self, items: &[Residual]) -> Residual {
        let row = self.sequence(items, Residual::DONE);
        self.block(row)
    }

    /// One block of some, parted where half of what they hold has gone by.
    fn tree(&mut self, blocks: &[Residual]) -> Residual {
        if blocks.len() <= 2 {
            return self.block_of(blocks);
        }
        let sizes = blocks.iter().map(|&block| self.size(block).items());
        let total: usize = sizes.clone().sum();
        let sums = sizes.scan(0, |sum, size| {
            *sum += size;
            Some(*sum)
        });
        let cuts = (1..blocks.len()).zip(sums);
        let middle =
            (cuts.min_by_key(|&(_, sum)| (2 * sum).abs_diff(total))).map_or(1, |(cut, _)| cut);
        let halves = [self.tree(&blocks[..middle]), self.tree(&blocks[middle..])];
        self.block_of(&halves)
    }
}
