//! Step 5: the product, of the whole or of a part, with its error states.

mod explored;
mod notes;
mod picture;
mod scope;
mod window;

pub(super) use explored::Explored;
pub(super) use picture::picture;
