//! Finds the best verdict that any interleaving of a session's streams has. A *stream* is lines whose order is trusted.
//!
//! The search goes depth first, and branches only where it must. A stream's next message is *sure* if it is allowed now,
//! may not wait, and is its sender's next because no other stream has that sender. Any interleaving that is allowed
//! then stays so with that message moved to the front, so no other need be tried there. In most protocols some message
//! is always sure, and the search is one pass.

use super::following::{Allowance, Guide, Position, START};
use super::line::Line;
use super::settings::Order;
use super::standing::Standing;
use crate::choreography::{Label, Participant};
use crate::search::OverBudget;
use crate::syntax::Symbols;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

/// How often a session may branch for each of its lines, beyond its budget of states.
const BRANCHINGS_PER_LINE: usize = 4;

/// The lines of one file, or of one sender in it. Each comes with how far through its file's part of the session it
/// is, which is a guess at when it was sent.
type Stream<'l> = Vec<(u32, &'l Line)>;

/// How far an interleaving has got.
#[derive(Clone)]
struct Attempt {
    /// How many lines of each stream it has taken.
    cursors: Vec<usize>,
    taken: usize,
    position: Position,
}

/// A message that is allowed next.
#[derive(Clone, Copy)]
struct Move {
    stream: usize,
    label: Label,
    to: Position,
}

struct Search<'s, 'a> {
    guide: &'s mut Guide<'a>,
    allowance: Allowance,
    streams: Vec<Stream<'s>>,
    /// The senders that several streams have.
    scattered: FxHashSet<Participant>,
    now: Attempt,
    /// The moves that were passed by, each with where it starts.
    untried: Vec<(Attempt, Move)>,
    /// Where it has branched since positions were last forgotten, and how often in all.
    branched: FxHashSet<(Vec<usize>, Position)>,
    branchings: usize,
    /// The first `kept` messages of `now`.
    start: Vec<Label>,
    kept: usize,
    /// The attempt that has stopped latest, with its start.
    furthest: Option<(Attempt, Vec<Label>)>,
    /// Where attempts that took every line have ended.
    ends: Vec<Position>,
}

/// The verdict on the lines of a session, file by file, with the first `kept` messages of the interleaving that gives it.
/// `strange` has the texts of the lines that are no interaction.
pub fn best(
    guide: &mut Guide,
    lines: &[Line],
    order: Order,
    strange: &Symbols,
    kept: usize,
) -> (Standing, Vec<Label>) {
    let mut search = Search::new(guide, lines, order, kept);
    let standing = search
        .run(lines.len())
        .and_then(|is_complete| match is_complete {
            true => Ok(Standing::Complete),
            false => search.failure(strange),
        });
    let standing = standing.unwrap_or_else(|OverBudget| Standing::Unknown {
        place: (search.heads().next().filter(|_| search.ends.is_empty()))
            .map(|(_, line)| line.place),
    });
    (standing, search.start)
}

impl<'s, 'a> Search<'s, 'a> {
    fn new(guide: &'s mut Guide<'a>, lines: &'s [Line], order: Order, kept: usize) -> Self {
        let names = &guide.term.names;
        let mut streams: Vec<Stream> = Vec::new();
        let (mut homes, mut scattered) = (FxHashMap::default(), FxHashSet::default());
        for file in lines.chunk_by(|one, next| one.place.file == next.place.file) {
            let mut numbers = FxHashMap::default();
            for (index, line) in (0_u64..).zip(file) {
                let sender = line.sender(names);
                let key = sender.filter(|_| order == Order::Sender);
                let number = *numbers.entry(key).or_insert_with(|| {
                    streams.push(Stream::new());
                    streams.len() - 1
                });
                let share = (index << u32::BITS) / file.len() as u64;
                streams[number].push((share as u32, line));
                scattered
                    .extend(sender.filter(|&who| *homes.entry(who).or_insert(number) != number));
            }
        }
        let mut allowance = guide.allowance();
        guide.credit(&mut allowance, lines.len());
        Search {
            guide,
            allowance,
            now: Attempt {
                cursors: vec![0; streams.len()],
                taken: 0,
                position: START,
            },
            streams,
            scattered,
            untried: Vec::new(),
            branched: FxHashSet::default(),
            branchings: 0,
            start: Vec::new(),
            kept,
            furthest: None,
            ends: Vec::new(),
        }
    }

    /// The next line of each stream, the likeliest first. Where the files give no hint, the text's order does.
    fn heads(&self) -> impl Iterator<Item = (usize, &'s Line)> + use<'s> {
        let heads = (self.streams.iter().zip(&self.now.cursors).enumerate())
            .filter_map(|(number, (stream, &cursor))| Some((number, *stream.get(cursor)?)));
        let in_order = heads.sorted_by_key(|(_, (share, line))| (*share, line.label()));
        in_order.map(|(number, (_, line))| (number, line))
    }

    /// The moves that must be tried: one if any is sure. It keeps a sender from running ahead, which would cost more.
    fn moves(&mut self) -> Result<Vec<Move>, OverBudget> {
        let position = self.now.position;
        let backlog = self.guide.follower.backlog(position);
        let (mut doubtful, mut sure) = (Vec::new(), Vec::new());
        self.allowance.spend(self.streams.len())?;
        for (stream, line) in self.heads() {
            let Some(label) = line.label() else {
                continue;
            };
            let Some(to) = self.guide.after(position, label, &mut self.allowance)? else {
                continue;
            };
            let (sender, _) = self.guide.term.names.channel(label);
            let own = Move { stream, label, to };
            if self.scattered.contains(&sender)
                || self.guide.may_wait(position, label, &mut self.allowance)?
            {
                doubtful.push(own);
            } else if self.guide.follower.backlog(to) <= backlog {
                return Ok(vec![own]);
            } else {
                sure.push(own);
            }
        }
        let shortest = sure
            .into_iter()
            .min_by_key(|own| self.guide.follower.backlog(own.to));
        Ok(shortest.map_or(doubtful, |own| vec![own]))
    }

    /// Tries interleavings of this many lines, and says whether one is complete. If so, `now` is that one.
    fn run(&mut self, lines: usize) -> Result<bool, OverBudget> {
        loop {
            self.forget_if_crowded();
            let moves = self.moves()?;
            if moves.is_empty() && self.stop(lines)? {
                return Ok(true);
            }
            let mut next = moves.first().copied();
            if moves.len() > 1 {
                if self
                    .branched
                    .insert((self.now.cursors.clone(), self.now.position))
                {
                    self.branchings += 1;
                    let others = moves[1..].iter().rev();
                    self.untried
                        .extend(others.map(|&own| (self.now.clone(), own)));
                    self.allowance.spend(moves.len() * self.streams.len())?;
                } else {
                    next = None;
                }
            }
            if self.branchings
                > self
                    .guide
                    .max_states
                    .saturating_add(BRANCHINGS_PER_LINE * lines)
            {
                return Err(OverBudget);
            }
            match next.or_else(|| self.go_back()) {
                Some(next) => self.make(next),
                None => return Ok(false),
            }
        }
    }

    fn make(&mut self, Move { stream, label, to }: Move) {
        self.now.cursors[stream] += 1;
        self.now.taken += 1;
        self.now.position = to;
        self.start
            .extend((self.now.taken <= self.kept).then_some(label));
    }

    fn go_back(&mut self) -> Option<Move> {
        let (attempt, next) = self.untried.pop()?;
        self.start.truncate(attempt.taken);
        self.now = attempt;
        Some(next)
    }

    /// Notes that an attempt can go no further, and says whether it is complete.
    fn stop(&mut self, lines: usize) -> Result<bool, OverBudget> {
        let Attempt {
            taken, position, ..
        } = self.now;
        if taken == lines && !self.ends.contains(&position) {
            self.ends.push(position);
            self.allowance.spend(self.ends.len())?;
            if self.guide.is_complete(position, &mut self.allowance)? {
                return Ok(true);
            }
        }
        if (self.furthest.as_ref()).is_none_or(|(other, _)| other.taken < taken) {
            self.furthest = Some((self.now.clone(), self.start.clone()));
        }
        Ok(false)
    }

    fn forget_if_crowded(&mut self) {
        if self.guide.follower.is_crowded() {
            let mut in_use = vec![&mut self.now.position];
            in_use.extend(
                (self.untried.iter_mut()).flat_map(|(from, own)| [&mut from.position, &mut own.to]),
            );
            in_use.extend(self.furthest.iter_mut().map(|(own, _)| &mut own.position));
            in_use.extend(&mut self.ends);
            self.guide.follower.keep_only(in_use);
            self.branched.clear();
        }
    }

    /// The verdict once no interleaving has proved complete.
    fn failure(&mut self, strange: &Symbols) -> Result<Standing, OverBudget> {
        (self.now, self.start) = self.furthest.take().expect("the first attempt stopped");
        if !self.ends.is_empty() {
            let expected = self.guide.expected(&self.ends)?;
            return Ok(Standing::Unfinished { expected });
        }
        let position = self.now.position;
        let expected = self.guide.expected(&[position])?;
        let names = &self.guide.term.names;
        let mut stuck = Vec::new();
        for (_, line) in self.heads() {
            let is_early = self.guide.is_early(position, line.label());
            let sender = line.sender(names);
            let has_its_turn = expected
                .iter()
                .any(|&own| Some(names.channel(own).0) == sender);
            stuck.push((line, is_early, has_its_turn));
        }
        // One wrong line holds up the other streams. It is that of a sender who could have gone on, if there is one.
        let blamed = stuck
            .into_iter()
            .min_by_key(|&(_, is_early, has_its_turn)| (!has_its_turn, is_early));
        let (line, is_early, _) = blamed.expect("a line is left");
        Ok(Standing::Departs {
            place: line.place,
            found: line.written(names, strange),
            expected,
            is_early,
        })
    }
}
