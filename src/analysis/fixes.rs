//! Mechanical repairs. One is offered only if checking the edited text shows that the finding has gone.

use super::{Analysis, Document, Explanation, FindingKind, Options, Source, Stage};
use crate::execution::Verdict;
use crate::prose::{list, ordinal};
use crate::semantics::{Action, Cause, Confusion, Roles};
use crate::sorting::Sort;
use crate::syntax::{Choreography, Kind, NodeId, Participant};
use serde::{Deserialize, Serialize};

/// The budget of each recheck, small enough to follow typing.
const RECHECK_STATES: usize = 5_000;

/// The most interactions that a repair may add.
const LARGEST_REPAIR: usize = 64;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fix {
    pub title: String,
    /// Text to insert at byte offsets, in order. A repair never deletes.
    pub insertions: Vec<(u32, String)>,
}

impl Fix {
    fn new(title: String, mut insertions: Vec<(u32, String)>) -> Fix {
        insertions.order_by(|insertion| insertion.0);
        Fix { title, insertions }
    }

    pub fn apply(&self, text: &str) -> String {
        let mut edited = text.to_owned();
        self.insertions.iter().rev().for_each(|(offset, insertion)| edited.insert_str(*offset as usize, insertion));
        edited
    }
}

/// The least intrusive repair that cures `finding`, one of the findings of `analysis`.
pub fn fix(document: &Document, analysis: &Analysis, finding: &Explanation) -> Option<Fix> {
    let Source::Choreography(term, form) = &document.source else { return None };
    let lookalikes: Vec<NodeId> = finding.lookalikes.iter().map(|&node| NodeId(node)).collect();
    let candidates =
        match finding.node.and_then(|node| form.fault_at(NodeId(node))).map(|fault| (fault.node, &fault.cause)) {
            Some((choice, Cause::NotWellBranched(roles))) => {
                vec![tell_absent(term, choice, roles), rename(term, &lookalikes), announce(term, choice, roles)]
            }
            Some((parallel, Cause::NotWellForked(_))) => vec![rename(term, &repeats(term, parallel))],
            None => lookalikes.iter().map(|&twin| rename(term, &[twin])).collect(),
        };
    let small = |fix: &Fix| {
        fix.insertions.iter().map(|insertion| insertion.1.matches("->").count()).sum::<usize>() <= LARGEST_REPAIR
    };
    candidates.into_iter().flatten().filter(small).find(|fix| cures(document, analysis, finding, fix))
}

fn cures(document: &Document, before: &Analysis, finding: &Explanation, fix: &Fix) -> bool {
    let Ok(edited) = Document::parse(&fix.apply(&document.text)) else { return false };
    let only = match finding.kind {
        FindingKind::Race => Stage::Product,
        FindingKind::UnsafeRun => Stage::Execution,
        _ => Stage::WellFormed,
    };
    let capacity = before.report.execution.as_ref().and_then(|execution| execution.capacity);
    let after = Analysis::run(&edited, &Options { only: Some(only), capacity, max_states: RECHECK_STATES }, &|_, _| ());
    let count = |analysis: &Analysis, keep: &dyn Fn(&Explanation) -> bool| {
        analysis.explanations.iter().filter(|other| keep(other)).count()
    };
    let (is_fault, is_race) =
        (|other: &Explanation| other.node.is_some(), |other: &Explanation| other.kind == FindingKind::Race);
    match only {
        // An enclosing fault may come to light, but none may be left in the edited stretch.
        Stage::WellFormed => {
            let added: usize = fix.insertions.iter().map(|insertion| insertion.1.len()).sum();
            let inside = |other: &Explanation| {
                other.span.start >= finding.span.start && other.span.end <= finding.span.end + added as u32
            };
            count(&after, &inside) == 0
        }
        _ if count(&after, &is_fault) > count(before, &is_fault) || after.report.over_budget => false,
        Stage::Product => count(&after, &is_race) < count(before, &is_race),
        Stage::Execution => {
            after.report.execution.is_some_and(|run| matches!(run.verdict, Verdict::Safe | Verdict::SafeWithinCapacity))
        }
    }
}

/// `stem`, or `stem2`, `stem3`…: the first that is no message yet.
fn unused(term: &Choreography, stem: &str, taken: &[String]) -> String {
    let candidates = (1..).map(|number| if number == 1 { stem.to_owned() } else { format!("{stem}{number}") });
    candidates.into_iter().find(|name| !term.names.has_message(name) && !taken.contains(name)).unwrap_or_default()
}

/// The interactions of a parallel composition that an earlier thread has too.
fn repeats(term: &Choreography, parallel: NodeId) -> Vec<NodeId> {
    let mut first_threads = rustc_hash::FxHashMap::default();
    let is_repeat = |&(node, label): &(NodeId, _)| {
        let thread = term.operand_of(parallel, node);
        *first_threads.entry(label).or_insert(thread) != thread
    };
    term.interactions(parallel).filter(is_repeat).map(|(node, _)| node).collect()
}

/// An interaction ends in its message, so a suffix renames it.
fn rename(term: &Choreography, interactions: &[NodeId]) -> Option<Fix> {
    let (mut taken, mut insertions, mut changes) = (Vec::new(), Vec::new(), Vec::new());
    for &node in interactions.iter().take(LARGEST_REPAIR) {
        let Kind::Interaction(label) = term.kind(node) else { return None };
        let old = term.names.message(*label);
        if insertions.iter().all(|(end, _)| *end != term.span(node).end) {
            let new = unused(term, old, &taken);
            insertions.push((term.span(node).end, new[old.len()..].to_owned()));
            changes.push(format!("`{old}` to `{new}`"));
            taken.push(new);
        }
    }
    (!changes.is_empty()).then(|| Fix::new(format!("Rename one {}", list(changes, "and")), insertions))
}

/// Puts `steps` before a branch or after it, with brackets where `;` would bind too tightly.
fn extend(term: &Choreography, branch: NodeId, steps: &[String], before: bool) -> [(u32, String); 2] {
    let (open, close) =
        if matches!(term.kind(branch), Kind::Parallel | Kind::Choice(_)) { ("(", ")") } else { ("", "") };
    let (span, steps) = (term.span(branch), steps.join("; "));
    match before {
        true => [(span.start, format!("{steps}; {open}")), (span.end, close.to_owned())],
        false => [(span.start, open.to_owned()), (span.end, format!("{close}; {steps}"))],
    }
}

fn message(term: &Choreography, sender: Participant, receiver: Participant, message: &str) -> String {
    format!("{} -> {}: {message}", term.names.participant(sender), term.names.participant(receiver))
}

/// The chooser tells each participant of the branches that it is missing from.
fn tell_absent(term: &Choreography, choice: NodeId, roles: &Roles) -> Option<Fix> {
    let chooser = roles.active().next()?.participant;
    let absent: Vec<_> =
        roles.confused().filter(|(_, confusion)| matches!(confusion, Confusion::Absent(_))).map(|(s, _)| s).collect();
    let (mut taken, mut insertions) = (Vec::new(), Vec::new());
    for (index, &branch) in term.operands(choice).iter().enumerate().take(LARGEST_REPAIR) {
        let missing = absent.iter().filter(|standing| standing.openings.iter().all(|opening| opening.branch != index));
        let name = unused(term, "skip", &taken);
        let steps: Vec<String> = missing.map(|standing| message(term, chooser, standing.participant, &name)).collect();
        if !steps.is_empty() {
            insertions.extend(extend(term, branch, &steps, false));
            taken.push(name);
        }
    }
    let told = list(absent.iter().map(|standing| term.names.participant(standing.participant)), "and");
    (!absent.is_empty())
        .then(|| Fix::new(format!("Have {} tell {told} in every branch", term.names.participant(chooser)), insertions))
}

/// One participant opens every branch by naming it to all the others.
fn announce(term: &Choreography, choice: NodeId, roles: &Roles) -> Option<Fix> {
    let openings = roles.0.iter().flat_map(|standing| &standing.openings);
    let first_sender =
        openings.filter(|opening| matches!(opening.action, Action::Output(_))).min_by_key(|opening| opening.source);
    let chooser = roles
        .active()
        .next()
        .map(|standing| standing.participant)
        .or(first_sender.map(|opening| opening.participant))?;
    let mut insertions = Vec::new();
    for (index, &branch) in term.operands(choice).iter().enumerate().take(LARGEST_REPAIR) {
        let name = unused(term, &ordinal(index), &[]);
        let others = roles.0.iter().filter(|standing| standing.participant != chooser);
        let steps: Vec<String> = others.map(|standing| message(term, chooser, standing.participant, &name)).collect();
        insertions.extend(extend(term, branch, &steps, true));
    }
    Some(Fix::new(format!("Let {} choose and tell the others first", term.names.participant(chooser)), insertions))
}
