//! The residuals that are left after an action.

use super::outlook::Outlook;
use super::segments::{Paths, SkippedSegment};
use super::store::{Residual, ResidualNode, ResidualStore};
use crate::choreography::{Action, Label, Names, NodeId, Participant};
use crate::realisability::flow::{END, Flow, Passage, START};
use crate::realisability::groups::Group;
use crate::search::{Budget, OverBudget, weight};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Each residual that is left after an action, with where that action is written.
type Steps = Vec<(Residual, NodeId)>;

/// The residuals of one group. What a segment or a thread can do is worked out once, whatever stands beside it.
pub struct Residuals<'a> {
    pub(super) flow: Rc<Flow>,
    pub(super) names: &'a Names,
    pub store: ResidualStore,
    steps: FxHashMap<(Residual, Action), Steps>,
    passes: FxHashMap<(Residual, Participant), Option<Residual>>,
    pub(super) outlooks: FxHashMap<(Residual, Label), Outlook>,
    /// How many of its words a budget has been charged for.
    paid: usize,
}

impl<'a> Residuals<'a> {
    /// Before anyone has acted.
    pub fn new(group: &Group<'a>) -> Self {
        Residuals {
            flow: Rc::new(Flow::of(group, None)),
            names: &group.term.names,
            store: ResidualStore::new(),
            steps: FxHashMap::default(),
            passes: FxHashMap::default(),
            outlooks: FxHashMap::default(),
            paid: 0,
        }
    }

    /// The residual of the empty run.
    pub fn whole(&mut self, budget: &Budget) -> Residual {
        let segment = SkippedSegment {
            from: START,
            to: END,
            passed_by: Vec::new(),
        };
        self.segment(segment, budget).expect("nobody has passed it")
    }

    /// About how many words it takes.
    pub fn words(&self) -> usize {
        self.store.words()
            + weight::ENTRY * (self.steps.len() + self.passes.len() + self.outlooks.len())
    }

    /// Forgets every residual but these, which get new numbers.
    pub fn keep_only(&mut self, in_use: Vec<&mut Residual>) {
        self.store.keep_only(in_use);
        self.steps.clear();
        self.passes.clear();
        self.outlooks.clear();
        self.paid = self.words();
    }

    /// Spends some work, and a unit for each word that has been stored since the last time.
    pub(super) fn pay(&mut self, work: usize, budget: &Budget) -> Result<(), OverBudget> {
        let words = self.words();
        budget.spend(work + words - std::mem::replace(&mut self.paid, words))
    }

    /// A segment as a residual: `None` if no path fits it, and done if only paths with no interaction do.
    pub(super) fn segment(&mut self, segment: SkippedSegment, budget: &Budget) -> Option<Residual> {
        let paths = Paths {
            flow: &self.flow,
            names: self.names,
            budget,
        };
        self.store
            .add_segment(segment, |segment| paths.content(segment))
    }

    /// What is left of a residual once `who` has gone past it, if it can.
    fn pass(&mut self, residual: Residual, who: Participant, budget: &Budget) -> Option<Residual> {
        if let Some(&known) = self.passes.get(&(residual, who)) {
            return known;
        }
        let items: Vec<Residual> = self.store.items(residual).map(|(item, _)| item).collect();
        _ = budget.spend(items.len());
        let passed: Option<Vec<Residual>> = items
            .into_iter()
            .map(|item| self.pass_item(item, who, budget))
            .collect();
        let left = passed.map(|items| self.store.sequence(&items, Residual::DONE));
        self.passes.insert((residual, who), left);
        left
    }

    fn pass_item(&mut self, item: Residual, who: Participant, budget: &Budget) -> Option<Residual> {
        match self.store.of(item) {
            ResidualNode::Segment(number) => {
                self.segment(self.store.segment(number).0.passed(who), budget)
            }
            ResidualNode::Half(action, _) => (action.parties(self.names)?.0 != who).then_some(item),
            ResidualNode::Threads(one, other) => {
                let (one, other) = (self.pass(one, who, budget)?, self.pass(other, who, budget)?);
                Some(self.store.beside(one, other))
            }
            ResidualNode::Block(items) => {
                let passed = self.pass(items, who, budget)?;
                Some(self.store.block(passed))
            }
            ResidualNode::Done | ResidualNode::Then(..) => unreachable!("neither is an item"),
        }
    }

    /// Each residual that is left after an action in this one. A receive needs its own send before it, and not that
    /// of the same interaction in another thread.
    pub fn steps_of(
        &mut self,
        residual: Residual,
        action: Action,
        budget: &Budget,
    ) -> Result<Steps, OverBudget> {
        let mut steps = self.unordered_steps(residual, action, budget)?;
        steps.retain(|&(left, _)| self.store.size(left).owed_sends == 0);
        Ok(steps)
    }

    /// Like [`Residuals::steps_of`], but a receive may come before its send.
    pub fn unordered_steps(
        &mut self,
        mut residual: Residual,
        action: Action,
        budget: &Budget,
    ) -> Result<Steps, OverBudget> {
        let mut results = Vec::new();
        let Some((who, _)) = action.parties(self.names) else {
            return Ok(results);
        };
        let mut before = Vec::new();
        while let Some((item, rest)) = self.store.split(residual) {
            for (middle, source) in self.steps_in_item(item, action, budget)? {
                let after = self.store.then(middle, rest);
                results.push((self.store.sequence(&before, after), source));
                self.pay(before.len(), budget)?;
            }
            self.pay(1, budget)?;
            // Passing the last item leads nowhere, and can be costly.
            let passed = (rest != Residual::DONE).then(|| self.pass(item, who, budget));
            let Some(passed) = passed.flatten() else {
                break;
            };
            before.push(passed);
            residual = rest;
        }
        Ok(results)
    }

    /// Like [`Residuals::unordered_steps`], for a part that many residuals share.
    fn steps_of_part(
        &mut self,
        part: Residual,
        action: Action,
        budget: &Budget,
    ) -> Result<Steps, OverBudget> {
        if let Some(known) = self.steps.get(&(part, action)) {
            budget.spend(1 + known.len())?;
            return Ok(known.clone());
        }
        let steps = match self.store.of(part) {
            ResidualNode::Segment(number) => {
                let segment = self.store.segment(number).0.clone();
                self.steps_in_segment(&segment, action, budget)?
            }
            _ => self.unordered_steps(part, action, budget)?,
        };
        self.steps.insert((part, action), steps.clone());
        Ok(steps)
    }

    fn steps_in_item(
        &mut self,
        item: Residual,
        action: Action,
        budget: &Budget,
    ) -> Result<Steps, OverBudget> {
        match self.store.of(item) {
            ResidualNode::Segment(_) => self.steps_of_part(item, action, budget),
            ResidualNode::Block(items) => self.steps_of_part(items, action, budget),
            ResidualNode::Half(own, source) if own == action => Ok(vec![(Residual::DONE, source)]),
            ResidualNode::Threads(one, other) => {
                let mut results = self.steps_of_part(one, action, budget)?;
                for (left, _) in &mut results {
                    *left = self.store.beside(*left, other);
                }
                for (left, source) in self.steps_of_part(other, action, budget)? {
                    results.push((self.store.beside(one, left), source));
                }
                Ok(results)
            }
            _ => Ok(Vec::new()),
        }
    }

    fn steps_in_segment(
        &mut self,
        segment: &SkippedSegment,
        action: Action,
        budget: &Budget,
    ) -> Result<Steps, OverBudget> {
        let mut results = Vec::new();
        let actor = action.parties(self.names).map(|(who, _)| who);
        let Some(who) = actor.filter(|&who| !segment.excludes(who)) else {
            return Ok(results);
        };
        let flow = Rc::clone(&self.flow);
        let paths = Paths {
            flow: &flow,
            names: self.names,
            budget,
        };
        let ahead = segment.passed(who);
        for arrow in paths.arrows(&ahead) {
            let middles = match &arrow.passage {
                Passage::Interaction(label)
                    if action.label() == Some(*label)
                        && paths.is_open(arrow, &|other| segment.excludes(other)) =>
                {
                    vec![(self.store.half(action.dual(), arrow.source), arrow.source)]
                }
                Passage::Threads(threads) => {
                    let fresh: Option<Vec<Residual>> = threads
                        .iter()
                        .map(|&(start, end)| self.segment(segment.between(start, end), budget))
                        .collect();
                    let fresh =
                        fresh.map_or(Residual::DONE, |threads| self.store.threads(&threads));
                    self.steps_of_part(fresh, action, budget)?
                }
                _ => Vec::new(),
            };
            if !middles.is_empty()
                && let Some(before) = self.segment(ahead.between(segment.from, arrow.from), budget)
                && let Some(after) = self.segment(segment.between(arrow.to, segment.to), budget)
            {
                for (middle, source) in middles {
                    results.push((self.store.sequence(&[before, middle], after), source));
                }
            }
            self.pay(1, budget)?;
        }
        Ok(results)
    }
}
