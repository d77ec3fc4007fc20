//! One run, step by step: for the simulator, and for explaining a counterexample.

use super::{Configuration, Network, Step};
use crate::semantics::Action;
use crate::sorting::Sort;

#[derive(Clone, Copy, Debug)]
pub struct Event {
    pub step: Step,
    /// For a receive, the event that sent its message.
    pub sent_by: Option<usize>,
}

pub struct Run<'a> {
    pub network: &'a Network<'a>,
    pub configuration: Configuration,
    pub events: Vec<Event>,
    /// The event that sent each message of the configuration's queue.
    pub in_transit: Vec<usize>,
}

impl<'a> Run<'a> {
    pub fn new(network: &'a Network<'a>) -> Self {
        Run {
            network,
            configuration: network.initial(network.all_threads()),
            events: Vec::new(),
            in_transit: Vec::new(),
        }
    }

    pub fn replay(network: &'a Network<'a>, steps: &[Step]) -> Self {
        let mut run = Run::new(network);
        steps.iter().for_each(|&step| run.take(step));
        run
    }

    /// Takes an enabled step.
    pub fn take(&mut self, step: Step) {
        let pending = |label| self.network.pending(&self.configuration, label);
        let mut sent_by = None;
        match self.network.action(step) {
            Action::Output(label) => self.in_transit.insert(pending(label).end, self.events.len()),
            Action::Input(label) => sent_by = Some(self.in_transit.remove(pending(label).start)),
            Action::Tau | Action::Internal(_) => {}
        }
        self.network.take(&mut self.configuration, step);
        self.events.push(Event { step, sent_by });
    }

    /// What one machine can do now, in source order.
    pub fn moves(&self, machine: usize) -> Vec<Step> {
        let mut steps = self.network.enabled(&self.configuration, self.network.machines[machine].threads.clone());
        steps.order_by(|&step| self.network.sources(step)[0]);
        steps
    }

    /// The receives that took a message from one place in the source for that of another, each after its send.
    pub fn mistakes(&self) -> impl Iterator<Item = (Step, Step)> {
        let pairs = self.events.iter().filter_map(|event| Some((self.events[event.sent_by?].step, event.step)));
        pairs.filter(|&(send, receive)| {
            !self.network.sources(send).iter().any(|source| self.network.sources(receive).contains(source))
        })
    }
}
