//! The search of the definition: run the merged projections, and follow each run through the choreography.

use super::flow::Flow;
use super::groups::Group;
use super::ways::Ways;
use super::witness::{Certainty, Decision, Flaw, Witness};
use crate::automata::{Automaton, Projector};
use crate::choreography::{Action, Kind, NodeId, Participant};
use crate::execution::{
    Capacity, Configuration, Graph, MachineId, Network, Property, Run, Step, Strategy, Visit,
    explore,
};
use crate::search::{Budget, GlobalId, OverBudget, StopReason};

/// The capacities tried in turn while some send has had to wait for room.
const CAPACITIES: [usize; 4] = [1, 2, 4, 8];

/// "Does it do just what the choreography says?" With `FOR_EVER`, runs may be endless, and edges are needed.
struct Realises<'a, const FOR_EVER: bool> {
    network: &'a Network<'a>,
    ways: Ways<'a>,
    /// The first run that is not allowed, or is quiet and not complete.
    bad: Option<(GlobalId, u32)>,
    /// The first quiet run that leaves someone ready to receive.
    left_waiting: Option<(GlobalId, Step)>,
    has_waited: bool,
}

fn is_send(network: &Network, step: Step) -> bool {
    matches!(network.action(step), Action::Output(_))
}

fn is_final(network: &Network, configuration: &Configuration, machine: MachineId) -> bool {
    network.is_finished(configuration, network.machines[machine].threads.start)
}

impl<const FOR_EVER: bool> Property for Realises<'_, FOR_EVER> {
    const KEEPS_EDGES: bool = FOR_EVER;
    const REMEMBERS: bool = true;

    fn remember(&mut self, memory: u32, action: Action) -> Result<u32, StopReason> {
        Ok(self.ways.after(memory, action)?)
    }

    fn visit(&mut self, visit: &Visit) -> Result<(), StopReason> {
        let &Visit {
            id,
            configuration,
            memory,
            ..
        } = visit;
        let network = self.network;
        let offered = network.offered(configuration, configuration.threads);
        // A send that waits for room is possible all the same: the definition's channels are unbounded.
        let is_quiet = offered.iter().all(|&step| match is_send(network, step) {
            true => is_final(network, configuration, network.machine_of(step)),
            false => !network.is_enabled(configuration, step),
        });
        if !self.ways.is_allowed(memory) || (is_quiet && !self.ways.is_complete(memory)) {
            self.bad = Some((id, memory));
            return Err(StopReason::Answered);
        }
        if is_quiet && self.left_waiting.is_none() {
            self.left_waiting = offered
                .iter()
                .find(|&&step| !is_send(network, step))
                .map(|&step| (id, step));
        }
        self.has_waited |= FOR_EVER && network.has_waiting_send(configuration);
        Ok(())
    }
}

/// Exact without loops, and with loops if at some capacity no send ever waits for room.
pub fn search(
    group: &Group,
    projector: &Projector,
    budget: &Budget,
) -> Result<Decision, OverBudget> {
    let automata: Vec<Automaton> = group
        .participants
        .iter()
        .map(|&member| projector.merged(member, budget))
        .collect::<Result<_, _>>()?;
    let may_stop_early = |automaton: &Automaton| {
        automaton
            .transitions()
            .iter()
            .any(|next| automaton.is_final(next.from) && matches!(next.action, Action::Output(_)))
    };
    // Stubborn sets keep the runs that cannot go on. Every finite run starts one, and they are the quiet ones.
    let strategy = if automata.iter().any(may_stop_early) {
        Strategy::Plain
    } else {
        Strategy::Stubborn
    };
    let flow = Flow::of(group, None);
    let mut network = Network::of_groups(&group.term.names, [Ok(automata)]);
    if !network.has_cycle(network.all_threads()) {
        return Ok(search_at::<false>(group, &network, &flow, strategy, budget));
    }
    let mut best = Decision {
        witness: None,
        certainty: Certainty::Bounded,
    };
    for capacity in CAPACITIES {
        network.capacity = Capacity::OnCycles(capacity);
        let next = search_at::<true>(group, &network, &flow, Strategy::Plain, budget);
        best = Decision {
            witness: next.witness.or(best.witness),
            certainty: next.certainty,
        };
        if best.certainty != Certainty::Bounded {
            break;
        }
    }
    Ok(best)
}

fn search_at<const FOR_EVER: bool>(
    group: &Group,
    network: &Network,
    flow: &Flow,
    strategy: Strategy,
    budget: &Budget,
) -> Decision {
    let ways = Ways::new(flow, network.names, budget);
    let mut property = Realises::<FOR_EVER> {
        network,
        ways,
        bad: None,
        left_waiting: None,
        has_waited: false,
    };
    let mut graph = Graph::new(explore(
        network,
        network.all_threads(),
        strategy,
        &mut property,
        budget,
    ));

    if let Some((id, memory)) = property.bad {
        let steps = graph.found.run_to(id, &mut property);
        // Explaining the run is little work, and must not fail for the search's having spent the budget.
        let spare = Budget::quiet(budget.max_states, group.term.size());
        let mut blame = Blame {
            group,
            network,
            ways: Ways::new(flow, network.names, &spare),
        };
        let witness = if property.ways.is_allowed(memory) {
            blame.unfinished(&steps)
        } else {
            blame.misstep(&steps)
        };
        return Decision {
            certainty: if witness.is_some() {
                Certainty::Exact
            } else {
                Certainty::CutShort
            },
            witness,
        };
    }
    let waiting = property
        .left_waiting
        .or_else(|| FOR_EVER.then(|| never_moves(network, &graph)).flatten());
    let witness = waiting.and_then(|(id, step)| {
        let run = graph
            .found
            .run_to(id, &mut property)
            .into_iter()
            .map(|step| network.action(step))
            .collect();
        let flaw = Flaw::LeftWaiting(network.action(step).label()?);
        Some(Witness {
            run,
            who: mover(network, step),
            flaw,
            there: network.sources(step)[0],
            expected: None,
        })
    });
    let certainty = match (
        graph.found.space.is_complete() && budget.work_left() > 0,
        property.has_waited,
    ) {
        (false, _) => Certainty::CutShort,
        (true, true) => Certainty::Bounded,
        (true, false) => Certainty::Exact,
    };
    Decision { witness, certainty }
}

fn mover(network: &Network, step: Step) -> Participant {
    network.machines[network.machine_of(step)].group[0]
}

/// A receive that is offered where no continuation involves its participant.
fn never_moves(network: &Network, graph: &Graph) -> Option<(GlobalId, Step)> {
    let in_sink = |sink: Vec<GlobalId>| {
        sink.iter()
            .all(|&id| !network.has_waiting_send(&graph.configuration(id)))
            .then_some(())?;
        let moving: rustc_hash::FxHashSet<MachineId> = sink
            .iter()
            .flat_map(|&id| graph.leaving(id))
            .map(|edge| network.machine_of(edge.step))
            .collect();
        let offered = network.offered(&graph.configuration(sink[0]), network.all_threads());
        Some((
            sink[0],
            offered
                .into_iter()
                .find(|&step| !moving.contains(&network.machine_of(step)))?,
        ))
    };
    graph.sinks().into_iter().find_map(in_sink)
}

/// Finds who is at fault in a bad run.
struct Blame<'a> {
    group: &'a Group<'a>,
    network: &'a Network<'a>,
    ways: Ways<'a>,
}

impl Blame<'_> {
    fn follow(&mut self, steps: &[Step]) -> Option<u32> {
        steps.iter().try_fold(0, |set, &step| {
            self.ways.after(set, self.network.action(step)).ok()
        })
    }

    /// The run so far is `steps`, and the flaw is about `step`.
    fn witness(&mut self, steps: &[Step], step: Step, flaw: Flaw) -> Option<Witness> {
        let who = mover(self.network, step);
        let set = self.follow(steps)?;
        let own = self
            .group
            .labels(self.group.term.root())
            .into_iter()
            .map(|label| Action::of(who, label, self.network.names));
        let mut others =
            itertools::Itertools::unique(own).filter(|&action| action != flaw.action());
        let expected = others.find_map(|action| Some((action, self.ways.source_of(set, action)?)));
        let there = self
            .ways
            .source_of(set, flaw.action())
            .unwrap_or(self.network.sources(step)[0]);
        let last = matches!(flaw, Flaw::Misstep(_)).then_some(&step);
        let run = steps
            .iter()
            .chain(last)
            .map(|&step| self.network.action(step))
            .collect();
        Some(Witness {
            run,
            who,
            flaw,
            there,
            expected,
        })
    }

    /// The last step broke the run, but it may be a rightful choice that an earlier guess has run ahead of.
    fn misstep(&mut self, steps: &[Step]) -> Option<Witness> {
        let network = self.network;
        let last = steps.len() - 1;
        let is_guess = |step: Step| {
            !network
                .sources(step)
                .iter()
                .any(|&source| self.opens_branch(source))
        };
        let is_moved_last = |&index: &usize| {
            let step = steps[index];
            let follows = |&later: &Step| {
                mover(network, later) == mover(network, step)
                    || network.action(later) == network.action(step).dual()
            };
            is_guess(step) && !steps[index + 1..].iter().any(follows)
        };
        let guesses: Vec<usize> = (0..=last).rev().filter(is_moved_last).collect();
        guesses.into_iter().chain([last]).find_map(|index| {
            let others = [&steps[..index], &steps[index + 1..]].concat();
            let set = self.follow(&others)?;
            self.ways.is_allowed(set).then_some(())?;
            self.witness(
                &others,
                steps[index],
                Flaw::Misstep(network.action(steps[index])),
            )
        })
    }

    fn opens_branch(&self, source: NodeId) -> bool {
        let term = self.group.term;
        let is_opened = |&choice: &NodeId| {
            term.first(term.operands(choice)[term.operand_of(choice, source)]) == source
        };
        term.ancestry(source)
            .into_iter()
            .filter(|&outer| matches!(term.kind(outer), Kind::Choice(_)))
            .any(|choice| is_opened(&choice))
    }

    /// The run is quiet and not complete.
    fn unfinished(&mut self, steps: &[Step]) -> Option<Witness> {
        let network = self.network;
        let end = Run::replay(network, steps).configuration;
        let offered = network.offered(&end, end.threads);
        let set = self.follow(steps)?;
        let is_needed = |step: Step| self.ways.source_of(set, network.action(step)).is_some();
        let is_held_up = |step: Step| {
            network
                .action(step)
                .label()
                .is_some_and(|label| network.head(&end, label).is_some())
        };
        let step = offered
            .into_iter()
            .min_by_key(|&step| (!is_needed(step), !is_send(network, step), !is_held_up(step)))?;
        let label = network.action(step).label()?;
        self.witness(
            steps,
            step,
            if is_send(network, step) {
                Flaw::StopsEarly(label)
            } else {
                Flaw::Stuck(label)
            },
        )
    }
}
