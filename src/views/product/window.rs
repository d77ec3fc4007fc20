//! Which states of a product to draw: all of a small one; of a large one, the paths to its errors and the
//! neighbourhoods of the states that the user has opened.

use crate::automata::{Move, Product};
use crate::search::GlobalId;
use crate::views::graphs::{MOST_STATES, MOST_TRANSITIONS};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// To how many marked states of a large product a path is drawn.
pub const MOST_PATHS: usize = 12;
/// Of a longer path only this many last steps are drawn.
const PATH_TAIL: usize = 8;
/// How many states are drawn round the initial one when there is nothing else to show.
const OPENING: usize = 14;
const MOST_NEIGHBOURS: usize = 24;

/// What an arrow stands for.
#[derive(Clone, Copy)]
pub enum Hop {
    Move(Move),
    /// This many steps that are left out.
    Skipped(usize),
}

/// An arrow between two positions in [`Window::states`].
pub struct Link {
    pub from: usize,
    pub hop: Hop,
    pub to: usize,
}

/// The part of a product that is drawn.
pub struct Window {
    pub states: Vec<GlobalId>,
    pub links: Vec<Link>,
    /// For each state, how many of its transitions are not drawn.
    pub more: Vec<usize>,
}

/// Whether a product is drawn whole.
pub fn is_whole(product: &Product) -> bool {
    product.space.is_complete()
        && product.space.count() <= MOST_STATES
        && product.transitions <= MOST_TRANSITIONS
}

/// The states and arrows to draw.
pub fn choose(
    product: &Product,
    marked: &[GlobalId],
    selected: Option<GlobalId>,
    expanded: &[GlobalId],
) -> Window {
    let mut states: IndexSet<GlobalId, FxBuildHasher> = [GlobalId::INITIAL].into_iter().collect();
    let mut links = Vec::new();
    if is_whole(product) {
        states.extend(product.space.ids().iter());
    } else {
        let opened = || selected.iter().chain(expanded.iter().rev());
        for &end in opened().chain(marked.iter().take(MOST_PATHS)) {
            let path = product.space.path(end);
            let start = path.len().saturating_sub(PATH_TAIL + 1);
            if start > 1 && !states.contains(&path[start]) {
                links.push(Link {
                    from: 0,
                    hop: Hop::Skipped(start),
                    to: states.len(),
                });
            }
            states.extend(&path[if start > 1 { start } else { 0 }..]);
        }
        for &state in opened() {
            let room = MOST_STATES
                .saturating_sub(states.len())
                .min(MOST_NEIGHBOURS);
            states.extend(
                product
                    .successors(state)
                    .into_iter()
                    .map(|(_, to)| to)
                    .take(room),
            );
        }
        if marked.is_empty() {
            states.extend(product.space.ids().iter().take(OPENING));
        }
    }
    let mut more = Vec::new();
    for (from, &state) in states.iter().enumerate() {
        let successors = product.successors(state);
        let before = links.len();
        let inside = successors.iter().filter_map(|&(step, to)| {
            Some(Link {
                from,
                hop: Hop::Move(step),
                to: states.get_index_of(&to)?,
            })
        });
        links.extend(inside.take(if is_whole(product) {
            MOST_TRANSITIONS
        } else {
            MOST_NEIGHBOURS
        }));
        more.push(successors.len() - (links.len() - before));
    }
    Window {
        states: states.into_iter().collect(),
        links,
        more,
    }
}
