//! All that can happen to the page.

use super::effect::{Address, Timer};
use super::library::Action;
use super::protocol::{Answer, Delivery};
use crate::analysis::fixes::Fix;
use crate::views::{Change, Mode};
use std::rc::Rc;

/// What can be open over the page.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dialog {
    /// With the mode that the link is to open in.
    Share(Mode),
    Export,
    Documents,
    Syntax,
}

/// From the user, the browser or the worker.
#[derive(Clone, Debug)]
pub enum Message {
    /// The text is now this.
    Edit(Rc<str>),
    Format,
    Fix(Fix),
    Change(Change),
    /// The item of the diagram with this key was chosen, or the space beside them.
    Select(Option<String>),
    Play(bool),
    ToggleTables,

    /// The page has loaded at this address, or Back has led to it.
    Follow(Address),
    OpenExample(String),
    OpenLesson(usize),
    CloseLesson,
    OpenDocument(String),
    NewDocument,
    /// A file's name, with its text or why it has none.
    OpenFile(String, Result<String, String>),
    Library(Action),
    Download,
    Export(Delivery),

    /// Check again with this budget of states.
    Budget(usize),
    /// With the generation of its request.
    Answer(u32, Answer),
    WorkerDied,
    Elapsed(Timer),

    Dialog(Option<Dialog>),
    Alert(Option<String>),
    Toast(String),
}
