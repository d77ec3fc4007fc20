//! The run that `gia export --view run` draws.

use super::run::reading_order;
use super::{MoveKey, Session};
use crate::analysis::{Analysis, Options, Stage};
use crate::choreography::Signal;
use crate::execution::{Run, Step};
use crate::search::Budget;

/// A longer run would not be drawn whole.
const LONGEST: usize = 200;

impl Session {
    /// A stuck run if there is one, else the one that follows the source from the top.
    pub fn example_run(&self, capacity: Option<usize>) -> Vec<MoveKey> {
        let options = Options {
            only: Some(Stage::Execution),
            capacity,
            max_states: self.max_states,
        };
        let Ok(network) = self.document.network(
            capacity,
            &Budget::quiet(self.max_states, self.document.size()),
        ) else {
            return Vec::new();
        };
        let steps = Analysis::run(&self.document, &options, &|_, _| ())
            .counterexample
            .unwrap_or_else(|| {
                let mut walk = Run::new(&network);
                while let Some(step) = next_in_source(&walk).filter(|_| walk.events.len() < LONGEST)
                {
                    walk.take(step);
                }
                walk.events.iter().map(|event| event.step).collect()
            });
        MoveKey::of_run(&network, &steps)
    }
}

/// The next move of the run that reads the choreography from the top and leaves each loop after one round.
fn next_in_source(run: &Run) -> Option<Step> {
    let network = run.network;
    let is_done = |step| {
        network
            .action(step)
            .label()
            .is_some_and(|label| network.names.interaction(label).signal == Some(Signal::Done))
    };
    let steps = network.enabled(&run.configuration, network.all_threads());
    steps
        .into_iter()
        .min_by_key(|&step| (reading_order(network, step), !is_done(step)))
}
