//! The messages between the page and its worker. They are JSON, but the texts are sent beside a request, as they can be long.

use crate::analysis::Stage;
use crate::diagram::shaping::Pane;
use crate::views::comparison::Report;
use crate::views::export::{Exported, Format, Order};
pub use crate::views::log::Log;
use crate::views::log::LogReport;
use crate::views::parts::Part;
use crate::views::sizes::Dial;
use crate::views::summary::{Located, Slips, Summary};
use crate::views::tasks::Marked;
use crate::views::{Frame, State};
use crate::worksheet::handout::Still;
use crate::worksheet::marking::{HandedIn, Marks};
use serde::{Deserialize, Serialize};
use std::rc::Rc;

/// The budget of states that follows typing.
pub const USUAL_STATES: usize = 200_000;

/// What is done with an export once it is made.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Delivery {
    /// Show it in the export dialog.
    Preview(Order),
    /// Open it in the editor.
    Editor(Format),
}

/// What the page asks of its worker.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Request {
    /// Counts changes to the text and the options. An answer to an earlier one is stale.
    pub generation: u32,
    pub state: State,
    pub max_states: usize,
    pub wants_verdict: bool,
    pub export: Option<Delivery>,
    pub errand: Option<Errand>,
    pub log: Option<Log>,
    /// It is no part of the state, as links and history must not hold it.
    pub pane: Option<Pane>,
}

/// Work on a whole worksheet, which is done after all else: drawing its figures, and marking what was handed in.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Errand {
    pub worksheet: Rc<str>,
    /// For each figure, the name that its problem is generated from.
    pub seeds: Vec<String>,
    pub files: Option<Rc<[HandedIn]>>,
}

/// One scene as SVG.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Panel {
    pub name: String,
    /// Written by `formats::svg`, which escapes every piece of text in it.
    pub svg: String,
    pub width: f32,
    pub height: f32,
}

/// A picture, ready for the page.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Drawing {
    pub frame: Frame,
    pub main: Option<Panel>,
    /// The main panel in outline.
    pub overview: String,
    /// The names of a sequence diagram alone, to keep in view while it scrolls.
    pub heads: String,
    pub side: Vec<Panel>,
}

/// What the worker sends back for a request, [`Answer::Done`] last.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Answer {
    /// The diagrams or protocols of the text, if it has several.
    Parts(Vec<Part>),
    /// The families whose size can be picked, each with the size that the other answers are about.
    Sizes(Vec<Dial>),
    Invalid(Slips),
    /// One that is not final goes ahead of a long analysis, or of the search for fixes.
    Verdict {
        summary: Box<Summary>,
        is_final: bool,
    },
    Progress(Stage, usize),
    Drawing(Box<Drawing>),
    Export(Delivery, Result<Exported, String>),
    /// Of the answer to the open task.
    Marked(Marked),
    /// With the participants of the protocol, if it parses.
    Log(Option<Vec<String>>, Result<LogReport, String>),
    /// Of the text and the version in the state.
    Comparison(Box<Report<Panel>>),
    /// Of the worksheet of the errand.
    SheetErrors(Vec<Located>),
    Errand(Vec<Still>, Option<Marks>),
    Done,
}
