//! Messages that can arrive in another order than the text shows.
//!
//! Two messages *cross* if they go in opposite directions between two participants, and each is the first to differ in
//! its branch of a choice. A message *overtakes* the one before it to the same receiver if it can arrive early.

use crate::automata::StateId;
use crate::choreography::{Action, Choreography, Label, NodeId};
use crate::realisability::{
    Arrow, Continuations, EarlyArrivals, Flow, Order, START, Threads, groups, in_step,
};
use crate::search::{Budget, OverBudget};
use itertools::Itertools;
use rustc_hash::FxHashSet;

/// Two messages, each with where it is written, and a run after which both are on their way.
#[derive(Clone, Debug)]
pub struct Race {
    pub messages: [(Label, NodeId); 2],
    /// The choice in whose branches they cross. `None` if the second overtakes the first.
    pub choice: Option<NodeId>,
    /// The branch of that choice that leads to each message.
    pub branches: [usize; 2],
    pub run: Vec<Action>,
}

/// Adds every crossing, and then for each message the first that can overtake it, as far as the budget goes.
pub fn races(
    term: &Choreography,
    budget: &Budget,
    races: &mut Vec<Race>,
) -> Result<(), OverBudget> {
    let groups = groups(term);
    let flows = groups.iter().map(Flow::with_choices).collect_vec();
    for (group, flow) in groups.iter().zip(&flows) {
        for choice in group.choices() {
            races.extend(crossings(term, flow, choice, budget)?);
        }
    }
    for flow in &flows {
        for arrow in flow.arrows() {
            races.extend(overtaking(term, flow, arrow, budget)?);
        }
    }
    Ok(())
}

/// The interactions that can come first from a point on.
fn firsts<'a>(
    paths: Continuations<'a>,
    start: StateId,
    budget: &Budget,
) -> Result<Vec<&'a Arrow>, OverBudget> {
    let mut found = Vec::new();
    let mut met = FxHashSet::default();
    let mut open = vec![start];
    while let Some(point) = open.pop() {
        budget.spend(4)?;
        if !met.insert(point) {
            continue;
        }
        for (arrow, next) in paths.after(point, Threads::AnyFirst) {
            match arrow.filter(|arrow| arrow.label().is_some()) {
                Some(interaction) => found.push(interaction),
                None => open.push(next),
            }
        }
    }
    Ok(found)
}

/// The crossings of one choice. Each two branches are followed for as long as they have the same interactions.
fn crossings(
    term: &Choreography,
    flow: &Flow,
    choice: NodeId,
    budget: &Budget,
) -> Result<Vec<Race>, OverBudget> {
    let paths = Continuations {
        term,
        flow,
        origin: choice,
    };
    let starts = (0..term.operands(choice).len())
        .map(|branch| flow.branch(choice, branch).to)
        .collect_vec();
    budget.spend(starts.len() * starts.len())?;
    let pairs = starts.iter().enumerate().flat_map(|(at, &one)| {
        let later = starts.iter().enumerate().skip(at + 1);
        later.map(move |(other_at, &other)| ([at, other_at], [one, other], Vec::new()))
    });
    let mut open: Vec<([usize; 2], [StateId; 2], Vec<Label>)> = pairs.collect();
    let mut met = FxHashSet::default();
    let mut races = Vec::new();
    while let Some((branches, points, shared)) = open.pop() {
        let ones = firsts(paths, points[0], budget)?;
        let others = firsts(paths, points[1], budget)?;
        budget.spend(shared.len() + ones.len() * others.len())?;
        let has =
            |all: &[&Arrow], arrow: &Arrow| all.iter().any(|own| own.label() == arrow.label());
        for (&one, &other) in ones.iter().cartesian_product(&others) {
            let Some((first, second)) = one.label().zip(other.label()) else {
                continue;
            };
            let (sender, receiver) = term.names.channel(first);
            if first == second && one.to != other.to && met.insert([one.to, other.to]) {
                open.push((
                    branches,
                    [one.to, other.to],
                    [&shared[..], &[first]].concat(),
                ));
            // Two that can both come first in one branch are threads, or cross in a later choice.
            } else if term.names.channel(second) == (receiver, sender)
                && !has(&ones, other)
                && !has(&others, one)
            {
                budget.spend(flow.arrows().len())?;
                let way = flow
                    .way_into(START, flow.branch(choice, 0).from)
                    .unwrap_or_default();
                let mut run = in_step(way.into_iter().chain(shared.iter().copied()));
                run.extend([first, second].map(Action::Output));
                races.push(Race {
                    messages: [(first, one.source), (second, other.source)],
                    choice: Some(choice),
                    branches,
                    run,
                });
            }
        }
    }
    Ok(races)
}

/// The next message to the receiver of `arrow`, if it is from another sender that need not wait for the receiver.
fn overtaking(
    term: &Choreography,
    flow: &Flow,
    arrow: &Arrow,
    budget: &Budget,
) -> Result<Option<Race>, OverBudget> {
    let Some(first) = arrow.label() else {
        return Ok(None);
    };
    let (first_sender, receiver) = term.names.channel(first);
    let hops = |(point, origin)| Continuations { term, flow, origin }.whole_hops(point);
    let walk = EarlyArrivals {
        names: &term.names,
        receiver,
        sender: None,
        order: Order::DepthFirst,
        budget,
    };
    let is_from_another = |label| term.names.channel(label).0 != first_sender;
    let Some(arrival) = walk.find((arrow.to, arrow.source), hops, is_from_another)? else {
        return Ok(None);
    };
    budget.spend(flow.arrows().len())?;
    // What follows a join waits for all its threads. Those beside the first message do not depend on it, so they go first.
    let (_, passed) = arrival.point;
    let is_joined = |threads| term.contains(passed, threads);
    let Some(way) = flow.way_into_last(START, arrow.from, &is_joined) else {
        return Ok(None);
    };
    let mut run = in_step(way);
    run.push(Action::Output(first));
    run.extend(arrival.run);
    Ok(Some(Race {
        messages: [(first, arrow.source), arrival.message],
        choice: None,
        branches: [0; 2],
        run,
    }))
}

#[cfg(test)]
mod tests {
    use crate::choreography::Action::{Input, Output};
    use crate::testing::{budget, term};
    use itertools::Itertools;

    #[test]
    fn whoever_is_held_up_takes_no_step_in_the_run_of_an_overtaking() {
        let term = term("A -> B: m; B -> D: x; A -> C: y; C -> D: z; C -> B: n");
        let [m, _, y, z, n] = term.labels(term.root()).collect_array().unwrap();
        let mut races = Vec::new();
        super::races(&term, &budget(), &mut races).unwrap();
        assert_eq!(races[0].messages.map(|(label, _)| label), [m, n]);
        assert_eq!(
            races[0].run,
            [Output(m), Output(y), Input(y), Output(z), Output(n)]
        );
    }
}
