//! Where the Mermaid of a document is: in its fences, in the tags of its site generator, or nowhere that is read.

mod diagrams;
mod embedded;
mod front_matter;
mod numbering;
mod structure;

pub use diagrams::{Diagram, Diagrams};
pub use front_matter::FrontMatter;
pub use numbering::{Fence, lines};
