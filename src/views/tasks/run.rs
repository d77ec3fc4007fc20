//! Play moves until the system is stuck.

use super::Marked;
use crate::analysis::Problem;
use crate::base::prose::{counted, list};
use crate::execution::{Ending, Run};
use crate::views::context::Context;
use crate::views::{MoveKey, Replay};

pub(super) fn mark(context: &Context, keys: &[MoveKey]) -> Result<Marked, String> {
    let capacity = context.analysis.capacity(context.state.capacity);
    let network = context
        .document
        .network(capacity, &context.budget())
        .map_err(|why| format!("There is nothing to run: {why}."))?;
    if network.is_partial {
        return Err(super::marked::past_the_budget(()));
    }
    let steps = MoveKey::resolve(&network, keys);
    if steps.len() < keys.len() {
        return Ok(Marked::wrong(
            "A move that is not possible",
            format!("Move {} is not possible.", steps.len() + 1),
        ));
    }
    let run = Run::replay(&network, &steps);
    Ok(match network.ending(&run.configuration) {
        Some(Ending::Unsafe | Ending::Blocked) => Marked::right(format!(
            "Right: it is stuck after {}.",
            counted(steps.len(), "move")
        )),
        Some(Ending::Finished) => Marked::wrong(
            "The run finishes",
            "This run finishes: everyone is done and every channel is empty. Try another order.",
        ),
        None => {
            let moving = network
                .machines
                .iter_enumerated()
                .filter(|&(id, _)| !run.moves(id).is_empty());
            let moving = list(moving.map(|(_, machine)| &machine.name), "and");
            Marked::wrong(
                "Someone can still move",
                format!("It is not stuck: {moving} can still move."),
            )
        }
    })
}

/// A shortest run that gets stuck.
pub(super) fn solution(context: &Context) -> Result<Vec<MoveKey>, String> {
    let mut problems = context.analysis.findings.iter().map(|found| &found.problem);
    let stuck = problems.find(|problem| matches!(problem, Problem::Stuck(_)));
    let replay = stuck
        .and_then(|stuck| {
            Replay::of(
                stuck,
                context.document,
                context.analysis,
                context.state.capacity,
                &context.budget(),
            )
        })
        .ok_or("No run that gets stuck was found.")?;
    match replay.run.is_empty() {
        true => Err("It is stuck from the start, so there is no move to make.".to_owned()),
        false => Ok(replay.run),
    }
}
