//! What ships with the workbench. Its names are used in links, so none may be renamed or removed.

mod examples;
mod worksheets;

#[cfg(test)]
pub use examples::examples;
pub use examples::{EXAMPLES, Example};
pub use worksheets::{LESSONS, Shipped, TEMPLATE, WORKSHEETS};
