//! All that can happen to the page.

use super::effect::{Address, Timer};
use super::library::Action;
use super::protocol::Answer;
use crate::analysis::fixes::Fix;
use crate::catalogue::Shipped;
use crate::views::export::{Format, Order};
use crate::views::{Change, Mode};
use crate::worksheet::marking::HandedIn;
use std::rc::Rc;

/// What is picked in the export dialog.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pick {
    pub order: Order,
    /// Whether the SVG that is ordered is to become a PNG.
    pub is_png: bool,
}

impl From<Format> for Pick {
    fn from(format: Format) -> Pick {
        Pick {
            order: format.into(),
            is_png: false,
        }
    }
}

/// The most bytes of a log that the page reads.
pub const LARGEST_LOG: usize = 50 << 20;

/// A file that was picked or dropped.
#[derive(Clone, Debug)]
pub struct Picked {
    pub name: String,
    /// Or why they cannot be had.
    pub bytes: Result<Vec<u8>, String>,
}

/// What a phone shows. A wider screen shows both.
#[derive(Clone, Copy, Debug, Default, PartialEq, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub enum Pane {
    Text,
    #[default]
    Diagram,
}

/// What can be open over the page.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dialog {
    /// With the mode that the link is to open in.
    Share(Mode),
    Export(Pick),
    /// The link alone, as a QR code that a room can scan.
    QrCode(Mode),
    /// This and the next three are the tabs of **Open**.
    Examples,
    Worksheets,
    Documents,
    Compare,
    Syntax,
    Student,
    HandIn,
    Marks,
    Log,
}

/// What can be done with a worksheet.
#[derive(Clone, Debug)]
pub enum SheetAction {
    Open(Shipped),
    New,
    /// Read the one that is being written, as a student would.
    Try,
    Edit,
    /// Leave it, and keep its figure open.
    Close,
    /// Go to this stop.
    Turn(usize),
    /// Open the work of the student with this name.
    Name(String),
    /// The same, where the student is the same and only the name was wrong.
    CorrectName(String),
    /// In practice, open the problem with this number of the open task.
    Round(u32),
    SaveAnswers,
    /// Mark these too.
    Receive(Vec<HandedIn>),
    /// Take this row out of the marks, or all of them.
    Discard(Option<usize>),
    /// Put back the rows that were last taken out.
    UndoDiscard,
    SaveMarks,
    /// Open the answer in this row of the marks to the task with this number.
    Inspect(usize, usize),
}

/// What can be done with a log.
#[derive(Clone, Debug)]
pub enum LogAction {
    /// Hold this text against the open one.
    Paste(Rc<str>),
    PutAway,
    /// Replay the session at this place in the list.
    Session(usize),
    /// Replay the chosen one again.
    Replay,
    Order(crate::conform::Order),
    /// It is the log of this participant, or of everyone.
    Participant(Option<String>),
    /// These words say where its fields stand.
    Fields(String),
    /// It is no log after all.
    OpenAsProtocol,
    /// The file that was just opened is a log after all, of what was open before.
    CheckInstead,
}

/// From the user, the browser or the worker.
#[derive(Clone, Debug)]
pub enum Message {
    /// The text is now this.
    Edit(Rc<str>),
    /// The same, where most of it was pasted or dropped at once.
    Paste(Rc<str>),
    /// The cursor has moved to this byte of the text.
    Cursor(usize),
    Format,
    Fix(Fix),
    /// Make the edit that asks for the merged projections, and let it count.
    Merge(Fix),
    Change(Change),
    /// The item of the diagram with this key was chosen, or the space beside them.
    Select(Option<String>),
    Play(bool),
    ToggleTables,
    /// The room for the main diagram has this width and height, or else is not to be laid out for.
    Resized(Option<[u16; 2]>),
    /// Put the answer to the open task aside, and begin again.
    StartOver,
    /// Exchange the answer to the open task for the one that was put aside.
    BringBack,

    /// The page has loaded at this address, or Back has led to it.
    Follow(Address),
    OpenExample(String),
    Sheet(SheetAction),
    Log(LogAction),
    OpenDocument(String),
    NewDocument,
    OpenFiles(Vec<Picked>),
    /// These were picked as backups, and are not to be opened as anything else.
    Restore(Vec<Picked>),
    /// Download every document in one file.
    BackUp,
    /// Whether the browser has promised to keep what is stored.
    Persisted(bool),
    Library(Action),
    Download,
    /// Copy the link, and show the ways to share it.
    Share,
    /// Whether the browser is laying the page out for paper.
    Printing(bool),
    /// Download what the export dialog shows.
    SaveExport,
    /// Open an export in the editor.
    Convert(Format),

    /// Check again with this budget of states.
    Budget(usize),
    /// With the generation of its request.
    Answer(u32, Answer),
    WorkerDied,
    /// The browser would not write to its history.
    AddressRefused,
    Elapsed(Timer),

    Dialog(Option<Dialog>),
    Alert(Option<String>),
    Toast(String),
    Pane(Pane),
    ToggleMenu,
    CloseWelcome,
}
