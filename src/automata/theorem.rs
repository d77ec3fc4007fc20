//! The right-hand side of Theorem 4.8. It looks at automata alone, never at `semantics`' verdict.

use super::{Automaton, Dialect, Marks, Product, Projector, Size, System};
use crate::choreography::{Kind, NodeId};
use crate::search::{Budget, OverBudget};

/// How many states of one sub-choreography's product speak against it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Evidence {
    pub errors: usize,
    pub parallel: usize,
    pub branching: usize,
    /// Whether there are more than these, or may be.
    pub is_partial: bool,
}

/// The terms that their automata show to be faulty.
#[derive(Clone, Debug, Default)]
pub struct Theorem {
    /// In source order. None lies inside another.
    pub faults: Vec<(NodeId, Evidence)>,
    /// Whether some product was left unfinished.
    pub cut_short: bool,
}

impl Theorem {
    /// Checks each `|` and `+` on its own product, innermost first.
    pub fn check(projector: &Projector, budget: &Budget) -> Theorem {
        let term = projector.term;
        let mut theorem = Theorem::default();
        for node in term.subterms(term.root()) {
            let evidence = match term.kind(node) {
                _ if theorem
                    .faults
                    .last()
                    .is_some_and(|fault| term.contains(node, fault.0)) =>
                {
                    continue;
                }
                Kind::Parallel => parallel(projector, node, budget),
                Kind::Choice(_) => choice(projector, node, budget),
                _ => continue,
            };
            match evidence {
                Ok(evidence) if evidence.errors + evidence.parallel + evidence.branching == 0 => {
                    theorem.cut_short |= evidence.is_partial
                }
                Ok(evidence) => theorem.faults.push((node, evidence)),
                Err(OverBudget) => theorem.cut_short = true,
            }
        }
        theorem
    }

    /// `gia_well_formed`, unless the budget left it open.
    pub fn verdict(&self) -> Option<bool> {
        if self.faults.is_empty() {
            (!self.cut_short).then_some(true)
        } else {
            Some(false)
        }
    }

    /// The states that speak against one term.
    pub fn evidence(&self, node: NodeId) -> Evidence {
        self.faults
            .binary_search_by_key(&node, |fault| fault.0)
            .map_or(Evidence::default(), |index| self.faults[index].1)
    }
}

fn choice(projector: &Projector, node: NodeId, budget: &Budget) -> Result<Evidence, OverBudget> {
    let term = projector.term;
    budget.spend(term.subterms(node).len() - 1)?;
    let automata = projector.all_refined(node, &term.participants(node), budget)?;
    let product = Product::explore(
        System::new(automata, &term.names, Dialect::Group),
        &term.names,
        budget,
    );
    let marks = Marks::of(&product, term, node);
    let is_partial = !product.space.is_complete();
    Ok(Evidence {
        errors: marks.errors_after_tau.len(),
        parallel: 0,
        branching: marks.states.len(),
        is_partial,
    })
}

/// A diamond has one label, so it lies within one independent group.
fn parallel(projector: &Projector, node: NodeId, budget: &Budget) -> Result<Evidence, OverBudget> {
    let term = projector.term;
    budget.spend(term.subterms(node).len() - 1)?;
    // A diamond's two upper sides need an automaton that has a choice between equal actions.
    let factors: Vec<_> = term
        .participants(node)
        .into_iter()
        .map(|member| projector.factors(node, member, budget))
        .collect();
    if factors
        .iter()
        .flatten()
        .flatten()
        .all(Automaton::is_deterministic)
    {
        return Ok(Evidence {
            is_partial: factors.iter().any(Result::is_err),
            ..Evidence::default()
        });
    }
    let mut groups = projector.groups(node);
    groups.sort_by_key(Vec::len);
    let groups: Vec<_> = groups
        .iter()
        .map(|group| projector.all_refined(node, group, budget))
        .collect();
    let mut complete = groups.iter().all(Result::is_ok);
    let mut sizes = Vec::new();
    for automata in groups.into_iter().flatten() {
        let product = Product::explore(
            System::new(automata, &term.names, Dialect::Group),
            &term.names,
            budget,
        );
        complete &= product.space.is_complete();
        sizes.push(Size {
            marked: Marks::of(&product, term, node).states.len(),
            ..product.size()
        });
    }
    let whole = Size::of_independent(&sizes, usize::MAX).filter(|_| complete);
    let parallel = whole.map_or_else(
        || sizes.iter().map(|size| size.marked).sum(),
        |whole| whole.marked,
    );
    Ok(Evidence {
        parallel,
        is_partial: !complete || (parallel > 0 && whole.is_none()),
        ..Evidence::default()
    })
}
