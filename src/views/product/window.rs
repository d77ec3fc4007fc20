//! Which states of a product to draw: all of a small one; of a large one, the paths to its errors and the
//! neighbourhoods of the states that the user has opened.

use crate::automata::{Move, Product};
use crate::views::graphs::{MOST_STATES, MOST_TRANSITIONS};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

pub const MOST_PATHS: usize = 12;
/// Of a longer path only this many last steps are drawn.
const PATH_TAIL: usize = 8;
/// How many states are drawn round the initial one when there is nothing else to show.
const OPENING: usize = 14;
const MOST_NEIGHBOURS: usize = 24;

pub struct Window {
    pub states: Vec<u32>,
    /// By position in `states`. An `Err` stands for that many steps that are left out.
    pub links: Vec<(usize, Result<Move, usize>, usize)>,
    /// For each state, how many of its transitions are not drawn.
    pub more: Vec<usize>,
}

pub fn is_whole(product: &Product) -> bool {
    product.space.complete && product.space.count() <= MOST_STATES && product.transitions <= MOST_TRANSITIONS
}

pub fn choose(product: &Product, marked: &[u32], selected: Option<u32>, expanded: &[u32]) -> Window {
    let mut states: IndexSet<u32, FxBuildHasher> = [0].into_iter().collect();
    let mut links = Vec::new();
    if is_whole(product) {
        states.extend(0..product.space.count() as u32);
    } else {
        let opened = || selected.iter().chain(expanded.iter().rev());
        for &end in opened().chain(marked.iter().take(MOST_PATHS)) {
            let path = product.space.path(end);
            let start = path.len().saturating_sub(PATH_TAIL + 1);
            if start > 1 && !states.contains(&path[start]) {
                links.push((0, Err(start), states.len()));
            }
            states.extend(&path[if start > 1 { start } else { 0 }..]);
        }
        for &state in opened() {
            let room = MOST_STATES.saturating_sub(states.len()).min(MOST_NEIGHBOURS);
            states.extend(product.successors(state).into_iter().map(|(_, to)| to).take(room));
        }
        if marked.is_empty() {
            states.extend(0..product.space.count().min(OPENING) as u32);
        }
    }
    let mut more = Vec::new();
    for (from, &state) in states.iter().enumerate() {
        let (successors, before) = (product.successors(state), links.len());
        let inside = successors.iter().filter_map(|&(step, to)| Some((from, Ok(step), states.get_index_of(&to)?)));
        links.extend(inside.take(if is_whole(product) { MOST_TRANSITIONS } else { MOST_NEIGHBOURS }));
        more.push(successors.len() - (links.len() - before));
    }
    Window { states: states.into_iter().collect(), links, more }
}
