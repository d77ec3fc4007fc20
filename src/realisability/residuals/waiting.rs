//! Whether a participant's next send may have a receive before it. If in doubt, it says that it may.

use super::outlook::{Outlook, Reach};
use super::segments::{Paths, SkippedSegment};
use super::steps::Residuals;
use super::store::{Residual, ResidualNode};
use crate::choreography::{Action, Label};
use crate::realisability::flow::Passage;
use crate::search::{Budget, OverBudget, weight};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use std::rc::Rc;

impl Residuals<'_> {
    /// Whether on some way of a residual the sender of `label` must receive, and need not send, before it sends that.
    pub fn may_follow_a_receive(
        &mut self,
        residual: Residual,
        label: Label,
        budget: &Budget,
    ) -> Result<bool, OverBudget> {
        Ok(self.outlook(residual, label, budget)?.send == Reach::AfterAReceive)
    }

    fn outlook(
        &mut self,
        mut residual: Residual,
        label: Label,
        budget: &Budget,
    ) -> Result<Outlook, OverBudget> {
        let mut outlook = Outlook::NOTHING;
        while outlook.end != Reach::Not
            && let Some((item, rest)) = self.store.split(residual)
        {
            outlook = outlook.then(self.outlook_of_item(item, label, budget)?);
            residual = rest;
        }
        Ok(outlook)
    }

    fn outlook_of_item(
        &mut self,
        item: Residual,
        label: Label,
        budget: &Budget,
    ) -> Result<Outlook, OverBudget> {
        self.pay(1, budget)?;
        if let Some(&known) = self.outlooks.get(&(item, label)) {
            return Ok(known);
        }
        let outlook = match self.store.of(item) {
            ResidualNode::Segment(number) => {
                let segment = self.store.segment(number).0.clone();
                self.outlook_of_segment(&segment, label, budget)?
            }
            ResidualNode::Half(action, _) => self.outlook_of_action(action, label),
            ResidualNode::Block(items) => self.outlook(items, label, budget)?,
            ResidualNode::Threads(one, other) => {
                (self.outlook(one, label, budget)?).beside(self.outlook(other, label, budget)?)
            }
            ResidualNode::Done | ResidualNode::Then(..) => unreachable!("neither is an item"),
        };
        self.outlooks.insert((item, label), outlook);
        Ok(outlook)
    }

    fn outlook_of_action(&self, action: Action, label: Label) -> Outlook {
        let (sender, _) = self.names.channel(label);
        match action {
            _ if action
                .parties(self.names)
                .is_none_or(|(who, _)| who != sender) =>
            {
                Outlook::NOTHING
            }
            Action::Input(_) => Outlook::past(Reach::AfterAReceive),
            _ => Outlook {
                end: Reach::Not,
                send: if action == Action::Output(label) {
                    Reach::Freely
                } else {
                    Reach::Not
                },
            },
        }
    }

    fn outlook_of_segment(
        &mut self,
        segment: &SkippedSegment,
        label: Label,
        budget: &Budget,
    ) -> Result<Outlook, OverBudget> {
        let flow = Rc::clone(&self.flow);
        let paths = Paths {
            flow: &flow,
            names: self.names,
            budget,
        };
        let mut outlook = Outlook::default();
        let mut found = IndexSet::<_, FxBuildHasher>::from_iter([(segment.from, Reach::Freely)]);
        let mut head = 0;
        while let Some(&(point, reach)) = found.get_index(head) {
            head += 1;
            budget.spend(weight::ENTRY)?;
            if point == segment.to {
                outlook.end = outlook.end.max(reach);
            }
            for arrow in flow.leaving(point) {
                let mut own = Outlook::NOTHING;
                match &arrow.passage {
                    Passage::Free | Passage::Branch(_) => {}
                    // Not so for threads, which have sends even if one of them never ends.
                    Passage::Interaction(_)
                        if !paths.is_open(arrow, &|who| segment.excludes(who)) =>
                    {
                        continue;
                    }
                    &Passage::Interaction(other) => {
                        own = (self.outlook_of_action(Action::Output(other), label))
                            .then(self.outlook_of_action(Action::Input(other), label));
                    }
                    Passage::Threads(threads) => {
                        for &(start, end) in threads {
                            own = own.beside(self.outlook_of_segment(
                                &segment.between(start, end),
                                label,
                                budget,
                            )?);
                        }
                    }
                }
                let after = Outlook::past(reach).then(own);
                if after.send > outlook.send
                    && self
                        .segment(segment.between(arrow.to, segment.to), budget)
                        .is_some()
                {
                    outlook.send = after.send;
                }
                found.extend((after.end != Reach::Not).then_some((arrow.to, after.end)));
            }
        }
        Ok(outlook)
    }
}
