//! A group's choreography as a graph: its paths are the ways through it.
//!
//! `automata/projection.rs` also builds a graph from a term, but for one participant: it multiplies that one's threads
//! and skips the rest of the text. This graph has every participant, so it keeps threads nested, as multiplying them all
//! would be exponential. A projection cut from it would cost each participant the size of the whole text.

use super::groups::Group;
use crate::automata::{Automaton, Edge, PerState, StateId};
use crate::base::{Buckets, shortest_path};
use crate::choreography::{Action, Choreography, Kind, Label, NodeId, Participant};
use itertools::Itertools;
use rustc_hash::FxHashMap;

/// Where every way starts.
pub const START: StateId = StateId::INITIAL;
/// Where a whole way ends.
pub const END: StateId = StateId::from_raw_unchecked(1);

/// What it takes to pass along an arrow.
#[derive(Clone, Debug)]
pub enum Passage {
    Free,
    Interaction(Label),
    /// Into this branch of a choice, in a graph that keeps its choices.
    Branch(usize),
    /// Threads, each with its own start and end.
    Threads(Vec<(StateId, StateId)>),
}

/// An edge of the graph.
#[derive(Clone, Debug)]
pub struct Arrow {
    pub from: StateId,
    pub passage: Passage,
    pub to: StateId,
    pub source: NodeId,
}

impl Arrow {
    /// The interaction that passing it takes, if it takes one.
    pub fn label(&self) -> Option<Label> {
        match self.passage {
            Passage::Interaction(label) => Some(label),
            _ => None,
        }
    }
}

/// What is looked up in a graph that keeps its choices.
#[derive(Default)]
struct ChoiceIndex {
    /// The arrow into each branch of each choice.
    branches: FxHashMap<(NodeId, usize), usize>,
    /// For the end of each thread, the arrow that it is a thread of, and the start of the next thread.
    thread_ends: FxHashMap<StateId, (usize, Option<StateId>)>,
    /// Who takes part in each `rec` that no run leaves.
    traps: FxHashMap<NodeId, Vec<Participant>>,
}

/// The graph, with `repeat` spelled out.
pub struct Flow {
    arrows: Vec<Arrow>,
    choice_index: ChoiceIndex,
    leaving: Buckets<StateId>,
    points: usize,
}

/// The parallel compositions that are one sender's messages to different receivers, such as `A => B, C: m`, and whose
/// messages are written nowhere but in copies of the same composition.
///
/// Fixing the order of such sends changes no verdict. Each goes to a channel of its own, so no receiver can see the
/// order. Any one of them tells the sender that it is in this composition, and it does nothing else until all are sent.
/// So any run can have the missing sends added, and then be reordered into a run with the fixed order.
pub struct Broadcasts(FxHashMap<NodeId, Vec<(Label, NodeId)>>);

impl Broadcasts {
    /// Those of a whole choreography.
    pub fn of(term: &Choreography) -> Broadcasts {
        let mut blocks = FxHashMap::default();
        for parallel in term
            .subterms(term.root())
            .filter(|&node| *term.kind(node) == Kind::Parallel)
        {
            if term
                .operands(parallel)
                .iter()
                .all(|&thread| matches!(term.kind(thread), Kind::Interaction(_)))
            {
                let block: Vec<_> = term
                    .interactions(parallel)
                    .map(|(node, label)| (label, node))
                    .sorted_unstable()
                    .collect();
                let channels = || block.iter().map(|&(label, _)| term.names.channel(label));
                if channels().map(|channel| channel.0).all_equal() && channels().all_unique() {
                    blocks.insert(parallel, block);
                }
            }
        }
        let labels =
            |block: &[(Label, NodeId)]| block.iter().map(|&(label, _)| label).collect_vec();
        let alike = blocks.values().map(|block| labels(block)).counts();
        let written = term
            .labels(term.root())
            .filter(|_| !blocks.is_empty())
            .counts();
        blocks.retain(|_, block| {
            let copies = alike[&labels(block)];
            block.iter().all(|(label, _)| written[label] == copies)
        });
        Broadcasts(blocks)
    }
}

struct Builder<'a> {
    group: &'a Group<'a>,
    /// If given, threads are put in sequence wherever that changes no verdict.
    broadcasts: Option<&'a Broadcasts>,
    arrows: Vec<Arrow>,
    points: usize,
    heads: FxHashMap<NodeId, StateId>,
    /// If given, each choice has a point of its own.
    choice_index: Option<ChoiceIndex>,
}

impl Builder<'_> {
    fn fresh(&mut self) -> StateId {
        self.points += 1;
        StateId::new(self.points - 1)
    }

    fn chain<T>(
        &mut self,
        links: &[T],
        mut from: StateId,
        to: StateId,
        add: impl Fn(&mut Self, &T, StateId, StateId),
    ) {
        for (index, link) in links.iter().enumerate() {
            let next = if index + 1 == links.len() {
                to
            } else {
                self.fresh()
            };
            add(self, link, from, next);
            from = next;
        }
    }

    fn interactions(
        &mut self,
        labels: impl Iterator<Item = (Label, NodeId)>,
        from: StateId,
        to: StateId,
    ) {
        self.chain(
            &labels.collect_vec(),
            from,
            to,
            |this, &(label, source), from, to| {
                this.arrows.push(Arrow {
                    from,
                    passage: Passage::Interaction(label),
                    to,
                    source,
                });
            },
        );
    }

    fn add(&mut self, node: NodeId, from: StateId, to: StateId) {
        let term = self.group.term;
        let operands = self.group.operands(node);
        let arrow = |passage, to| Arrow {
            from,
            passage,
            to,
            source: node,
        };
        match term.kind(node) {
            Kind::Empty => self.arrows.push(arrow(Passage::Free, to)),
            Kind::Interaction(label) => self.arrows.push(arrow(Passage::Interaction(*label), to)),
            Kind::Choice(_) if self.choice_index.is_some() => self.choice(node, from, to),
            Kind::Choice(_) => operands
                .iter()
                .for_each(|&branch| self.add(branch, from, to)),
            Kind::Parallel if !self.may_take_turns(&operands) => {
                self.parallel(node, &operands, from, to)
            }
            Kind::Sequence | Kind::Parallel => {
                self.chain(&operands, from, to, |this, &step, from, to| {
                    this.add(step, from, to)
                })
            }
            Kind::Loop(repeat) => {
                let [before, after] = [self.fresh(), self.fresh()];
                let control = |labels: &[Label]| {
                    labels
                        .iter()
                        .map(|&label| (label, node))
                        .collect_vec()
                        .into_iter()
                };
                self.interactions(control(&repeat.again), from, before);
                self.add(operands[0], before, after);
                self.interactions(control(&repeat.again), after, before);
                self.interactions(control(&repeat.done), after, to);
            }
            Kind::Rec(_) => {
                let head = self.fresh();
                self.heads.insert(node, head);
                if let Some(choice_index) =
                    self.choice_index.as_mut().filter(|_| term.is_trap(node))
                {
                    choice_index.traps.insert(node, term.participants(node));
                }
                self.arrows.push(arrow(Passage::Free, head));
                self.add(operands[0], head, to);
            }
            Kind::Continue(rec) => self.arrows.push(arrow(Passage::Free, self.heads[rec])),
        }
    }

    fn choice(&mut self, source: NodeId, from: StateId, to: StateId) {
        let point = self.fresh();
        self.arrows.push(Arrow {
            from,
            passage: Passage::Free,
            to: point,
            source,
        });
        for (index, &branch) in self.group.term.operands(source).iter().enumerate() {
            let start = self.fresh();
            if let Some(choice_index) = &mut self.choice_index {
                choice_index
                    .branches
                    .insert((source, index), self.arrows.len());
            }
            self.arrows.push(Arrow {
                from: point,
                passage: Passage::Branch(index),
                to: start,
                source,
            });
            self.add(branch, start, to);
        }
    }

    /// Whether threads can be put in sequence. Sequence orders only what one participant does, so threads that share
    /// none have the same pomsets either way, as long as each can always end and so let the next begin.
    #[inline(never)]
    fn may_take_turns(&self, threads: &[NodeId]) -> bool {
        let term = self.group.term;
        let mut users = FxHashMap::default();
        let mut is_alone = |thread: NodeId| {
            let channels = self
                .group
                .labels(thread)
                .into_iter()
                .map(|label| term.names.channel(label));
            channels
                .flat_map(<[_; 2]>::from)
                .all(|member| *users.entry(member).or_insert(thread) == thread)
        };
        threads.len() == 1
            || threads
                .iter()
                .all(|&thread| !term.can_trap(thread) && is_alone(thread))
    }

    #[inline(never)]
    fn parallel(&mut self, source: NodeId, threads: &[NodeId], from: StateId, to: StateId) {
        if let Some(block) = self
            .broadcasts
            .and_then(|broadcasts| broadcasts.0.get(&source))
        {
            return self.interactions(block.iter().copied(), from, to);
        }
        let mut ends = Vec::new();
        for &thread in threads {
            let [start, end] = [self.fresh(), self.fresh()];
            self.add(thread, start, end);
            ends.push((start, end));
        }
        if let Some(choice_index) = &mut self.choice_index {
            for (index, &(_, end)) in ends.iter().enumerate() {
                let next = ends.get(index + 1).map(|thread| thread.0);
                choice_index
                    .thread_ends
                    .insert(end, (self.arrows.len(), next));
            }
        }
        self.arrows.push(Arrow {
            from,
            passage: Passage::Threads(ends),
            to,
            source,
        });
    }
}

impl Flow {
    /// With `broadcasts`, those are put in a fixed order: the ways are then fewer, but the verdict is the same.
    pub fn of(group: &Group, broadcasts: Option<&Broadcasts>) -> Flow {
        Flow::build(group, broadcasts, None)
    }

    /// The graph in which each choice has a point of its own, and an arrow into each branch.
    pub fn with_choices(group: &Group) -> Flow {
        Flow::build(group, None, Some(ChoiceIndex::default()))
    }

    fn build(
        group: &Group,
        broadcasts: Option<&Broadcasts>,
        choice_index: Option<ChoiceIndex>,
    ) -> Flow {
        let mut builder = Builder {
            group,
            broadcasts,
            arrows: Vec::new(),
            points: 2,
            heads: FxHashMap::default(),
            choice_index,
        };
        builder.add(group.term.root(), START, END);
        let Builder {
            arrows,
            points,
            choice_index,
            ..
        } = builder;
        Flow {
            choice_index: choice_index.unwrap_or_default(),
            leaving: Buckets::new(arrows.iter().map(|arrow| arrow.from), points),
            arrows,
            points,
        }
    }

    /// The arrows that leave a point.
    pub fn leaving(&self, point: StateId) -> impl Iterator<Item = &Arrow> {
        self.leaving.get(point).map(|index| &self.arrows[index])
    }

    /// The arrow into a branch of a choice.
    pub fn branch(&self, choice: NodeId, branch: usize) -> &Arrow {
        &self.arrows[self.choice_index.branches[&(choice, branch)]]
    }

    /// If a thread ends at this point, the arrow that it is a thread of, and the start of the next thread.
    pub fn thread_ending_at(&self, point: StateId) -> Option<(&Arrow, Option<StateId>)> {
        let &(fork, next) = self.choice_index.thread_ends.get(&point)?;
        Some((&self.arrows[fork], next))
    }

    /// Whether an arrow leads into a loop that is never left, and in which this participant takes no part.
    pub fn never_meets(&self, arrow: &Arrow, who: Participant) -> bool {
        let members = self.choice_index.traps.get(&arrow.source);
        members.is_some_and(|members| !members.contains(&who))
    }

    /// All its arrows.
    pub fn arrows(&self) -> &[Arrow] {
        &self.arrows
    }

    /// The graph as an automaton of internal actions, if it has no threads. An arrow with no `label` is a τ.
    pub fn automaton(&self, label: impl Fn(&Arrow) -> Option<Label>) -> Option<Automaton> {
        let edge = |arrow: &Arrow| {
            let Arrow {
                from, to, source, ..
            } = *arrow;
            let action = label(arrow).map_or(Action::Tau, Action::Internal);
            (!matches!(arrow.passage, Passage::Threads(_))).then_some(Edge {
                from,
                action,
                to,
                source,
            })
        };
        let edges: Vec<Edge> = self.arrows.iter().map(edge).collect::<Option<_>>()?;
        let finals: PerState<bool> = (0..self.points).map(|point| point == END.index()).collect();
        Some(Automaton::build(START, &finals, &edges).0)
    }

    /// The interactions of a short way between two points, thread after thread.
    pub fn way(&self, from: StateId, to: StateId) -> Option<Vec<Label>> {
        let labels = |arrow: &Arrow| match &arrow.passage {
            Passage::Free | Passage::Branch(_) => Some(Vec::new()),
            Passage::Interaction(label) => Some(vec![*label]),
            Passage::Threads(threads) => Some(
                threads
                    .iter()
                    .map(|&(start, end)| self.way(start, end))
                    .collect::<Option<Vec<_>>>()?
                    .concat(),
            ),
        };
        let onwards = |&point: &StateId| {
            self.leaving(point)
                .filter_map(|arrow| Some((labels(arrow)?, arrow.to)))
        };
        Some(shortest_path(from, onwards, |&point| point == to)?.concat())
    }

    /// Like [`Flow::way`], to a point that may lie inside a thread.
    pub fn way_into(&self, from: StateId, to: StateId) -> Option<Vec<Label>> {
        self.way_into_last(from, to, &|_| false)
    }

    /// The same, but where a parallel composition round that point `is_joined`, its other threads first run to their ends.
    pub fn way_into_last(
        &self,
        from: StateId,
        to: StateId,
        is_joined: &dyn Fn(NodeId) -> bool,
    ) -> Option<Vec<Label>> {
        let into_thread = |arrow: &Arrow| {
            let Passage::Threads(threads) = &arrow.passage else {
                return None;
            };
            // A thread's points are numbered in a row, from its start on.
            let &(start, _) = threads.iter().rfind(|thread| thread.0 <= to)?;
            let mut way = self.way(from, arrow.from)?;
            let inside = self.way_into_last(start, to, is_joined)?;
            for other in threads
                .iter()
                .filter(|own| own.0 != start && is_joined(arrow.source))
            {
                way.extend(self.way(other.0, other.1)?);
            }
            Some([way, inside].concat())
        };
        self.way(from, to)
            .or_else(|| self.arrows.iter().rev().find_map(into_thread))
    }
}
