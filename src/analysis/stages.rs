//! The paper's stages, well-formedness and the product, each under its own budget.

use super::races::Races;
use super::{
    Analysis, AutomatonSize, Document, EvidenceKind, Found, Listing, Notice, Options, Problem,
    ProductSize, Source, Stage,
};
use crate::automata::{Automaton, Product, Projector, Size, System, Theorem, interleaved_size};
use crate::base::count::Count;
use crate::choreography::Participant;
use crate::search::{Budget, OverBudget};

impl Options {
    /// Whether a stage is to run.
    pub(super) fn wants(&self, stage: Stage) -> bool {
        self.only.is_none_or(|only| only == stage)
    }
}

/// The product of one independent group, and the size of each of its members' automata.
type GroupProduct = (Product, Vec<(String, AutomatonSize)>);

impl Analysis {
    /// The stages that [`Analysis::finish`] follows. `progress` hears of the stage at work and how many states it has seen.
    pub fn begin(
        document: &Document,
        options: &Options,
        progress: &dyn Fn(Stage, usize),
    ) -> Analysis {
        let mut analysis = Analysis::default();
        analysis.well_formedness(document);
        if options.wants(Stage::Product) {
            analysis.product(document, options.max_states, &|states| {
                progress(Stage::Product, states)
            });
        }
        analysis
    }

    fn well_formedness(&mut self, document: &Document) {
        match &document.source {
            Source::Choreography(term, form) => {
                self.well_formed = (!term.is_recursive()).then(|| form.holds());
                if !document.is_merged() {
                    self.add(
                        form.faults
                            .iter()
                            .cloned()
                            .map(Problem::IllFormed)
                            .map(Found::new),
                    );
                }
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
                if !term.is_recursive() {
                    self.theorem(&projector, &budget());
                }
                // Small groups go first, so that a large one cannot use up their budget.
                let mut groups = projector.groups(term.root());
                groups.sort_by_key(Vec::len);
                let budget = budget();
                self.groups(
                    document,
                    groups
                        .iter()
                        .map(|group| projected_product(document, &projector, group, &budget)),
                    &budget,
                );
            }
            Source::Automata(file) if file.clashes.is_empty() => {
                let budget = budget();
                let whole = product_of(document, file.automata.clone(), &budget);
                self.groups(document, std::iter::once(Ok(whole)), &budget);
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
            found.add_evidence(
                EvidenceKind::ErrorState,
                evidence.errors,
                evidence.is_partial,
            );
            found.add_evidence(
                EvidenceKind::ParallelErrorState,
                evidence.parallel,
                evidence.is_partial,
            );
            found.add_evidence(
                EvidenceKind::BranchingErrorState,
                evidence.branching,
                evidence.is_partial,
            );
        }
        if theorem.cut_short {
            self.over_budget = theorem.verdict().is_none();
            self.notices.push(Notice::TheoremCutShort);
        }
    }

    /// The product of independent groups is their interleaving, so each is explored alone and the sizes multiplied.
    /// An error state is one for some pair of automata that share an action, and such a pair lies within one group.
    fn groups(
        &mut self,
        document: &Document,
        groups: impl Iterator<Item = Result<GroupProduct, OverBudget>>,
        budget: &Budget,
    ) {
        let mut projections = Vec::new();
        let mut projected = true;
        let mut sizes = Vec::new();
        let mut unfinished = Vec::new();
        let mut races = Races::new(document, budget.max_states);
        for group in groups {
            let Ok((product, members)) = group else {
                projected = false;
                continue;
            };
            if self.well_formed != Some(false) && document.error_states_are_findings() {
                races.trace(&product);
            }
            sizes.push(product.size());
            if !product.space.is_complete() {
                unfinished.extend(members.iter().map(|(name, _)| name.clone()));
            }
            projections.extend(members);
        }
        races.found.sort_by_key(|race| race.problem.span(document));
        self.add(races.found.into_iter());
        self.notices
            .extend((races.untraced > 0).then_some(Notice::Untraced(races.untraced)));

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
}

fn product_of(document: &Document, automata: Vec<Automaton>, budget: &Budget) -> GroupProduct {
    let members = automata.iter().map(named_size).collect();
    (
        Product::explore(
            System::new(automata, document.names(), document.dialect()),
            document.names(),
            budget,
        ),
        members,
    )
}

/// Threads become factors of their own where they can. If that product has an error state, it is built again with
/// one automaton for each participant, so that the state has the name that the user sees.
fn projected_product(
    document: &Document,
    projector: &Projector,
    group: &[Participant],
    budget: &Budget,
) -> Result<GroupProduct, OverBudget> {
    if !document.is_merged() {
        let factors: Vec<Vec<Automaton>> = group
            .iter()
            .map(|&member| projector.factors(projector.term.root(), member, budget))
            .collect::<Result<_, _>>()?;
        let member = |own: &Vec<Automaton>| {
            let size = interleaved_size(own, usize::MAX).ok_or(OverBudget)?;
            Ok((
                own[0].name.clone(),
                AutomatonSize {
                    states: size.states,
                    transitions: size.transitions,
                },
            ))
        };
        let members: Vec<_> = factors.iter().map(member).collect::<Result<_, _>>()?;
        let (product, _) = product_of(document, factors.into_iter().flatten().collect(), budget);
        if product.errors.is_empty() || product.system.automata.len() == group.len() {
            return Ok((product, members));
        }
    }
    Ok(product_of(
        document,
        document.project(projector, group, budget)?,
        budget,
    ))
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
