//! What the page's state machines ask of the browser.

use super::protocol::Request;
use std::rc::Rc;

/// Each timer runs at most once at a time: starting it again starts it afresh.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Timer {
    /// How long stale work may go on. Most is done by then, which is cheaper than a new worker.
    Patience,
    /// The pause in typing after which the address catches up with the text.
    Address,
    /// Before another try at an address that was refused. Safari allows 100 writes in 10 seconds.
    Retry,
    /// Between two moves of a random run.
    Play,
    /// How long a toast stays.
    Toast,
}

impl Timer {
    /// How long it runs.
    pub fn milliseconds(self) -> u32 {
        match self {
            Timer::Patience => 80,
            Timer::Address => 400,
            Timer::Retry => 1_000,
            Timer::Play => 650,
            Timer::Toast => 5_000,
        }
    }
}

/// A request with its texts.
#[derive(Clone, Debug)]
pub struct Job {
    pub request: Request,
    pub text: Rc<str>,
    /// What to draw if `text` does not parse, where that is another text.
    pub last_good: Option<Rc<str>>,
}

/// An entry of the history: a link, and beside it the id of the user's own document, whose stored text wins.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Address {
    pub fragment: String,
    pub document: Option<String>,
    /// The mark of the session of a log that its run replays. No link has it, as no link has the log.
    pub replayed: Option<u32>,
}

/// One thing for the browser to do.
#[derive(Clone, Debug)]
pub enum Effect {
    /// Gives the worker a job, starting one if there is none.
    Post(Box<Job>),
    /// Ends the worker, whatever it is doing.
    EndWorker,
    Start(Timer),
    Cancel(Timer),
    PushAddress(Address),
    ReplaceAddress(Address),
    /// Notes a document in the current entry of the history, and leaves its link alone.
    RememberDocument(String),
    /// Asks the browser not to erase what is stored.
    Persist,
    /// Puts the link with this fragment on the clipboard.
    CopyLink(String),
    Download {
        name: String,
        mime: &'static str,
        text: String,
    },
    DownloadPng {
        name: String,
        svg: String,
    },
}
