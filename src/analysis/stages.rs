//! The three stages in turn, each under its own budget.

use super::*;
use crate::automata::{Automaton, Product, Projector, Size, System, Theorem};
use crate::count::Count;
use crate::execution::{self, Ending, Run, Step, Strategy, Verdict};
use crate::prose::{counted, list};
use crate::search::{Budget, OverBudget};
use crate::sorting::Sort;
use crate::syntax::{Lines, NodeId};

/// The most findings of one stage, and the most warnings, that are listed.
const LISTED: usize = 200;

#[derive(Clone, Debug, Default)]
pub struct Analysis {
    pub report: Report,
    /// The findings of the report in their parts.
    pub explanations: Vec<Explanation>,
    /// The stuck run, in the steps of [`Document::network`].
    pub counterexample: Option<Vec<Step>>,
    /// Whether someone is left waiting at the end of that run.
    pub deadlocks: bool,
    /// Whether any stage left a question open that a larger budget could settle.
    pub cut_short: bool,
}

impl Analysis {
    /// `progress` hears of the stage at work and how many states it has seen.
    pub fn run(document: &Document, options: &Options, progress: &dyn Fn(Stage, usize)) -> Analysis {
        let lines = Lines::new(&document.text);
        let mut analysis = Analysis::default();
        analysis.well_formedness(document, &lines);
        let wanted = |stage| options.only.is_none_or(|only| only == stage);
        if wanted(Stage::Product) {
            analysis.product(document, &lines, options.max_states, &|states| progress(Stage::Product, states));
        }
        if wanted(Stage::Execution) {
            analysis.execution(document, &lines, options, &|states| progress(Stage::Execution, states));
        }
        let finding = |explanation: &Explanation| {
            let (line, column) = lines.locate(explanation.span.start);
            Finding {
                kind: explanation.kind,
                line,
                column,
                message: explanation.message(),
                evidence: explanation.evidence.clone(),
            }
        };
        analysis.report.findings = analysis.explanations.iter().map(finding).collect();
        analysis
    }

    fn add(&mut self, found: impl ExactSizeIterator<Item = Explanation>) {
        self.note_unlisted(found.len(), "further finding");
        self.explanations.extend(found.take(LISTED));
    }

    fn note_unlisted(&mut self, all: usize, noun: &str) {
        if all > LISTED {
            self.report.notices.push(format!("The list leaves out {}.", counted(all - LISTED, noun)));
        }
    }

    fn well_formedness(&mut self, document: &Document, lines: &Lines) {
        match &document.source {
            Source::Choreography(term, form) => {
                self.report.well_formed = Some(form.holds());
                self.add(form.faults.iter().map(|fault| faults::fault(term, fault)));
            }
            Source::Automata(file) => self.add(file.clashes.iter().map(|clash| faults::clash(file, clash))),
        }
        let warnings = document.warnings();
        self.note_unlisted(warnings.len(), "further warning");
        for warning in warnings.into_iter().take(LISTED) {
            let (line, column) = lines.locate(warning.span.start);
            self.report.warnings.push(Warning { line, column, message: warning.message.clone() });
        }
    }

    fn product(&mut self, document: &Document, lines: &Lines, max_states: usize, progress: &dyn Fn(usize)) {
        let budget = || Budget::new(max_states, document.size(), progress);
        match &document.source {
            Source::Choreography(term, _) => {
                let projector = Projector::new(term);
                self.theorem(&projector, &budget());
                // Small groups go first, so that a large one cannot use up their budget.
                let (mut groups, budget) = (projector.groups(term.root()), budget());
                groups.order_by(Vec::len);
                self.groups(
                    document,
                    lines,
                    groups.iter().map(|group| projector.all_refined(term.root(), group, &budget)),
                    &budget,
                );
            }
            Source::Automata(file) if file.clashes.is_empty() => {
                self.groups(document, lines, std::iter::once(Ok(file.automata.clone())), &budget());
            }
            Source::Automata(file) => {
                self.report.projections = Some(by_name(file.automata.iter().map(named_size).collect()))
            }
        }
    }

    fn theorem(&mut self, projector: &Projector, budget: &Budget) {
        let theorem = Theorem::check(projector, budget);
        self.report.gia_well_formed = theorem.verdict();
        for explanation in &mut self.explanations {
            let evidence = explanation.node.map(|node| theorem.evidence(NodeId(node))).unwrap_or_default();
            explanation.add_evidence(EvidenceKind::ErrorState, evidence.errors);
            explanation.add_evidence(EvidenceKind::ParallelErrorState, evidence.parallel);
            explanation.add_evidence(EvidenceKind::BranchingErrorState, evidence.branching);
        }
        if theorem.cut_short {
            self.cut_short = true;
            self.report.over_budget = theorem.verdict().is_none();
            let notice = "The automata of some choice or parallel composition are past the budget, so its error states were not all looked for. The well-formedness verdict does not depend on them.";
            self.report.notices.push(notice.to_owned());
        }
    }

    /// The product of independent groups is their interleaving, so each is explored alone and the sizes multiplied.
    fn groups(
        &mut self,
        document: &Document,
        lines: &Lines,
        groups: impl Iterator<Item = Result<Vec<Automaton>, OverBudget>>,
        budget: &Budget,
    ) {
        let (names, notation) = (document.names(), Notation::of(document));
        let (mut projections, mut projected) = (Vec::new(), true);
        let (mut sizes, mut unfinished, mut races) = (Vec::new(), Vec::new(), Vec::new());
        for automata in groups {
            let Ok(automata) = automata else {
                projected = false;
                continue;
            };
            projections.extend(automata.iter().map(named_size));
            let product = Product::explore(System::new(automata, names, document.is_classical()), names, budget);
            if self.report.well_formed != Some(false) && races.len() <= LISTED {
                races.extend(races::explain(document, lines, &notation, &product, budget.max_states));
            }
            sizes.push(product.size());
            if !product.space.complete {
                unfinished.extend(product.system.automata.into_iter().map(|automaton| automaton.name));
            }
        }
        races.order_by(|race| race.span);
        self.add(races.into_iter());

        let (limit, explored) = (counted(budget.max_states, "state"), projected && unfinished.is_empty());
        let whole = Size::of_independent(&sizes, budget.max_states).filter(|_| explored);
        self.report.projections = projected.then(|| by_name(projections));
        self.report.product = whole.map(|size| ProductSize {
            states: size.states,
            transitions: size.transitions,
            error_states: size.marked,
        });
        self.report.over_budget |= whole.is_none();
        self.cut_short |= !explored;
        self.report.notices.extend(match whole {
            Some(_) => None,
            None if !projected => Some(format!("A projection is past the budget of {limit}, so its product was not built and may have error states.")),
            None if !explored => Some(format!("The product of {} is past the budget of {limit}. Its unexplored part may have error states.", list(unfinished, "and"))),
            None => Some(format!(
                "The whole product has {} states, past the budget of {limit}. Its {} were checked one by one instead, and have {}.",
                sizes.iter().fold(Count::new(1), |count, size| count.times(Count::new(size.states))),
                counted(sizes.len(), "independent group"),
                counted(sizes.iter().map(|size| size.marked).sum(), "error state"),
            )),
        });
    }

    fn execution(&mut self, document: &Document, lines: &Lines, options: &Options, progress: &dyn Fn(usize)) {
        let budget = Budget::new(options.max_states, document.size(), progress);
        let mut execution =
            Execution { verdict: Verdict::Unknown, capacity: document.capacity(options.capacity), run: Vec::new() };
        match document.network(options.capacity, &budget) {
            Err(NotRunnable::Unsuited(reason)) => {
                return self.report.notices.push(format!("Runs were not searched: {reason}."));
            }
            Err(NotRunnable::OverBudget) => {}
            Ok(network) => {
                let outcome = execution::search(&network, Strategy::Stubborn, &budget);
                execution.verdict = outcome.verdict;
                if let Some(steps) = &outcome.run {
                    let run = Run::replay(&network, steps);
                    let ending = if outcome.verdict == Verdict::Blocked { Ending::Blocked } else { Ending::Unsafe };
                    execution.run = steps.iter().map(|&step| stuck::run_step(&network, step)).collect();
                    self.deadlocks = stuck::unfinished(&run).next().is_some();
                    self.explanations.push(stuck::explain(document, lines, &run, ending));
                    if !outcome.exhaustive {
                        self.report.notices.push(
                            "The search of runs was cut short by the budget, so a shorter stuck run may exist."
                                .to_owned(),
                        );
                    }
                }
                self.counterexample = outcome.run;
            }
        }
        self.report.over_budget = execution.verdict == Verdict::Unknown;
        if self.report.over_budget {
            self.cut_short = true;
            let limit = counted(budget.max_states, "state");
            self.report.notices.push(format!("The search of runs ran out of its budget of {limit}. It found no deadlock so far, but there may be one."));
        }
        self.report.execution = Some(execution);
    }
}

/// Inserts one by one, since collecting would bring in a sort of its own (see `sorting`).
fn by_name(sizes: Vec<(String, AutomatonSize)>) -> std::collections::BTreeMap<String, AutomatonSize> {
    let mut map = std::collections::BTreeMap::new();
    map.extend(sizes);
    map
}

fn named_size(automaton: &Automaton) -> (String, AutomatonSize) {
    (automaton.name.clone(), AutomatonSize { states: automaton.states(), transitions: automaton.transitions().len() })
}
