//! Step 6: the simulator.

use super::graphs::is_readable;
use super::{Context, Key, Note, Picture, Simulator, Stepper, Table};
use crate::analysis::{NotRunnable, stuck};
use crate::automata::Automaton;
use crate::diagram::{Emphasis, Graph, sequence};
use crate::execution::{Ending, Network, Run, Step};
use crate::prose::counted;
use crate::semantics::Action;
use crate::sorting::Sort;
use crate::syntax::{Lines, Participant};
use rustc_hash::FxHashMap;

/// The most moves offered, channels listed and messages listed of one channel.
const MOST_LISTED: usize = 48;
const MOST_ROWS: usize = 200;
const MOST_LIFELINES: usize = 12;

/// A move by the names in it, so that a saved run outlives edits and releases.
fn stem(network: &Network, step: Step) -> String {
    match network.action(step) {
        Action::Tau => format!("{}.tau", network.machines[network.machine_of(step)].name),
        action => action.written(network.names, ">"),
    }
}

/// What a machine can do now, each move with its key.
fn keyed_moves(run: &Run, machine: usize) -> Vec<(Step, String)> {
    let mut seen: FxHashMap<String, usize> = FxHashMap::default();
    let keyed = |step| {
        let stem = stem(run.network, step);
        let count = *seen.entry(stem.clone()).and_modify(|count| *count += 1).or_insert(1);
        (step, if count == 1 { stem } else { format!("{stem}/{count}") })
    };
    run.moves(machine).into_iter().map(keyed).collect()
}

/// The keys of a run, as [`State::run`](crate::formats::link::State::run) holds them.
pub(super) fn keys(network: &Network, steps: &[Step]) -> Vec<String> {
    let mut run = Run::new(network);
    let key = |&step: &Step| {
        let (_, key) = keyed_moves(&run, network.machine_of(step)).into_iter().find(|(other, _)| *other == step)?;
        run.take(step);
        Some(key)
    };
    steps.iter().map_while(key).collect()
}

/// Receives first, then source order: always taking the first move reads the choreography from the top.
fn reading_order(network: &Network, step: Step) -> impl Ord + use<> {
    (!matches!(network.action(step), Action::Input(_)), network.sources(step)[0])
}

/// The next move of the run that reads the choreography from the top and leaves each loop after one round.
pub(super) fn next_in_source(run: &Run) -> Option<Step> {
    let network = run.network;
    let is_done =
        |step| network.action(step).label().is_some_and(|label| network.names.message(label).starts_with("done@"));
    network
        .enabled(&run.configuration, network.all_threads())
        .into_iter()
        .min_by_key(|&step| (reading_order(network, step), !is_done(step)))
}

/// As much of a saved run as is still possible.
fn resolve(network: &Network, keys: &[String]) -> Vec<Step> {
    let mut machines = FxHashMap::default();
    for (index, machine) in network.machines.iter().enumerate() {
        machines.insert((&*machine.name, true), index);
        machines.extend(machine.group.iter().map(|&member| ((network.names.participant(member), false), index)));
    }
    let mut run = Run::new(network);
    let step = |key: &String| {
        let mut parties = key.split(['>', '!', '?', '.']);
        let mover = if key.contains('?') && !key.contains('!') { parties.nth(1)? } else { parties.next()? };
        let (step, _) = keyed_moves(&run, *machines.get(&(mover, key.contains('.')))?)
            .into_iter()
            .find(|(_, other)| other == key)?;
        run.take(step);
        Some(step)
    };
    keys.iter().map_while(step).collect()
}

pub(super) fn picture(context: &Context) -> Picture {
    let network = match context.document.network(context.state.capacity, &context.budget()) {
        Ok(network) => network,
        Err(NotRunnable::OverBudget) => {
            return Picture::over_budget("The projections are past the budget, so they cannot be run.");
        }
        Err(NotRunnable::Unsuited(why)) => return Picture::nothing(format!("There is nothing to run: {why}.")),
    };
    let steps = resolve(&network, &context.state.run);
    let at = context.state.step.map_or(steps.len(), |step| step.min(steps.len()));
    let run = Run::replay(&network, &steps[..at]);
    let ending = network.ending(&run.configuration);
    let is_stuck = ending.is_some_and(|ending| ending != Ending::Finished);

    let batch = context.batch(cast(context, &network, &steps), context.document.term().is_none());
    let graphs = batch.automata.iter().map(|automaton| graph(context, automaton, &run)).collect();
    let mut lifelines: Vec<Participant> = match network.names.participant_count() {
        few @ ..=MOST_LIFELINES => (0..few as u32).map(Participant).collect(),
        _ => batch.automata.iter().flat_map(|automaton| automaton.group.clone()).take(2 * MOST_LIFELINES).collect(),
    };
    lifelines.order_by(|&item| item);
    let mut caption =
        "Each participant runs its automaton. A message waits in a FIFO channel until it is received.".to_owned();
    if steps.len() < context.state.run.len() {
        caption += &format!(" The saved run stops being possible after {}.", counted(steps.len(), "step"));
    }
    let mut picture = batch.picture(graphs, &caption, Some(1.2));
    picture.side = picture.scene.is_some().then(|| sequence::draw(&run, context.document, &lifelines, is_stuck));

    let frame = &mut picture.frame;
    frame.legend.insert(0, Key::Current);
    frame.stepper = Stepper { at: Some(at), count: steps.len() + 1 };
    frame.simulator = Some(simulator(context, &run, is_stuck));
    frame.note = ending.map(|ending| match ending {
        Ending::Finished => {
            Note::new("Finished", ["Everyone is in a final state and every channel is empty.".to_owned()])
        }
        _ => {
            let why = stuck::explain(context.document, &Lines::new(&context.document.text), &run, ending);
            Note::new(format!("Stuck. {}", why.claim), [format!("{} {}", why.reason, why.mend)])
        }
    });
    let row =
        |(index, &step): (usize, &Step)| vec![(index + 1).to_string(), stuck::run_step(&network, step).sentence()];
    frame.tables.push(Table::new(
        "The run so far",
        &["Step", "Move"],
        steps[..at].iter().enumerate().skip(at.saturating_sub(MOST_ROWS)).map(row),
    ));
    picture
}

/// With more participants than fit, the group in which the run ends goes first.
fn cast(context: &Context, network: &Network, steps: &[Step]) -> Option<Vec<usize>> {
    let last = steps.last().filter(|_| network.machines.len() > MOST_LIFELINES && context.state.only.is_empty())?;
    let group = network.groups.iter().find(|group| group.contains(&last.thread))?;
    let inside = network.machines.iter().filter(|machine| group.contains(&machine.threads.start));
    let (inside, names): (rustc_hash::FxHashSet<&str>, _) =
        (inside.map(|machine| &*machine.name).collect(), context.document.automaton_names());
    let mut positions: Vec<usize> = (0..names.len()).collect();
    positions.order_by(|&index| !inside.contains(names[index]));
    Some(positions)
}

/// The multiplied automaton, in the state that the steps of its threads have led to.
fn graph(context: &Context, automaton: &Automaton, run: &Run) -> Graph {
    let network = run.network;
    let mut graph = Graph { ports: Vec::new(), ..context.graph(automaton, context.document.term().is_some()) };
    let (mut state, mut last) = (0, None);
    for event in &run.events {
        last = automaton
            .leaving(state)
            .filter(|_| network.machines[network.machine_of(event.step)].name == automaton.name)
            .find(|&index| {
                automaton.transitions()[index].action == network.action(event.step)
                    && network.sources(event.step).iter().any(|source| automaton.sources(index).contains(source))
            });
        state = last.map_or(state, |index| automaton.transitions()[index].to);
    }
    graph.nodes.get_mut(state as usize).into_iter().for_each(|node| node.current = true);
    last.filter(|_| is_readable(automaton)).into_iter().for_each(|index| graph.arcs[index].emphasis = Emphasis::Lit);
    graph
}

fn simulator(context: &Context, run: &Run, stuck: bool) -> Simulator {
    let (network, names, lines) = (run.network, context.notation.names, Lines::new(&context.document.text));
    let mut moves: Vec<(Step, String)> =
        (0..network.machines.len()).flat_map(|machine| keyed_moves(run, machine)).collect();
    moves.order_by(|&(step, _)| reading_order(network, step));
    moves.truncate(MOST_LISTED);
    let worded = |(step, key): &(Step, String)| {
        let mut sentence = stuck::run_step(network, *step).sentence();
        if moves.iter().any(|(other, _)| other != step && stem(network, *other) == stem(network, *step)) {
            let (line, column) = lines.locate(context.document.span(network.sources(*step)[0]).start);
            sentence += &format!(" (line {line}:{column})");
        }
        (sentence, key.clone())
    };
    let channels =
        run.configuration.queue.chunk_by(|&a, &b| network.channel(a) == network.channel(b)).take(MOST_LISTED).map(
            |queue| {
                let mut messages: Vec<String> =
                    queue.iter().take(MOST_LISTED).map(|&label| names.message(label).to_owned()).collect();
                messages.extend((queue.len() > MOST_LISTED).then(|| format!("{} more", queue.len() - MOST_LISTED)));
                (format!("{} → {}", names.sender(queue[0]), names.receiver(queue[0])), messages)
            },
        );
    Simulator {
        moves: moves.iter().map(worded).collect(),
        channels: channels.collect(),
        capacity: network.capacity,
        stuck,
    }
}
