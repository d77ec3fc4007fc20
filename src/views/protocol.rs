//! The messages between the page and its worker. The texts travel beside a request, to spare them JSON.

use crate::analysis::Stage;
use crate::formats::link::State;
use crate::syntax::Span;
use crate::views::Frame;
use crate::views::export::Format;
use crate::views::summary::Summary;
use serde::{Deserialize, Serialize};

/// What is done with an export once it is made.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Delivery {
    File(Format),
    Png,
    /// Open the projections in the editor.
    Editor,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Request {
    /// Counts changes to the text and the options. An answer to an earlier one is stale.
    pub generation: u32,
    pub state: State,
    pub max_states: usize,
    pub wants_verdict: bool,
    pub export: Option<Delivery>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Invalid {
    pub span: Span,
    pub line: usize,
    pub column: usize,
    pub message: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Drawing {
    pub frame: Frame,
    /// The SVG with its width and height.
    pub main: Option<(String, u32, u32)>,
    pub side: Option<String>,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Answer {
    Invalid(Invalid),
    /// The flag is false for the well-formedness verdict that goes ahead of a long analysis.
    Verdict(Box<Summary>, bool),
    Progress(Stage, usize),
    Drawing(Box<Drawing>),
    Export(Delivery, Result<String, String>),
    Done,
}
