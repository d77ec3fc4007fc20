//! The one search of configurations. A [`Property`] says what it is looking for.

use super::stubborn::Stubborn;
use super::{Configuration, Network, Step};
use crate::automata::StateId;
use crate::choreography::{Action, Label};
use crate::search::{Budget, GlobalId, Packing, StateSpace, StopReason, Widths, weight};

/// Which steps the search follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    /// Enough to keep every configuration with no move, and a shortest run to it.
    Stubborn,
    /// Every interleaving that the property does not drop.
    Plain,
}

/// A configuration as a property sees it.
pub struct Visit<'a> {
    pub id: GlobalId,
    pub configuration: &'a Configuration,
    /// What the property remembers of the run to it.
    pub memory: u32,
    /// The steps that the search follows from it. There are none only if nothing can move.
    pub steps: &'a [Step],
}

/// A question about the reachable configurations.
pub trait Property {
    /// Whether the answer depends on more of a run than the configuration that it ends in.
    const REMEMBERS: bool = false;

    /// Whether the answer needs [`Exploration::edges`].
    fn keeps_edges(&self) -> bool {
        false
    }

    /// The memory after one more action. It starts as 0, and configurations that differ in it are searched apart.
    fn remember(&mut self, memory: u32, _action: Action) -> Result<u32, StopReason> {
        Ok(memory)
    }

    /// May drop steps that its answer does not need, just before it sees their configuration.
    fn narrow(&mut self, _configuration: &Configuration, _steps: &mut Vec<Step>) {}

    /// Sees each configuration once, nearest first. It may end the search.
    fn visit(&mut self, visit: &Visit) -> Result<(), StopReason>;
}

/// A step between two configurations.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub from: GlobalId,
    pub step: Step,
    pub to: GlobalId,
}

/// Turns configurations into words and back: the slots and the memory, then the queue at two messages a word.
struct Codec(Packing);

impl Codec {
    fn encode(&self, configuration: &Configuration, memory: u32, words: &mut Vec<u64>) {
        words.clear();
        words.resize(self.0.words, 0);
        self.0.set(words, configuration.slots.len(), memory);
        configuration
            .slots
            .iter()
            .enumerate()
            .for_each(|(index, slot)| self.0.set(words, index, slot.raw()));
        let pack = |pair: &[Label]| {
            pair.iter()
                .rev()
                .fold(0, |word, label| word << 32 | (u64::from(label.raw()) + 1))
        };
        words.extend(configuration.queue.chunks(2).map(pack));
    }

    fn decode(&self, words: &[u64], configuration: &mut Configuration) -> u32 {
        for (index, slot) in configuration.slots.iter_mut().enumerate() {
            *slot = StateId::from_raw(self.0.get(words, index));
        }
        configuration.queue.clear();
        let halves = words[self.0.words..]
            .iter()
            .flat_map(|&word| [word as u32, (word >> 32) as u32]);
        configuration
            .queue
            .extend(halves.filter_map(|half| half.checked_sub(1).map(Label::from_raw)));
        self.0.get(words, configuration.slots.len())
    }
}

/// Finds the successors of a configuration.
struct Stepper<'a> {
    network: &'a Network<'a>,
    codec: Codec,
    /// `None` follows every step.
    stubborn: Option<Stubborn<'a>>,
    current: Configuration,
    memory: u32,
    next: Configuration,
    words: Vec<u64>,
}

impl Stepper<'_> {
    /// Moves to a configuration, and lists the steps to follow from it. Returns the work that choosing them took.
    fn load(
        &mut self,
        state: &[u64],
        steps: &mut Vec<Step>,
        property: &mut impl Property,
    ) -> usize {
        self.memory = self.codec.decode(state, &mut self.current);
        let (network, current) = (self.network, &self.current);
        if let Some(stubborn) = &mut self.stubborn {
            *steps = stubborn.steps(current);
            return stubborn.take_work();
        }
        network.offer_all(current, current.threads, steps);
        steps.retain(|&step| network.is_enabled(current, step));
        property.narrow(current, steps);
        0
    }

    fn after(&mut self, step: Step, property: &mut impl Property) -> Result<&[u64], StopReason> {
        let memory = property.remember(self.memory, self.network.action(step))?;
        self.next.slots.clone_from(&self.current.slots);
        self.next.queue.clone_from(&self.current.queue);
        self.network.take(&mut self.next, step);
        self.codec.encode(&self.next, memory, &mut self.words);
        Ok(&self.words)
    }
}

/// The configurations that a search has found.
pub struct Exploration<'a> {
    pub space: StateSpace,
    /// In order of the configuration that they leave. Empty unless the property keeps them.
    pub edges: Vec<Edge>,
    stepper: Stepper<'a>,
}

/// Searches the configurations of one independent group that can follow `current`.
pub fn explore<'a, P: Property>(
    network: &'a Network<'a>,
    current: Configuration,
    strategy: Strategy,
    property: &mut P,
    budget: &Budget,
) -> Exploration<'a> {
    let threads = current.threads;
    let sizes = threads
        .iter()
        .map(|id| &network.threads[id])
        .map(|thread| thread.automaton.states() + thread.forks.len());
    let codec = Codec(Packing::new(sizes.chain([if P::REMEMBERS {
        1 << 31
    } else {
        1
    }])));
    let mut initial = Vec::new();
    codec.encode(&current, 0, &mut initial);
    let stubborn = (strategy == Strategy::Stubborn).then(|| Stubborn::new(network, threads));
    let mut stepper = Stepper {
        network,
        codec,
        stubborn,
        next: current.clone(),
        current,
        memory: 0,
        words: Vec::new(),
    };
    let mut edges = Vec::new();
    let mut steps = Vec::new();
    let space = StateSpace::explore(
        &initial,
        Widths::Varying,
        budget,
        |id, state, successors| {
            let work = stepper.load(state, &mut steps, property);
            budget.spend(work + threads.len() * (1 + steps.len()) / weight::SLOTS_PER_UNIT)?;
            for &step in &steps {
                if property.keeps_edges() {
                    budget.spend(weight::KEPT_EDGE)?;
                    edges.push(Edge {
                        from: id,
                        step,
                        to: successors.add_and_number(stepper.after(step, property)?)?,
                    });
                } else {
                    successors.add(stepper.after(step, property)?)?;
                }
            }
            property.visit(&Visit {
                id,
                configuration: &stepper.current,
                memory: stepper.memory,
                steps: &steps,
            })
        },
    );
    Exploration {
        space,
        edges,
        stepper,
    }
}

impl Exploration<'_> {
    /// A configuration that was found.
    pub fn configuration(&self, id: GlobalId) -> Configuration {
        let mut configuration = self.stepper.current.clone();
        self.stepper
            .codec
            .decode(self.space.state(id), &mut configuration);
        configuration
    }

    /// A shortest run to a configuration. `property` is the one that was searched for.
    pub fn run_to(&mut self, id: GlobalId, property: &mut impl Property) -> Vec<Step> {
        let step_between = |ends: &[GlobalId]| {
            let mut steps = Vec::new();
            self.stepper
                .load(self.space.state(ends[0]), &mut steps, property);
            steps
                .into_iter()
                .find(|&step| self.stepper.after(step, property) == Ok(self.space.state(ends[1])))
        };
        self.space
            .path(id)
            .windows(2)
            .filter_map(step_between)
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automata::Projector;
    use crate::execution::graph::Everything;
    use crate::testing::{budget, term};

    #[test]
    fn a_property_can_ask_for_the_edges() {
        let term = term("A -> B: m; A -> B: n");
        let network = Network::of_choreography(&Projector::new(&term), &budget());
        let size = |strategy| {
            let found = explore(
                &network,
                network.initial(network.all_threads()),
                strategy,
                &mut Everything,
                &budget(),
            );
            (found.space.count(), found.edges.len())
        };
        assert_eq!(
            [Strategy::Plain, Strategy::Stubborn].map(size),
            [(6, 6), (5, 4)]
        );
    }
}
