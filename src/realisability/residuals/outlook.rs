//! What stands between a participant and its next send, in a form that the parts of a residual can be added up in.

/// Whether the sender can get somewhere without sending, and whether some way there has it receive.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Reach {
    #[default]
    Not,
    Freely,
    AfterAReceive,
}

impl Reach {
    fn then(self, next: Reach) -> Reach {
        match self.min(next) {
            Reach::Not => Reach::Not,
            _ => self.max(next),
        }
    }
}

/// What a part of a residual is to one send.
#[derive(Clone, Copy, Default)]
pub struct Outlook {
    /// How its sender gets past the part.
    pub end: Reach,
    /// How it gets to the send within the part.
    pub send: Reach,
}

impl Outlook {
    /// Of a part that the sender is not in.
    pub const NOTHING: Outlook = Outlook::past(Reach::Freely);

    /// Of a part that does not have the send.
    pub const fn past(end: Reach) -> Outlook {
        Outlook {
            end,
            send: Reach::Not,
        }
    }

    /// Of two parts in order.
    pub fn then(self, next: Outlook) -> Outlook {
        Outlook {
            end: self.end.then(next.end),
            send: self.send.max(self.end.then(next.send)),
        }
    }

    /// Of two threads.
    pub fn beside(self, other: Outlook) -> Outlook {
        Outlook {
            end: self.end.then(other.end),
            send: self.send.max(other.send),
        }
    }
}
