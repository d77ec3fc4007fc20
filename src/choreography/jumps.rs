//! Binds each `continue` to its `rec` during lowering, and follows which places a run can reach.

use super::NodeId;
use crate::syntax::Symbol;

/// How runs come to a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Arrival {
    /// Some run has had no interaction since it entered the open scopes from this index on.
    SilentFrom(usize),
    Never,
}

/// What a jump can meet on its way out.
pub enum Enclosure {
    /// With the jumps to it so far.
    Rec(Symbol, Vec<NodeId>),
    Parallel,
    Repeat,
}

/// Why a `continue` cannot stand where it does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BadJump {
    Unbound,
    Unguarded,
    OutOfParallel,
    OutOfRepeat,
}

impl BadJump {
    /// The error for a jump to `name`.
    pub fn message(self, name: &str) -> String {
        match self {
            BadJump::Unbound => format!("no `rec {name}` encloses this `continue`"),
            BadJump::Unguarded => format!(
                "this can jump back to {name} with no interaction on the way, and so go round for ever in silence"
            ),
            BadJump::OutOfParallel => format!(
                "this jumps out of a parallel thread to {name}: jump after the threads have joined"
            ),
            BadJump::OutOfRepeat => format!(
                "this jumps out of a `repeat` to {name}: write the inner loop with `rec` too"
            ),
        }
    }
}

/// What encloses the place that is being lowered.
pub struct Jumps {
    pub open: Vec<Enclosure>,
    pub arrival: Arrival,
}

impl Jumps {
    /// At the start of the text.
    pub fn new() -> Jumps {
        Jumps {
            open: Vec::new(),
            arrival: Arrival::SilentFrom(0),
        }
    }

    /// Passes an interaction.
    pub fn interact(&mut self) {
        self.arrival = self.arrival.max(Arrival::SilentFrom(self.open.len()));
    }

    /// Leaves the innermost enclosure. Gives the jumps to it.
    pub fn close(&mut self) -> Vec<NodeId> {
        let closed = self.open.pop();
        if self.arrival != Arrival::Never {
            self.arrival = self.arrival.min(Arrival::SilentFrom(self.open.len()));
        }
        match closed {
            Some(Enclosure::Rec(_, jumps)) => jumps,
            _ => Vec::new(),
        }
    }

    /// Passes the jump that will be numbered `jump`.
    pub fn jump(&mut self, name: Symbol, jump: NodeId) -> Result<(), BadJump> {
        let arrival = std::mem::replace(&mut self.arrival, Arrival::Never);
        let is_target = |open: &Enclosure| matches!(open, Enclosure::Rec(own, _) if *own == name);
        let target = self
            .open
            .iter()
            .rposition(is_target)
            .ok_or(BadJump::Unbound)?;
        for open in &self.open[target..] {
            match open {
                Enclosure::Parallel => return Err(BadJump::OutOfParallel),
                Enclosure::Repeat => return Err(BadJump::OutOfRepeat),
                Enclosure::Rec(..) => {}
            }
        }
        if arrival <= Arrival::SilentFrom(target) {
            return Err(BadJump::Unguarded);
        }
        if let (Enclosure::Rec(_, jumps), Arrival::SilentFrom(_)) =
            (&mut self.open[target], arrival)
        {
            jumps.push(jump);
        }
        Ok(())
    }

    /// Whether a jump from `first` or a later term goes to a `rec` that is still open.
    pub fn escapes_since(&self, first: NodeId) -> bool {
        self.open
            .iter()
            .any(|open| matches!(open, Enclosure::Rec(_, jumps) if jumps.last() >= Some(&first)))
    }

    /// Whether the place is in a `repeat`.
    pub fn is_in_repeat(&self) -> bool {
        self.open
            .iter()
            .any(|open| matches!(open, Enclosure::Repeat))
    }
}
