//! Follows a run through a choreography: which ways through it start like what each participant has done?
//!
//! Participants run ahead of one another, so a way is known only in parts. It is kept as what is still to be done, in
//! order: halves of interactions, and gaps that stand for any path which the participants who have passed are not on.

use super::flow::{Arrow, END, Flow, Passage, START};
use crate::automata::StateId;
use crate::choreography::{Action, Names, NodeId, Participant};
use crate::search::{Budget, OverBudget, weight};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

/// A stretch of a way that nobody has acted in yet.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Gap {
    from: StateId,
    to: StateId,
    /// Those who have gone on to act after it, in order. While there are none, it need never reach its end.
    passed_by: Vec<Participant>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Item {
    Gap(Gap),
    /// The other half of this interaction has happened.
    Half(Action, NodeId),
    /// Threads of which at least one has begun.
    Threads(Vec<Way>),
}

/// What is still to be done, in order.
pub type Way = Vec<Item>;

/// The way of the empty run.
pub fn whole() -> Way {
    vec![Item::Gap(Gap {
        from: START,
        to: END,
        passed_by: Vec::new(),
    })]
}

/// A way without the first half of an interaction that is this action, if it has one.
pub fn without(way: &Way, action: Action) -> Option<Way> {
    let rest = |item: &Item| match item {
        Item::Half(own, _) if *own == action => Some(Vec::new()),
        Item::Threads(threads) => threads.iter().enumerate().find_map(|(index, thread)| {
            let left = without(thread, action)?;
            Some(unfinished(
                [&threads[..index], &[left], &threads[index + 1..]].concat(),
            ))
        }),
        _ => None,
    };
    way.iter()
        .enumerate()
        .find_map(|(index, item)| Some([&way[..index], &rest(item)?, &way[index + 1..]].concat()))
}

/// About how many words a way takes.
pub fn size(way: &Way) -> usize {
    let of = |item: &Item| match item {
        Item::Threads(threads) => threads.iter().map(size).sum(),
        _ => weight::ENTRY,
    };
    way.iter().map(of).sum::<usize>() + weight::ENTRY
}

/// Unfinished threads, as the one item or none that they make.
fn unfinished(mut threads: Vec<Way>) -> Way {
    threads.retain(|thread| !thread.is_empty());
    if threads.is_empty() {
        Vec::new()
    } else {
        vec![Item::Threads(threads)]
    }
}

/// Sets of ways, by number. Set 0 is that of the empty run.
pub struct Ways<'a> {
    pub flow: &'a Flow,
    names: &'a Names,
    budget: &'a Budget<'a>,
    sets: IndexSet<Vec<Way>, FxBuildHasher>,
    steps: FxHashMap<(u32, Action), u32>,
}

impl<'a> Ways<'a> {
    /// Before anyone has acted.
    pub fn new(flow: &'a Flow, names: &'a Names, budget: &'a Budget<'a>) -> Self {
        Ways {
            flow,
            names,
            budget,
            sets: IndexSet::from_iter([vec![whole()]]),
            steps: FxHashMap::default(),
        }
    }

    /// The set after one more action.
    pub fn after(&mut self, set: u32, action: Action) -> Result<u32, OverBudget> {
        if let Some(&known) = self.steps.get(&(set, action)) {
            return Ok(known);
        }
        let mut ways: Vec<Way> = self
            .steps_in(set, action)
            .into_iter()
            .map(|(way, _)| way)
            .collect();
        // The work in between is counted but not checked, so nothing is concluded from it until here.
        self.budget.spend(weight::ENTRY)?;
        ways.sort_unstable();
        ways.dedup();
        let next = self.sets.insert_full(ways).0 as u32;
        self.steps.insert((set, action), next);
        Ok(next)
    }

    /// Whether some way starts like the run.
    pub fn is_allowed(&self, set: u32) -> bool {
        !self.sets[set as usize].is_empty()
    }

    /// Whether the run is the whole of some way.
    pub fn is_complete(&self, set: u32) -> bool {
        self.sets[set as usize].iter().any(|way| self.is_done(way))
    }

    /// Where an action is written, if some way can go on with it.
    pub fn source_of(&self, set: u32, action: Action) -> Option<NodeId> {
        self.steps_in(set, action)
            .into_iter()
            .map(|(_, source)| source)
            .min()
    }

    fn steps_in(&self, set: u32, action: Action) -> Vec<(Way, NodeId)> {
        let Some((who, _)) = action.parties(self.names) else {
            return Vec::new();
        };
        self.sets[set as usize]
            .iter()
            .flat_map(|way| self.steps_of(way, who, action))
            .collect()
    }

    /// Whether nothing in it has to be done.
    pub fn is_done(&self, way: &[Item]) -> bool {
        way.iter().all(|item| match item {
            Item::Gap(gap) => self.reached(gap.from, &|_| true).contains(&gap.to),
            Item::Half(..) => false,
            Item::Threads(threads) => threads.iter().all(|thread| self.is_done(thread)),
        })
    }

    /// Whether an arrow can be passed with none of those who are `out` acting.
    fn is_open(&self, arrow: &Arrow, out: &dyn Fn(Participant) -> bool) -> bool {
        match &arrow.passage {
            Passage::Free | Passage::Branch(_) => true,
            Passage::Interaction(label) => !<[_; 2]>::from(self.names.channel(*label))
                .into_iter()
                .any(out),
            Passage::Threads(threads) => threads
                .iter()
                .all(|(start, end)| self.reached(*start, out).contains(end)),
        }
    }

    fn reached(
        &self,
        from: StateId,
        out: &dyn Fn(Participant) -> bool,
    ) -> IndexSet<StateId, FxBuildHasher> {
        let mut found: IndexSet<StateId, FxBuildHasher> = IndexSet::from_iter([from]);
        let mut head = 0;
        while let Some(&point) = found.get_index(head) {
            found.extend(
                self.flow
                    .leaving(point)
                    .filter(|arrow| self.is_open(arrow, out))
                    .map(|arrow| arrow.to),
            );
            head += 1;
        }
        _ = self.budget.spend(weight::ENTRY + found.len());
        found
    }

    /// A gap as a way: `None` if no path fits it, and empty if only paths with no interaction do.
    fn gap(&self, from: StateId, to: StateId, passed_by: &[Participant]) -> Option<Way> {
        let gap = vec![Item::Gap(Gap {
            from,
            to,
            passed_by: passed_by.to_vec(),
        })];
        if passed_by.is_empty() {
            let mut arrows = self
                .reached(from, &|_| true)
                .into_iter()
                .flat_map(|point| self.flow.leaving(point));
            return Some(
                if arrows.all(|arrow| matches!(arrow.passage, Passage::Free)) {
                    Vec::new()
                } else {
                    gap
                },
            );
        }
        let out = |participant| passed_by.binary_search(&participant).is_ok();
        let points = self.reached(from, &out);
        points.contains(&to).then_some(())?;
        let has_content = |arrow: &&Arrow| match &arrow.passage {
            Passage::Free | Passage::Branch(_) => false,
            Passage::Interaction(_) => true,
            Passage::Threads(threads) => threads.iter().any(|&(start, end)| {
                self.gap(start, end, passed_by)
                    .is_some_and(|way| !way.is_empty())
            }),
        };
        let arrows = points.iter().flat_map(|&point| self.flow.leaving(point));
        let mut tried = FxHashSet::default();
        let mut after_content = arrows
            .filter(|arrow| self.is_open(arrow, &out))
            .filter(has_content)
            .map(|arrow| arrow.to);
        let is_inhabited = after_content
            .any(|point| tried.insert(point) && self.reached(point, &out).contains(&to));
        Some(if is_inhabited { gap } else { Vec::new() })
    }

    /// What is left of an item once `who` has gone past it, if it can.
    fn pass(&self, item: &Item, who: Participant) -> Option<Way> {
        match item {
            Item::Gap(gap) => self.gap(gap.from, gap.to, &with(&gap.passed_by, who)),
            Item::Half(action, _) => {
                (action.parties(self.names)?.0 != who).then(|| vec![item.clone()])
            }
            Item::Threads(threads) => {
                let passed = |thread: &Way| {
                    Some(
                        thread
                            .iter()
                            .map(|item| self.pass(item, who))
                            .collect::<Option<Vec<_>>>()?
                            .concat(),
                    )
                };
                Some(unfinished(
                    threads.iter().map(passed).collect::<Option<_>>()?,
                ))
            }
        }
    }

    /// Each way that is left after `who` does `action` in this one, with where that action is written.
    pub fn steps_of(&self, way: &Way, who: Participant, action: Action) -> Vec<(Way, NodeId)> {
        let mut results = Vec::new();
        let mut before = Vec::new();
        for (index, item) in way.iter().enumerate() {
            for (middle, source) in self.steps_within(item, who, action) {
                let left = [&before[..], &middle, &way[index + 1..]].concat();
                if self.budget.spend(size(&left)).is_err() {
                    return results;
                }
                results.push((left, source));
            }
            // Passing the last item leads nowhere, and can be costly.
            match way.get(index + 1).and_then(|_| self.pass(item, who)) {
                Some(passed) => before.extend(passed),
                None => break,
            }
        }
        results
    }

    fn steps_within(&self, item: &Item, who: Participant, action: Action) -> Vec<(Way, NodeId)> {
        match item {
            Item::Half(own, source) => {
                Vec::from_iter((*own == action).then(|| (Vec::new(), *source)))
            }
            Item::Threads(threads) => self.steps_in_threads(threads, who, action),
            Item::Gap(gap) if gap.passed_by.contains(&who) || self.budget.work_left() == 0 => {
                Vec::new()
            }
            Item::Gap(gap) => self.steps_in_gap(gap, who, action),
        }
    }

    fn steps_in_threads(
        &self,
        threads: &[Way],
        who: Participant,
        action: Action,
    ) -> Vec<(Way, NodeId)> {
        let mut results = Vec::new();
        for (index, thread) in threads.iter().enumerate() {
            for (left, source) in self.steps_of(thread, who, action) {
                let mut all = threads.to_vec();
                all[index] = left;
                if self.budget.spend(all.iter().map(size).sum()).is_err() {
                    return results;
                }
                results.push((unfinished(all), source));
            }
        }
        results
    }

    fn steps_in_gap(&self, gap: &Gap, who: Participant, action: Action) -> Vec<(Way, NodeId)> {
        let ahead = with(&gap.passed_by, who);
        let mut results = Vec::new();
        for arrow in self
            .reached(gap.from, &|other| ahead.contains(&other))
            .into_iter()
            .flat_map(|point| self.flow.leaving(point))
        {
            let middles = match &arrow.passage {
                Passage::Interaction(label)
                    if action.label() == Some(*label)
                        && self.is_open(arrow, &|other| gap.passed_by.contains(&other)) =>
                {
                    vec![(vec![Item::Half(action.dual(), arrow.source)], arrow.source)]
                }
                Passage::Threads(threads) => {
                    let fresh: Option<Vec<Way>> = threads
                        .iter()
                        .map(|&(start, end)| self.gap(start, end, &gap.passed_by))
                        .collect();
                    fresh.map_or(Vec::new(), |threads| {
                        self.steps_in_threads(&threads, who, action)
                    })
                }
                _ => Vec::new(),
            };
            let round = || {
                self.gap(gap.from, arrow.from, &ahead).zip(self.gap(
                    arrow.to,
                    gap.to,
                    &gap.passed_by,
                ))
            };
            if let Some((before, after)) = (!middles.is_empty()).then(round).flatten() {
                results.extend(
                    middles
                        .into_iter()
                        .map(|(middle, source)| ([&before[..], &middle, &after].concat(), source)),
                );
            }
        }
        results
    }
}

fn with(participants: &[Participant], one_more: Participant) -> Vec<Participant> {
    let mut all = participants.to_vec();
    if let Err(position) = all.binary_search(&one_more) {
        all.insert(position, one_more);
    }
    all
}
