//! The three stages in turn, each under its own budget.

use super::results::LISTED;
use super::{
    Analysis, AutomatonSize, Document, EvidenceKind, Execution, Found, Listing, NotRunnable,
    Notation, Notice, Options, Problem, ProductSize, Source, Stage, races, stuck,
};
use crate::automata::{Automaton, Product, Projector, Size, System, Theorem};
use crate::base::count::Count;
use crate::execution::{self, Ending, Run, Strategy, Verdict};
use crate::search::{Budget, OverBudget};

impl Analysis {
    /// `progress` hears of the stage at work and how many states it has seen.
    pub fn run(
        document: &Document,
        options: &Options,
        progress: &dyn Fn(Stage, usize),
    ) -> Analysis {
        let mut analysis = Analysis::default();
        analysis.well_formedness(document);
        let wanted = |stage| options.only.is_none_or(|only| only == stage);
        if wanted(Stage::Product) {
            analysis.product(document, options.max_states, &|states| {
                progress(Stage::Product, states)
            });
        }
        if wanted(Stage::Execution) {
            analysis.execution(document, options, &|states| {
                progress(Stage::Execution, states)
            });
        }
        analysis
    }

    fn well_formedness(&mut self, document: &Document) {
        match &document.source {
            Source::Choreography(_, form) => {
                self.well_formed = Some(form.holds());
                self.add(
                    form.faults
                        .iter()
                        .cloned()
                        .map(Problem::IllFormed)
                        .map(Found::new),
                );
            }
            Source::Automata(file) => self.add(
                file.clashes
                    .iter()
                    .cloned()
                    .map(Problem::NotComposable)
                    .map(Found::new),
            ),
        }
        self.note_unlisted(Listing::Warnings, document.warnings().len());
    }

    fn product(&mut self, document: &Document, max_states: usize, progress: &dyn Fn(usize)) {
        let budget = || Budget::new(max_states, document.size(), progress);
        match &document.source {
            Source::Choreography(term, _) => {
                let projector = Projector::new(term);
                self.theorem(&projector, &budget());
                // Small groups go first, so that a large one cannot use up their budget.
                let mut groups = projector.groups(term.root());
                groups.sort_by_key(Vec::len);
                let budget = budget();
                self.groups(
                    document,
                    groups
                        .iter()
                        .map(|group| projector.all_refined(term.root(), group, &budget)),
                    &budget,
                );
            }
            Source::Automata(file) if file.clashes.is_empty() => {
                self.groups(
                    document,
                    std::iter::once(Ok(file.automata.clone())),
                    &budget(),
                );
            }
            Source::Automata(file) => {
                self.projections = Some(file.automata.iter().map(named_size).collect())
            }
        }
    }

    fn theorem(&mut self, projector: &Projector, budget: &Budget) {
        let theorem = Theorem::check(projector, budget);
        self.gia_well_formed = theorem.verdict();
        for found in &mut self.findings {
            let evidence = found
                .problem
                .faulty_term()
                .map(|node| theorem.evidence(node))
                .unwrap_or_default();
            found.add_evidence(EvidenceKind::ErrorState, evidence.errors);
            found.add_evidence(EvidenceKind::ParallelErrorState, evidence.parallel);
            found.add_evidence(EvidenceKind::BranchingErrorState, evidence.branching);
        }
        if theorem.cut_short {
            self.over_budget = theorem.verdict().is_none();
            self.notices.push(Notice::TheoremCutShort);
        }
    }

    /// The product of independent groups is their interleaving, so each is explored alone and the sizes multiplied.
    fn groups(
        &mut self,
        document: &Document,
        groups: impl Iterator<Item = Result<Vec<Automaton>, OverBudget>>,
        budget: &Budget,
    ) {
        let names = document.names();
        let notation = Notation::of(document);
        let mut projections = Vec::new();
        let mut projected = true;
        let mut sizes = Vec::new();
        let mut unfinished = Vec::new();
        let mut races = Vec::new();
        for automata in groups {
            let Ok(automata) = automata else {
                projected = false;
                continue;
            };
            projections.extend(automata.iter().map(named_size));
            let product = Product::explore(
                System::new(automata, names, document.dialect()),
                names,
                budget,
            );
            if self.well_formed != Some(false) && races.len() <= LISTED {
                races.extend(races::find(
                    document,
                    &notation,
                    &product,
                    budget.max_states,
                ));
            }
            sizes.push(product.size());
            if !product.space.is_complete() {
                unfinished.extend(
                    product
                        .system
                        .automata
                        .into_iter()
                        .map(|automaton| automaton.name),
                );
            }
        }
        races.sort_by_key(|race| race.problem.span(document));
        self.add(races.into_iter());

        let budget = budget.max_states;
        let explored = projected && unfinished.is_empty();
        let whole = Size::of_independent(&sizes, budget).filter(|_| explored);
        self.projections = projected.then(|| projections.into_iter().collect());
        self.product = whole.map(|size| ProductSize {
            states: size.states,
            transitions: size.transitions,
            error_states: size.marked,
        });
        self.over_budget |= whole.is_none();
        self.notices.extend(match whole {
            Some(_) => None,
            None if !projected => Some(Notice::ProjectionOverBudget { budget }),
            None if !explored => Some(Notice::ProductOverBudget {
                budget,
                automata: unfinished,
            }),
            None => Some(Notice::GroupsOneByOne {
                budget,
                states: sizes.iter().fold(Count::new(1), |count, size| {
                    count.times(Count::new(size.states))
                }),
                groups: sizes.len(),
                error_states: sizes.iter().map(|size| size.marked).sum(),
            }),
        });
    }

    fn execution(&mut self, document: &Document, options: &Options, progress: &dyn Fn(usize)) {
        let budget = Budget::new(options.max_states, document.size(), progress);
        let mut execution = Execution {
            verdict: Verdict::Unknown,
            capacity: document.capacity(options.capacity),
            run: Vec::new(),
        };
        match document.network(options.capacity, &budget) {
            Err(NotRunnable::Unsuited(reason)) => return self.notices.push(Notice::NotRun(reason)),
            Err(NotRunnable::OverBudget) => {}
            Ok(network) => {
                let outcome = execution::search(&network, Strategy::Stubborn, &budget);
                execution.verdict = outcome.verdict;
                if let Some(steps) = &outcome.run {
                    let ending = if outcome.verdict == Verdict::Blocked {
                        Ending::Blocked
                    } else {
                        Ending::Unsafe
                    };
                    execution.run = steps
                        .iter()
                        .map(|&step| stuck::run_step(&network, step))
                        .collect();
                    let run = stuck::diagnose(document, &Run::replay(&network, steps), ending);
                    self.findings.push(Found::new(Problem::Stuck(run)));
                    self.notices
                        .extend((!outcome.exhaustive).then_some(Notice::RunMayNotBeShortest));
                }
                self.counterexample = outcome.run;
            }
        }
        self.over_budget = execution.verdict == Verdict::Unknown;
        self.notices
            .extend(self.over_budget.then_some(Notice::RunsOverBudget {
                budget: budget.max_states,
            }));
        self.execution = Some(execution);
    }
}

fn named_size(automaton: &Automaton) -> (String, AutomatonSize) {
    (
        automaton.name.clone(),
        AutomatonSize {
            states: automaton.states(),
            transitions: automaton.transitions().len(),
        },
    )
}
