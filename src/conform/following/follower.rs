//! What it takes to follow a log: a deterministic automaton over messages, built as far as it is needed.

use crate::choreography::Label;
use crate::search::{Budget, OverBudget};

index_vec::define_index_type! {
    /// All the states that the system may be in, given some messages.
    pub struct Position = u32;
}

/// Where every session starts.
pub const START: Position = Position::from_raw_unchecked(0);

/// The positions that sessions have reached, and the steps between them.
pub trait Follower {
    /// The position after one more message. `None` if no allowed run has it there.
    fn after(
        &mut self,
        position: Position,
        label: Label,
        budget: &Budget,
    ) -> Result<Option<Position>, OverBudget>;

    /// Whether some complete run has just the messages that led here.
    fn is_complete(&mut self, position: Position, budget: &Budget) -> Result<bool, OverBudget>;

    /// Whether a message, as the next of its sender, might have to wait for one that another has yet to send.
    ///
    /// `false` promises that in any allowed order from here, in which it is its sender's next, it can be moved to the
    /// front, and that the order is then as complete as it was, and can go on as it could.
    fn may_wait(
        &mut self,
        position: Position,
        label: Label,
        budget: &Budget,
    ) -> Result<bool, OverBudget>;

    /// How much a position has to remember. It grows with a sender's lead.
    fn backlog(&self, _: Position) -> usize {
        0
    }

    /// Whether it is time for [`Follower::keep_only`].
    fn is_crowded(&self) -> bool {
        false
    }

    /// Forgets every position but these, which get new numbers.
    fn keep_only(&mut self, _: Vec<&mut Position>) {}
}
