//! The stages together.

mod candour;
mod cases;
mod causes;
mod fixes;
mod lints;
mod scale;
