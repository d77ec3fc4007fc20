//! Mechanical repairs. One is offered only if checking the edited text shows that the finding has gone.

use super::{Analysis, Document, FindingKind, Found, Options, Problem, Stage};
use crate::base::prose::{list, ordinal};
use crate::choreography::{
    Action, Cause, Choreography, Confusion, Fault, Kind, NodeId, Participant, Roles,
};
use crate::execution::Verdict;
use serde::{Deserialize, Serialize};

/// The budget of each recheck, small enough to follow typing.
const RECHECK_STATES: usize = 5_000;

/// The most interactions that a repair may add.
const LARGEST_REPAIR: usize = 64;

/// An edit that cures a finding.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fix {
    pub title: String,
    /// Text to insert at byte offsets, in order. A repair never deletes.
    pub insertions: Vec<(u32, String)>,
}

impl Fix {
    fn new(title: String, mut insertions: Vec<(u32, String)>) -> Fix {
        insertions.sort_by_key(|insertion| insertion.0);
        Fix { title, insertions }
    }

    /// The edited text.
    pub fn apply(&self, text: &str) -> String {
        let mut edited = text.to_owned();
        self.insertions
            .iter()
            .rev()
            .for_each(|(offset, insertion)| edited.insert_str(*offset as usize, insertion));
        edited
    }
}

/// The least intrusive repair that cures `problem`, one of those of `analysis`.
pub fn fix(document: &Document, analysis: &Analysis, problem: &Problem) -> Option<Fix> {
    let term = document.term()?;
    let lookalikes = problem.lookalikes();
    let candidates = match problem {
        Problem::IllFormed(Fault {
            node,
            cause: Cause::NotWellBranched(roles),
        }) => {
            vec![
                tell_absent(term, *node, roles),
                rename(term, &lookalikes),
                announce(term, *node, roles),
            ]
        }
        Problem::IllFormed(Fault {
            node,
            cause: Cause::NotWellForked(_),
        }) => vec![rename(term, &repeats(term, *node))],
        _ => lookalikes
            .iter()
            .map(|&twin| rename(term, &[twin]))
            .collect(),
    };
    let small = |fix: &Fix| {
        fix.insertions
            .iter()
            .map(|insertion| insertion.1.matches("->").count())
            .sum::<usize>()
            <= LARGEST_REPAIR
    };
    candidates
        .into_iter()
        .flatten()
        .filter(small)
        .find(|fix| cures(document, analysis, problem, fix))
}

fn cures(document: &Document, before: &Analysis, problem: &Problem, fix: &Fix) -> bool {
    let Ok(edited) = Document::parse(&fix.apply(&document.text)) else {
        return false;
    };
    let only = match problem.kind() {
        FindingKind::Race => Stage::Product,
        FindingKind::UnsafeRun => Stage::Execution,
        _ => Stage::WellFormed,
    };
    let capacity = before
        .execution
        .as_ref()
        .and_then(|execution| execution.capacity);
    let after = Analysis::run(
        &edited,
        &Options {
            only: Some(only),
            capacity,
            max_states: RECHECK_STATES,
        },
        &|_, _| (),
    );
    let faults = |analysis: &Analysis| {
        analysis
            .findings
            .iter()
            .filter_map(|found| found.problem.faulty_term())
            .count()
    };
    match only {
        // An enclosing fault may come to light, but none may be left in the edited stretch.
        Stage::WellFormed => {
            let added: usize = fix
                .insertions
                .iter()
                .map(|insertion| insertion.1.len())
                .sum();
            let stretch = problem.span(document).range();
            let inside = |other: &Found| {
                let other = other.problem.span(&edited).range();
                other.start >= stretch.start && other.end <= stretch.end + added
            };
            !after.findings.iter().any(inside)
        }
        _ if faults(&after) > faults(before) || after.over_budget => false,
        Stage::Product => after.count(FindingKind::Race) < before.count(FindingKind::Race),
        Stage::Execution => after
            .execution
            .is_some_and(|run| matches!(run.verdict, Verdict::Safe | Verdict::SafeWithinCapacity)),
    }
}

/// `stem`, or `stem2`, `stem3`…: the first that is no message yet.
fn unused(term: &Choreography, stem: &str, taken: &[String]) -> String {
    let candidates = (1..).map(|number| {
        if number == 1 {
            stem.to_owned()
        } else {
            format!("{stem}{number}")
        }
    });
    let is_message = |name: &str| {
        term.names
            .labels()
            .iter()
            .any(|label| term.names.message(label) == name)
    };
    candidates
        .into_iter()
        .find(|name| !is_message(name) && !taken.contains(name))
        .unwrap_or_default()
}

/// The interactions of a parallel composition that an earlier thread has too.
fn repeats(term: &Choreography, parallel: NodeId) -> Vec<NodeId> {
    let mut first_threads = rustc_hash::FxHashMap::default();
    let is_repeat = |&(node, label): &(NodeId, _)| {
        let thread = term.operand_of(parallel, node);
        *first_threads.entry(label).or_insert(thread) != thread
    };
    term.interactions(parallel)
        .filter(is_repeat)
        .map(|(node, _)| node)
        .collect()
}

/// An interaction ends in its message, so a suffix renames it.
fn rename(term: &Choreography, interactions: &[NodeId]) -> Option<Fix> {
    let mut taken = Vec::new();
    let mut insertions = Vec::new();
    let mut changes = Vec::new();
    for &node in interactions.iter().take(LARGEST_REPAIR) {
        let Kind::Interaction(label) = term.kind(node) else {
            return None;
        };
        let old = term.names.message(*label);
        if insertions
            .iter()
            .all(|(end, _)| *end != term.span(node).end)
        {
            let new = unused(term, old, &taken);
            insertions.push((term.span(node).end, new[old.len()..].to_owned()));
            changes.push(format!("`{old}` to `{new}`"));
            taken.push(new);
        }
    }
    (!changes.is_empty())
        .then(|| Fix::new(format!("Rename one {}", list(changes, "and")), insertions))
}

/// Puts `steps` before a branch or after it, with brackets where `;` would bind too tightly.
fn extend(
    term: &Choreography,
    branch: NodeId,
    steps: &[String],
    before: bool,
) -> [(u32, String); 2] {
    let (open, close) = if matches!(term.kind(branch), Kind::Parallel | Kind::Choice(_)) {
        ("(", ")")
    } else {
        ("", "")
    };
    let span = term.span(branch);
    let steps = steps.join("; ");
    match before {
        true => [
            (span.start, format!("{steps}; {open}")),
            (span.end, close.to_owned()),
        ],
        false => [
            (span.start, open.to_owned()),
            (span.end, format!("{close}; {steps}")),
        ],
    }
}

fn message(
    term: &Choreography,
    sender: Participant,
    receiver: Participant,
    message: &str,
) -> String {
    format!(
        "{} -> {}: {message}",
        term.names.participant(sender),
        term.names.participant(receiver)
    )
}

/// The chooser tells each participant of the branches that it is missing from.
fn tell_absent(term: &Choreography, choice: NodeId, roles: &Roles) -> Option<Fix> {
    let chooser = roles.active().next()?.participant;
    let absent: Vec<_> = roles
        .confused()
        .filter(|(_, confusion)| matches!(confusion, Confusion::Absent(_)))
        .map(|(s, _)| s)
        .collect();
    let mut taken = Vec::new();
    let mut insertions = Vec::new();
    for (index, &branch) in term
        .operands(choice)
        .iter()
        .enumerate()
        .take(LARGEST_REPAIR)
    {
        let missing = absent.iter().filter(|standing| {
            standing
                .openings
                .iter()
                .all(|opening| opening.branch != index)
        });
        let name = unused(term, "skip", &taken);
        let steps: Vec<String> = missing
            .map(|standing| message(term, chooser, standing.participant, &name))
            .collect();
        if !steps.is_empty() {
            insertions.extend(extend(term, branch, &steps, false));
            taken.push(name);
        }
    }
    let told = list(
        absent
            .iter()
            .map(|standing| term.names.participant(standing.participant)),
        "and",
    );
    (!absent.is_empty()).then(|| {
        Fix::new(
            format!(
                "Have {} tell {told} in every branch",
                term.names.participant(chooser)
            ),
            insertions,
        )
    })
}

/// One participant opens every branch by naming it to all the others.
fn announce(term: &Choreography, choice: NodeId, roles: &Roles) -> Option<Fix> {
    let openings = roles.0.iter().flat_map(|standing| &standing.openings);
    let first_sender = openings
        .filter(|opening| matches!(opening.action, Action::Output(_)))
        .min_by_key(|opening| opening.source);
    let chooser = roles
        .active()
        .next()
        .map(|standing| standing.participant)
        .or(first_sender.map(|opening| opening.participant))?;
    let mut insertions = Vec::new();
    for (index, &branch) in term
        .operands(choice)
        .iter()
        .enumerate()
        .take(LARGEST_REPAIR)
    {
        let name = unused(term, &ordinal(index), &[]);
        let others = roles
            .0
            .iter()
            .filter(|standing| standing.participant != chooser);
        let steps: Vec<String> = others
            .map(|standing| message(term, chooser, standing.participant, &name))
            .collect();
        insertions.extend(extend(term, branch, &steps, true));
    }
    Some(Fix::new(
        format!(
            "Let {} choose and tell the others first",
            term.names.participant(chooser)
        ),
        insertions,
    ))
}
