//! The core, tested natively. `GIA_TEST_SCALE=100` makes every random test run a hundred times as many cases.

mod automata;
mod cases;
mod execution;
mod formats;
mod generate;
mod naive;
mod robustness;
mod scale;
mod syntax;
mod theorem;
mod views;
#[path = "../../benches/workloads.rs"]
mod workloads;

use gia::internal::search::Budget;
use gia::{Options, Report};

fn check(source: &str) -> Report {
    gia::check(source, &Options::default()).unwrap_or_else(|error| panic!("{source}: {error}"))
}

fn budget() -> Budget<'static> {
    Budget::quiet(1_000_000, 0)
}
