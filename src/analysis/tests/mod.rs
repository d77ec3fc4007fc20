//! The stages together.

mod cases;
mod scale;
