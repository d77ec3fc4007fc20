//! Step 5: the product, of the whole or of a part, with its error states.

mod notes;
mod scope;
mod window;

use super::graphs::{self, is_readable, local_key};
use super::{Context, Frame, Key, Picture};
use crate::analysis::EvidenceKind;
use crate::automata::{Mark, Marks, Move, Product};
use crate::diagram::{self, Arc, Caption, Emphasis, Graph, Node, Scene};
use crate::formats::link::Mode;
use crate::prose::counted;
use crate::sorting::Sort;
use crate::syntax::NodeId;
use scope::Scope;

/// The local automata are drawn beside the product only while they are few and small.
const MOST_LOCALS: usize = 6;
const MOST_LOCAL_STATES: usize = 30;

pub(super) struct Explored {
    /// The sub-choreography, the automata among its own, and whether they have their τ.
    of: (Option<NodeId>, Vec<usize>, bool),
    product: Product,
    marks: Marks,
}

impl Explored {
    fn key(&self, state: u32) -> String {
        let locals: Vec<String> = self.product.locals(state).iter().map(u32::to_string).collect();
        if locals.is_empty() { "0".to_owned() } else { locals.join(".") }
    }

    fn find(&self, key: &str) -> Option<u32> {
        let locals: Vec<u32> = key.split('.').map(|local| local.parse().ok()).collect::<Option<_>>()?;
        self.product.find(&locals).or((key == self.key(0)).then_some(0))
    }

    fn kinds(&self, state: u32) -> Vec<EvidenceKind> {
        let is_error = self.product.errors.binary_search_by_key(&state, |error| error.0).is_ok();
        let mark = self.marks.at(state).map(|mark| match mark {
            Mark::Parallel(_) => EvidenceKind::ParallelErrorState,
            Mark::Branching(..) => EvidenceKind::BranchingErrorState,
        });
        is_error.then_some(EvidenceKind::ErrorState).into_iter().chain(mark).collect()
    }

    /// The states with any mark, nearest first.
    fn marked(&self) -> Vec<u32> {
        let mut marked: Vec<u32> = self
            .product
            .errors
            .iter()
            .map(|error| error.0)
            .chain(self.marks.states.iter().map(|mark| mark.0))
            .collect();
        marked.order_by(|&item| item);
        marked.dedup();
        marked
    }
}

/// The part of a product that is drawn. `states` and `moves` match the graph's nodes and arcs.
struct Drawn {
    graph: Graph,
    states: Vec<u32>,
    /// `None` for an arc that stands for a stretch of a path.
    moves: Vec<Option<Move>>,
}

impl Drawn {
    fn light(&mut self, path: &[(u32, Move, u32)], end: u32) {
        let on_path: rustc_hash::FxHashMap<u32, (u32, Move)> =
            path.iter().map(|&(from, step, to)| (to, (from, step))).collect();
        for (arc, step) in self.graph.arcs.iter_mut().zip(&self.moves) {
            let taken = on_path.get(&self.states[arc.to]);
            if taken
                .is_some_and(|&(from, taken)| step.is_none_or(|step| (from, taken) == (self.states[arc.from], step)))
            {
                arc.emphasis = Emphasis::Lit;
            }
        }
        for (node, state) in self.graph.nodes.iter_mut().zip(&self.states) {
            if *state == end {
                node.emphasis = Emphasis::Selected;
            } else if *state == 0 || on_path.contains_key(state) {
                node.emphasis = Emphasis::Lit;
            }
        }
    }
}

pub(super) fn picture(context: &Context) -> Picture {
    let scope = match Scope::of(context) {
        Ok(scope) => scope,
        Err(why) => return Picture::nothing(why),
    };
    let mut cache = context.session.product.borrow_mut();
    if cache.as_ref().is_none_or(|explored| explored.of != (scope.node, scope.positions.clone(), scope.with_tau)) {
        *cache = None;
        *cache = scope.explore(context, &context.budget());
    }
    let Some(explored) = cache.as_ref() else {
        let limit = counted(context.session.max_states, "state");
        let mut picture =
            Picture::over_budget(format!("A projection is past the budget of {limit}, so this product was not built."));
        picture.frame.toolbars = scope.toolbars;
        return picture;
    };
    let (state, product, secret) = (context.state, &explored.product, context.state.is_secret());
    let marked = if secret { Vec::new() } else { explored.marked() };
    let selected = state
        .selection
        .as_ref()
        .and_then(|key| explored.find(key))
        .or_else(|| scope.witness(explored))
        .filter(|_| !secret);
    let partial = !window::is_whole(product);
    let expanded: Vec<u32> = state.expanded.iter().filter_map(|key| explored.find(key)).collect();
    let mut drawn = draw(context, explored, &scope, window::choose(product, &marked, selected, &expanded));

    let stepper = context.stepper(if partial { 0 } else { drawn.states.len() + marked.len() });
    let (focus, note) = match (stepper.at, selected) {
        (Some(step), _) if step < drawn.states.len() => {
            let arrival = grow(&mut drawn, product, step);
            (Some((step as u32, arrival)), Some(notes::growth(context, explored, step as u32, arrival)))
        }
        (Some(step), _) => {
            let (current, later) = (marked[step - drawn.states.len()], &marked[step + 1 - drawn.states.len()..]);
            later.iter().for_each(|&later| drawn.graph.nodes[later as usize].marks_withheld = true);
            (Some((current, None)), Some(notes::state(context, explored, current)))
        }
        (None, Some(selected)) => (Some((selected, None)), Some(notes::state(context, explored, selected))),
        (None, None) => (
            None,
            (state.mode == Mode::Exercise && !secret && scope.is_whole)
                .then(|| notes::feedback(context, explored, &marked)),
        ),
    };
    if let Some((focus, _)) = focus.filter(|_| stepper.at.is_none_or(|step| step >= drawn.states.len())) {
        drawn.light(&product.path(focus), focus);
    }

    let graphs = vec![drawn.graph];
    let marks: &[Key] = match context.document.term() {
        _ if secret => &[Key::Picked],
        Some(_) if state.mode == Mode::Exercise => &[Key::Picked, Key::Error, Key::Parallel, Key::Branching],
        Some(_) => &[Key::Error, Key::Parallel, Key::Branching],
        None => &[Key::Error],
    };
    let (caption, legend) =
        (notes::caption(context, explored, &scope, partial), [marks, &graphs::keys(&graphs)].concat());
    let side = locals(context, product, focus, !scope.with_tau);
    let frame = Frame { caption, toolbars: scope.toolbars, note, legend, stepper, partial, ..Frame::default() };
    Picture { scene: Some(diagram::automaton::draw(&graphs[0], "state")), side, graphs, abridged: partial, frame }
}

fn draw(context: &Context, explored: &Explored, scope: &Scope, window: window::Window) -> Drawn {
    let (product, system) = (&explored.product, &explored.product.system);
    let (secret, picked) = (context.state.is_secret(), |key: &String| context.state.picked.contains(key));
    let node = |(&state, &more): (&u32, &usize)| {
        let key = explored.key(state);
        let locals = system
            .automata
            .iter()
            .zip(product.locals(state))
            .take(MOST_LOCALS)
            .map(|(automaton, local)| local_key(automaton, local));
        Node {
            marks: if secret { Vec::new() } else { explored.kinds(state) },
            current: context.state.mode == Mode::Exercise && scope.is_whole && picked(&key),
            key,
            more,
            locals: locals.collect(),
            ..Node::named(context.notation.product_state(product, state))
        }
    };
    let arc = |&(from, step, to): &(usize, Result<Move, usize>, usize)| match step {
        Ok(step) => {
            let sources = context.spans(step.locals().flat_map(|local| system.sources(local)));
            Arc {
                from,
                to,
                label: context.notation.action(step.action),
                ink: context.ink(step.action),
                sources,
                ..Arc::default()
            }
        }
        Err(length) => Arc { from, to, label: counted(length, "step"), ink: diagram::Ink::Muted, ..Arc::default() },
    };
    let factors: Vec<String> = system.automata.iter().map(|automaton| automaton.name.clone()).collect();
    let graph = Graph {
        title: format!(
            "Product of {}",
            if factors.is_empty() { "no automata".to_owned() } else { crate::prose::list(&factors, "and") }
        ),
        caption: Caption { factors, barred: !scope.with_tau },
        nodes: window.states.iter().zip(&window.more).map(node).collect(),
        arcs: window.links.iter().map(arc).collect(),
        ports: context.ports(system.interface(context.notation.names)),
        is_automaton: true,
    };
    Drawn { graph, moves: window.links.iter().map(|link| link.1.ok()).collect(), states: window.states }
}

/// Shows the states up to `last` in the order of the search, without marks. Returns the move that found `last`.
fn grow(drawn: &mut Drawn, product: &Product, last: usize) -> Option<Move> {
    let emphasis =
        |index: usize| [Emphasis::Normal, Emphasis::Lit, Emphasis::Hidden][(index.cmp(&last) as isize + 1) as usize];
    for (index, node) in drawn.graph.nodes.iter_mut().enumerate() {
        (node.emphasis, node.marks_withheld) = (emphasis(index), true);
    }
    drawn.graph.arcs.iter_mut().for_each(|arc| arc.emphasis = emphasis(arc.from.max(arc.to)));
    product.path(last as u32).last().map(|&(_, step, _)| step)
}

/// The automata of the product, with the local states of `focus` and the local moves behind its arrival lit.
fn locals(context: &Context, product: &Product, focus: Option<(u32, Option<Move>)>, barred: bool) -> Option<Scene> {
    let automata = &product.system.automata;
    let small = automata.iter().all(|automaton| is_readable(automaton) && automaton.states() <= MOST_LOCAL_STATES);
    let panel = |(index, automaton)| {
        let mut graph = Graph { ports: Vec::new(), ..context.graph(automaton, barred) };
        if let Some((state, arrival)) = focus {
            graph.nodes[product.local(state, index) as usize].current = true;
            for local in arrival.into_iter().flat_map(Move::locals).filter(|local| local.automaton == index) {
                graph.arcs[local.transition].emphasis = Emphasis::Lit;
            }
        }
        diagram::automaton::draw(&graph, "local")
    };
    (small && (2..=MOST_LOCALS).contains(&automata.len()))
        .then(|| Scene::tiled(automata.iter().enumerate().map(panel).collect(), 0.8))
}
