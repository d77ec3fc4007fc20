//! The stages together.

mod candour;
mod cases;
mod scale;
