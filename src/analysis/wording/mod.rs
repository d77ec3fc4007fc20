//! The one place where findings, notices and verdicts become English. Backquotes set off source text.

mod advice;
mod describe;
mod explanation;
mod faults;
mod headline;
mod notices;
mod places;
mod races;
pub mod states;
mod stuck;
mod unrealised;
mod untold;

pub use describe::Wording;
pub use explanation::{Explanation, evidence_text};
pub use faults::role_word;
pub use headline::Headline;
#[cfg(feature = "web")]
pub use headline::{Mood, Row};
