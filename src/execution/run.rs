//! One run, step by step: for the simulator, and for explaining a counterexample.

use super::network::Threads;
use super::{Configuration, MachineId, Network, Step};
use crate::choreography::{Action, Signal};

/// A step that has been taken.
#[derive(Clone, Copy, Debug)]
pub struct Event {
    pub step: Step,
    /// For a receive, the event that sent its message.
    pub sent_by: Option<usize>,
}

/// The steps so far, and where they have led.
pub struct Run<'a> {
    pub network: &'a Network<'a>,
    pub configuration: Configuration,
    pub events: Vec<Event>,
    /// The event that sent each message of the configuration's queue.
    pub in_transit: Vec<usize>,
}

impl<'a> Run<'a> {
    /// At the start.
    pub fn new(network: &'a Network<'a>) -> Self {
        Run {
            network,
            configuration: network.initial(network.all_threads()),
            events: Vec::new(),
            in_transit: Vec::new(),
        }
    }

    /// After these steps, which must be a run.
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
            Action::Output(label) => self
                .in_transit
                .insert(pending(label).end, self.events.len()),
            Action::Input(label) => sent_by = Some(self.in_transit.remove(pending(label).start)),
            Action::Tau | Action::Internal(_) => {}
        }
        self.network.take(&mut self.configuration, step);
        self.events.push(Event { step, sent_by });
    }

    /// What one machine can do now, in source order.
    pub fn moves(&self, machine: MachineId) -> Vec<Step> {
        let mut steps = self
            .network
            .enabled(&self.configuration, self.network.machines[machine].threads);
        steps.sort_by_key(|&step| self.network.sources(step)[0].index());
        steps
    }

    /// The next move of these threads in the run that reads the source from the top and leaves each `repeat` after one round.
    pub fn next_in_source(&self, threads: Threads) -> Option<Step> {
        let network = self.network;
        let is_done = |step| {
            network
                .action(step)
                .label()
                .is_some_and(|label| network.names.interaction(label).signal == Some(Signal::Done))
        };
        let steps = network.enabled(&self.configuration, threads);
        steps
            .into_iter()
            .min_by_key(|&step| (self.reading_order(step), !is_done(step)))
    }

    /// Receives first, then source order: always taking the first move reads the choreography from the top.
    pub fn reading_order(&self, step: Step) -> impl Ord + use<> {
        (
            !matches!(self.network.action(step), Action::Input(_)),
            self.network.sources(step)[0],
        )
    }

    /// Each receive so far, after the send whose message it took.
    pub fn deliveries(&self) -> impl Iterator<Item = (Step, Step)> {
        self.events
            .iter()
            .filter_map(|event| Some((self.events[event.sent_by?].step, event.step)))
    }
}
