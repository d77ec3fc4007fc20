//! Scribble's global protocols, in the dialects of scribble-java and nuScr.

mod expand;
mod module;
mod parser;

pub use expand::tree;
pub use module::Module;
pub use parser::{COMMENTS, KEYWORDS, is_scribble, parse};
