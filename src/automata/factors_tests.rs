//! The product of threads as factors against the product of the multiplied projections.

use super::{Automaton, Dialect, Product, Projector, System, interleaved_size};
use crate::testing::generate::{G, for_all, generated};
use crate::testing::{Tally, budget, term};

#[test]
fn threads_as_factors_have_the_product_of_the_multiplied_projections() {
    let tally = Tally::default();
    let threads = generated(|generator| {
        generator.loops = true;
        let second = generator.pick(&[['A', 'D', 'E'], ['A', 'D', 'E'], ['A', 'C', 'D']]);
        let thread = |cast: [char; 3]| {
            let (size, is_careful) = (1 + generator.below(4), generator.below(2) == 0);
            generator.term(size, &cast, is_careful)
        };
        G::Par([['A', 'B', 'C'], second].map(thread).into())
    });
    for_all(1000, threads, |generated| {
        let term = term(&generated.to_string());
        let (projector, budget) = (Projector::new(&term), budget());
        let (mut all_factors, mut projections) = (Vec::new(), Vec::new());
        for member in term.participants(term.root()) {
            let factors = projector.factors(term.root(), member, &budget).unwrap();
            let projection = projector.refined(term.root(), member, &budget).unwrap();
            let size = interleaved_size(&factors, usize::MAX).unwrap();
            assert_eq!(
                (size.states, size.transitions),
                (projection.states(), projection.transitions().len())
            );
            all_factors.extend(factors);
            projections.push(projection);
        }
        let is_split = all_factors.len() > projections.len();
        let size = |automata: Vec<Automaton>| {
            let system = System::new(automata, &term.names, Dialect::Group);
            Product::explore(system, &term.names, &budget).size()
        };
        let expected = size(projections);
        assert_eq!(size(all_factors), expected);
        tally.count("with an error state", is_split && expected.marked > 0);
        tally.count("with none", is_split && expected.marked == 0);
    });
    tally.expect(20, &["with an error state", "with none"]);
}
