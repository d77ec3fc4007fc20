//! The sessions of a log, by number, each on its way to a verdict.

use super::following::{Allowance, Guide, Position, START};
use super::interleaving;
use super::line::Line;
use super::settings::Order;
use super::standing::Standing;
use crate::choreography::Label;
use crate::search::OverBudget;
use crate::syntax::Symbols;
use rustc_hash::FxHashMap;

/// What is kept of each session.
enum Kept {
    /// The log is in the order of sending, so nothing is kept of a line. A session that has ended is kept, as a later
    /// line of it would depart.
    Followed(Followed),
    /// Any interleaving may be the one, so each session's lines wait for the end of the log.
    Gathered(Order, Vec<Vec<Line>>),
}

#[derive(Default)]
struct Followed {
    positions: Vec<(Position, Allowance)>,
    stopped: FxHashMap<usize, Standing>,
    starts: FxHashMap<usize, Vec<Label>>,
    /// The verdicts at the end of the log, which many sessions share.
    endings: FxHashMap<Position, Standing>,
}

/// Takes lines, and then gives verdicts.
pub struct Sessions<'a> {
    guide: Guide<'a>,
    kept: Kept,
    /// How many of a session's first messages come with its verdict.
    replayed: usize,
}

impl<'a> Sessions<'a> {
    /// For a log of this many files.
    pub fn new(guide: Guide<'a>, files: usize, order: Order, replayed: usize) -> Self {
        let kept = match files <= 1 && order == Order::File {
            true => Kept::Followed(Followed::default()),
            false => Kept::Gathered(order, Vec::new()),
        };
        Sessions {
            guide,
            kept,
            replayed,
        }
    }

    /// Makes room for a session, and for those before it.
    fn open(&mut self, session: usize) {
        match &mut self.kept {
            Kept::Followed(Followed { positions, .. }) if positions.len() <= session => {
                positions.resize(session + 1, (START, self.guide.allowance()));
            }
            Kept::Gathered(_, lines) if lines.len() <= session => {
                lines.resize(session + 1, Vec::new())
            }
            _ => {}
        }
    }

    /// Whether a session has its verdict, so that its further lines need not be read.
    pub fn has_stopped(&self, session: usize) -> bool {
        matches!(&self.kept, Kept::Followed(followed) if followed.stopped.contains_key(&session))
    }

    /// Takes the next line. `strange` has the texts of the lines that are no interaction.
    pub fn take(&mut self, session: usize, line: Line, strange: &Symbols) {
        if self.has_stopped(session) {
            return;
        }
        self.open(session);
        let followed = match &mut self.kept {
            Kept::Followed(followed) => followed,
            Kept::Gathered(_, lines) => return lines[session].push(line),
        };
        let guide = &mut self.guide;
        if guide.follower.is_crowded() {
            let in_use = followed.positions.iter_mut().map(|(position, _)| position);
            guide.follower.keep_only(in_use.collect());
        }
        let (position, allowance) = &mut followed.positions[session];
        guide.credit(allowance, 1);
        let next =
            (line.label()).map_or(Ok(None), |label| guide.after(*position, label, allowance));
        if let Ok(Some(next)) = next {
            *position = next;
            if self.replayed > 0 {
                let start = followed.starts.entry(session).or_default();
                start.extend(line.label().filter(|_| start.len() < self.replayed));
            }
            return;
        }
        let position = std::mem::replace(position, START);
        let standing = match next.and_then(|_| guide.expected(&[position])) {
            Ok(expected) => Standing::Departs {
                place: line.place,
                found: line.written(&guide.term.names, strange),
                expected,
                is_early: guide.is_early(position, line.label()),
            },
            Err(OverBudget) => Standing::Unknown {
                place: Some(line.place),
            },
        };
        followed.stopped.insert(session, standing);
    }

    /// Once the log has ended, the verdict on a session and its first messages. Each is to be asked for once.
    pub fn judge(&mut self, session: usize, strange: &Symbols) -> (Standing, Vec<Label>) {
        self.open(session);
        let guide = &mut self.guide;
        let followed = match &mut self.kept {
            Kept::Followed(followed) => followed,
            Kept::Gathered(order, lines) => {
                let lines = std::mem::take(&mut lines[session]);
                return interleaving::best(guide, &lines, *order, strange, self.replayed);
            }
        };
        let (position, _) = followed.positions[session];
        let standing = followed.stopped.remove(&session).unwrap_or_else(|| {
            let ending =
                || at_the_end(guide, position).unwrap_or(Standing::Unknown { place: None });
            followed
                .endings
                .entry(position)
                .or_insert_with(ending)
                .clone()
        });
        (
            standing,
            followed.starts.remove(&session).unwrap_or_default(),
        )
    }
}

fn at_the_end(guide: &mut Guide, position: Position) -> Result<Standing, OverBudget> {
    Ok(match guide.is_complete(position, &mut guide.allowance())? {
        true => Standing::Complete,
        false => Standing::Unfinished {
            expected: guide.expected(&[position])?,
        },
    })
}
