//! Typed endpoints, written by GIA Workbench. To change them, change the protocol and export it again.
//!
//! Each participant has a module. Give its `start` a transport, from [`memory`] or [`Lines`], and follow the types.
//!
//! It needs the crates `futures`, `serde` and `serde_json`.

// A program need not play every participant, and the names are the protocol's.
#![allow(dead_code, clippy::enum_variant_names)]

use futures::io::{AsyncBufRead, AsyncRead, AsyncWrite, BufReader};
use futures::task::AtomicWaker;
use serde::de::DeserializeOwned;
use serde::ser::Serialize;
use serde_json::{Map, Value};
use std::collections::VecDeque;
use std::future::Future;
use std::pin::Pin;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll};

/// The payloads that have several fields.
pub mod payload {
    /// `Server -> Client: sold(price: int, receipt: string)`
    #[derive(Clone, Debug, Default, PartialEq)]
    pub struct Sold {
        pub price: i64,
        pub receipt: String,
    }
}

/// The endpoint of `Client`.
pub mod client {
    use super::*;

    /// Its first state.
    pub fn start<T: Transport<Message>>(transport: T) -> AwaitsOffer<T> {
        let link = Link::new(Participant::Client, transport);
        AwaitsOffer(link)
    }

    /// Line 2: `Server -> Client: offer(item: string)`
    #[must_use]
    pub struct AwaitsOffer<T>(Link<T, Message>);

    /// What [`AwaitsOffer`] has received, with the state after it.
    #[must_use]
    pub enum GotOffer<T> {
        /// Line 2: `Server -> Client: offer(item: string)`
        Offer(String, SendsBid<T>),
    }

    impl<T: Transport<Message>> AwaitsOffer<T> {
        /// Waits for the next message.
        pub async fn receive(mut self) -> Result<GotOffer<T>, Error> {
            let now = [Label::Offer];
            let later = [];
            Ok(match self.0.receive(&now, &later).await? {
                Message::Offer(payload) => {
                    let next = SendsBid(self.0);
                    GotOffer::Offer(payload, next)
                }
                other => return Err(other.label().unexpected()),
            })
        }

        /// Waits until `receive` need not. It is safe to cancel, as in `select!` or a timeout.
        pub async fn ready(&mut self) {
            let now = [Label::Offer];
            let later = [];
            _ = self.0.wait(&now, &later).await;
        }
    }

    /// Line 4: `Client -> Server: bid(amount: int)`
    #[must_use]
    pub struct SendsBid<T>(Link<T, Message>);

    impl<T: Transport<Message>> SendsBid<T> {
        /// Line 4: `Client -> Server: bid(amount: int)`
        pub async fn send_bid(mut self, payload: i64) -> Result<AwaitsTooLowOrSold<T>, Error> {
            let message = Message::Bid(payload);
            let heard = [];
            self.0.send(message, &heard).await?;
            Ok(AwaitsTooLowOrSold(self.0))
        }
    }

    /// Line 6: `Server -> Client: tooLow`
    ///
    /// Line 9: `Server -> Client: sold(price: int, receipt: string)`
    #[must_use]
    pub struct AwaitsTooLowOrSold<T>(Link<T, Message>);

    /// What [`AwaitsTooLowOrSold`] has received, with the state after it.
    #[must_use]
    pub enum GotTooLowOrSold<T> {
        /// Line 6: `Server -> Client: tooLow`
        TooLow(SendsBid<T>),
        /// Line 9: `Server -> Client: sold(price: int, receipt: string)`
        Sold(payload::Sold, Done<T>),
    }

    impl<T: Transport<Message>> AwaitsTooLowOrSold<T> {
        /// Waits for the next message.
        pub async fn receive(mut self) -> Result<GotTooLowOrSold<T>, Error> {
            let now = [Label::TooLow, Label::Sold];
            let later = [];
            Ok(match self.0.receive(&now, &later).await? {
                Message::TooLow => {
                    let next = SendsBid(self.0);
                    GotTooLowOrSold::TooLow(next)
                }
                Message::Sold(payload) => {
                    let next = Done(self.0);
                    GotTooLowOrSold::Sold(payload, next)
                }
                other => return Err(other.label().unexpected()),
            })
        }

        /// Waits until `receive` need not. It is safe to cancel, as in `select!` or a timeout.
        pub async fn ready(&mut self) {
            let now = [Label::TooLow, Label::Sold];
            let later = [];
            _ = self.0.wait(&now, &later).await;
        }
    }

    /// Nothing is left but to close.
    #[must_use]
    pub struct Done<T>(Link<T, Message>);

    impl<T: Transport<Message>> Done<T> {
        /// Ends the conversation.
        pub async fn close(mut self) {
            let watchers = [];
            self.0.finish(&watchers).await;
        }
    }
}

/// The endpoint of `Server`.
pub mod server {
    use super::*;

    /// Its first state.
    pub fn start<T: Transport<Message>>(transport: T) -> SendsOffer<T> {
        let link = Link::new(Participant::Server, transport);
        SendsOffer(link)
    }

    /// Line 2: `Server -> Client: offer(item: string)`
    #[must_use]
    pub struct SendsOffer<T>(Link<T, Message>);

    impl<T: Transport<Message>> SendsOffer<T> {
        /// Line 2: `Server -> Client: offer(item: string)`
        pub async fn send_offer(mut self, payload: String) -> Result<AwaitsBid<T>, Error> {
            let message = Message::Offer(payload);
            let heard = [];
            self.0.send(message, &heard).await?;
            Ok(AwaitsBid(self.0))
        }
    }

    /// Line 4: `Client -> Server: bid(amount: int)`
    #[must_use]
    pub struct AwaitsBid<T>(Link<T, Message>);

    /// What [`AwaitsBid`] has received, with the state after it.
    #[must_use]
    pub enum GotBid<T> {
        /// Line 4: `Client -> Server: bid(amount: int)`
        Bid(i64, SendsTooLowOrSold<T>),
    }

    impl<T: Transport<Message>> AwaitsBid<T> {
        /// Waits for the next message.
        pub async fn receive(mut self) -> Result<GotBid<T>, Error> {
            let now = [Label::Bid];
            let later = [];
            Ok(match self.0.receive(&now, &later).await? {
                Message::Bid(payload) => {
                    let next = SendsTooLowOrSold(self.0);
                    GotBid::Bid(payload, next)
                }
                other => return Err(other.label().unexpected()),
            })
        }

        /// Waits until `receive` need not. It is safe to cancel, as in `select!` or a timeout.
        pub async fn ready(&mut self) {
            let now = [Label::Bid];
            let later = [];
            _ = self.0.wait(&now, &later).await;
        }
    }

    /// Line 6: `Server -> Client: tooLow`
    ///
    /// Line 9: `Server -> Client: sold(price: int, receipt: string)`
    #[must_use]
    pub struct SendsTooLowOrSold<T>(Link<T, Message>);

    impl<T: Transport<Message>> SendsTooLowOrSold<T> {
        /// Line 6: `Server -> Client: tooLow`
        pub async fn send_too_low(mut self) -> Result<AwaitsBid<T>, Error> {
            let message = Message::TooLow;
            let heard = [];
            self.0.send(message, &heard).await?;
            Ok(AwaitsBid(self.0))
        }

        /// Line 9: `Server -> Client: sold(price: int, receipt: string)`
        pub async fn send_sold(mut self, payload: payload::Sold) -> Result<Done<T>, Error> {
            let message = Message::Sold(payload);
            let heard = [];
            self.0.send(message, &heard).await?;
            Ok(Done(self.0))
        }
    }

    /// Nothing is left but to close.
    #[must_use]
    pub struct Done<T>(Link<T, Message>);

    impl<T: Transport<Message>> Done<T> {
        /// Ends the conversation.
        pub async fn close(mut self) {
            let watchers = [];
            self.0.finish(&watchers).await;
        }
    }
}

/// Who takes part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Participant {
    Client,
    Server,
}

/// A value for each participant.
pub struct Everyone<T> {
    pub client: T,
    pub server: T,
}

impl<T> Everyone<T> {
    /// Makes each.
    pub fn new(mut make: impl FnMut(Participant) -> T) -> Self {
        Self {
            client: make(Participant::Client),
            server: make(Participant::Server),
        }
    }
}

/// An interaction, without its payload.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Label {
    /// `Server -> Client: offer(item: string)`
    Offer,
    /// `Client -> Server: bid(amount: int)`
    Bid,
    /// `Server -> Client: tooLow`
    TooLow,
    /// `Server -> Client: sold(price: int, receipt: string)`
    Sold,
}

#[rustfmt::skip]
const NAMES: &[(Participant, &str)] = &[
    (Participant::Client, "Client"),
    (Participant::Server, "Server"),
];

#[rustfmt::skip]
const ROUTES: &[(Label, Participant, Participant, &str)] = &[
    (Label::Offer, Participant::Server, Participant::Client, "offer"),
    (Label::Bid, Participant::Client, Participant::Server, "bid"),
    (Label::TooLow, Participant::Server, Participant::Client, "tooLow"),
    (Label::Sold, Participant::Server, Participant::Client, "sold"),
];

/// An interaction with its payload.
pub enum Message {
    Offer(String),
    Bid(i64),
    TooLow,
    Sold(payload::Sold),
}

impl Wire for Message {
    #[inline]
    fn label(&self) -> Label {
        match self {
            Self::Offer(_) => Label::Offer,
            Self::Bid(_) => Label::Bid,
            Self::TooLow => Label::TooLow,
            Self::Sold(_) => Label::Sold,
        }
    }

    fn write(&self, fields: &mut Fields) -> Result<(), Error> {
        match self {
            Self::Offer(payload) => {
                fields.put("item", payload)?;
            }
            Self::Bid(payload) => {
                fields.put("amount", payload)?;
            }
            Self::TooLow => {}
            Self::Sold(payload) => {
                fields.put("price", &payload.price)?;
                fields.put("receipt", &payload.receipt)?;
            }
        }
        Ok(())
    }

    fn read(label: Label, fields: &mut Fields) -> Result<Self, Error> {
        Ok(match label {
            Label::Offer => {
                let payload = fields.take("item")?;
                Self::Offer(payload)
            }
            Label::Bid => {
                let payload = fields.take("amount")?;
                Self::Bid(payload)
            }
            Label::TooLow => Self::TooLow,
            Label::Sold => {
                let payload = payload::Sold {
                    price: fields.take("price")?,
                    receipt: fields.take("receipt")?,
                };
                Self::Sold(payload)
            }
        })
    }
}

// The rest is the same for every protocol.

impl Participant {
    /// Its name in the protocol and on the wire.
    pub fn name(self) -> &'static str {
        NAMES[self as usize].1
    }
}

impl Label {
    /// Who sends it.
    pub fn sender(self) -> Participant {
        ROUTES[self as usize].1
    }

    /// Who receives it.
    #[inline]
    pub fn receiver(self) -> Participant {
        ROUTES[self as usize].2
    }

    /// Its message in the protocol and on the wire.
    pub fn message(self) -> &'static str {
        ROUTES[self as usize].3
    }

    fn unexpected(self) -> Error {
        ErrorKind::Unexpected(self.sender(), self.message().into()).into()
    }
}

/// Why a conversation cannot go on. It is boxed, so that the result of each step is small.
#[derive(Clone)]
pub struct Error(Box<Cause>);

#[derive(Clone)]
struct Cause {
    kind: ErrorKind,
    detail: Detail,
}

/// What an error knows beyond its kind.
#[derive(Clone, Copy)]
enum Detail {
    None,
    Past(Limit),
    CouldFinish,
}

impl Error {
    /// What went wrong.
    pub fn kind(&self) -> &ErrorKind {
        &self.0.kind
    }

    /// The limit that was passed, if that is what went wrong. The kind is then [`ErrorKind::Garbled`].
    pub fn limit(&self) -> Option<Limit> {
        match self.0.detail {
            Detail::Past(limit) => Some(limit),
            _ => None,
        }
    }

    fn with(mut self, detail: Detail) -> Error {
        self.0.detail = detail;
        self
    }
}

impl From<ErrorKind> for Error {
    #[cold]
    fn from(kind: ErrorKind) -> Error {
        let detail = Detail::None;
        Error(Box::new(Cause { kind, detail }))
    }
}

impl PartialEq for Error {
    fn eq(&self, other: &Error) -> bool {
        self.kind() == other.kind()
    }
}

impl Eq for Error {}

impl std::fmt::Debug for Error {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.debug_tuple("Error").field(self.kind()).finish()
    }
}

/// What an [`Error`] is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// A partner sent a message that the state does not allow.
    Unexpected(Participant, String),
    /// Something is not a message, its payload does not fit, or it passes one of the [`Limits`].
    Garbled(String),
    /// A partner has gone away.
    Closed(Participant),
}

impl std::fmt::Display for Error {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self.kind() {
            ErrorKind::Unexpected(from, message) => {
                write!(
                    out,
                    "{} sent {message:?}, which is not allowed here",
                    from.name()
                )
            }
            ErrorKind::Garbled(why) if self.limit().is_some() => out.write_str(why),
            ErrorKind::Closed(partner) if matches!(self.0.detail, Detail::CouldFinish) => {
                let advice = "as it has finished: use `receive_or_finish` here";
                write!(out, "{} has gone away, {advice}", partner.name())
            }
            ErrorKind::Garbled(why) => write!(out, "a message is garbled: {why}"),
            ErrorKind::Closed(partner) => write!(out, "{} has gone away", partner.name()),
        }
    }
}

impl std::error::Error for Error {}

fn garbled(why: impl ToString) -> Error {
    ErrorKind::Garbled(why.to_string()).into()
}

fn closed(partner: Participant) -> Error {
    ErrorKind::Closed(partner).into()
}

/// Which of the [`Limits`] was passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    /// That on the length of a line.
    Line,
    /// One of those on what is held back.
    Held,
}

/// How much a participant puts up with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// The bytes of a line, sent or received, without its line feed. By default 16 MiB.
    pub line_bytes: usize,
    /// How many messages may be held back. By default 65,536.
    pub held_messages: usize,
    /// The bytes of their lines. By default 64 MiB.
    pub held_bytes: usize,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            line_bytes: 16 << 20,
            held_messages: 1 << 16,
            held_bytes: 64 << 20,
        }
    }
}

impl Limits {
    fn check_line(&self, bytes: usize) -> Result<(), Error> {
        if bytes <= self.line_bytes {
            return Ok(());
        }
        let why = format!("a line is past the limit of {} bytes", self.line_bytes);
        Err(garbled(why).with(Detail::Past(Limit::Line)))
    }

    fn check_held(&self, messages: usize, bytes: usize) -> Result<(), Error> {
        let most = if messages > self.held_messages {
            format!("{} messages", self.held_messages)
        } else if bytes > self.held_bytes {
            format!("{} bytes", self.held_bytes)
        } else {
            return Ok(());
        };
        let why = format!("what is held back is past the limit of {most}");
        Err(garbled(why).with(Detail::Past(Limit::Held)))
    }
}

/// The payload of a message as JSON.
#[derive(Default)]
pub struct Fields(Map<String, Value>);

impl Fields {
    fn put(&mut self, key: &str, value: &impl Serialize) -> Result<(), Error> {
        let value = serde_json::to_value(value).map_err(garbled)?;
        self.0.insert(key.to_owned(), value);
        Ok(())
    }

    fn take<V: DeserializeOwned>(&mut self, key: &str) -> Result<V, Error> {
        let value = self.0.remove(key).unwrap_or_default();
        serde_json::from_value(value).map_err(|why| garbled(format!("{key}: {why}")))
    }
}

/// What a transport needs to know of a [`Message`].
pub trait Wire: Sized {
    /// Which interaction it is.
    fn label(&self) -> Label;

    /// Writes its payload.
    fn write(&self, fields: &mut Fields) -> Result<(), Error>;

    /// Reads the payload of an interaction.
    fn read(label: Label, fields: &mut Fields) -> Result<Self, Error>;

    /// It as one line of JSON, without a line end.
    fn to_line(&self) -> Result<String, Error> {
        let label = self.label();
        let mut fields = Fields::default();
        self.write(&mut fields)?;
        let mut line = Vec::with_capacity(128);
        for (before, name) in [
            (r#"{"from":"#, label.sender().name()),
            (r#","to":"#, label.receiver().name()),
            (r#","message":"#, label.message()),
        ] {
            line.extend_from_slice(before.as_bytes());
            serde_json::to_writer(&mut line, name).map_err(garbled)?;
        }
        if !fields.0.is_empty() {
            line.extend_from_slice(br#","payload":"#);
            serde_json::to_writer(&mut line, &fields.0).map_err(garbled)?;
        }
        line.push(b'}');
        String::from_utf8(line).map_err(garbled)
    }
}

/// What passes between two participants.
pub enum Packet<M> {
    Message(M),
    /// This one has closed in a final state.
    Finished(Participant),
    /// Nothing more can come from this one.
    Gone(Participant),
}

/// One participant's connections. Between two participants, packets must arrive in the order of sending.
/// Once it is dropped, each partner must receive [`Packet::Gone`].
/// One that wraps another should pass on the provided methods too.
pub trait Transport<M> {
    /// Sends a packet. It may wait for a partner that is not reading, if it goes on reading meanwhile.
    fn send(
        &mut self,
        to: Participant,
        packet: Packet<M>,
    ) -> impl Future<Output = Result<(), Error>>;

    /// The next packet from anyone, as a stream would give it.
    fn poll_receive(&mut self, context: &mut Context) -> Poll<Result<Packet<M>, Error>>;

    /// Says whom the next send or receive must read from while it waits. The others can be left to wait.
    fn attend(&mut self, _is_wanted: impl Fn(Participant) -> bool) {}

    /// The limits of the participant that uses it.
    fn limits(&self) -> Limits {
        Limits::default()
    }

    /// Sees to it that what was sent can arrive. `close` polls it to the end, and then drops the transport.
    fn poll_hang_up(&mut self, _context: &mut Context) -> Poll<()> {
        Poll::Ready(())
    }
}

/// For each participant, whether to read from it.
type Wanted = [bool; NAMES.len()];

/// A transport that gives `log` each message as a line, just before it is sent. `gia conform` reads those lines.
pub struct Logged<T, F> {
    pub transport: T,
    pub log: F,
}

impl<M: Wire, T: Transport<M>, F: FnMut(String)> Transport<M> for Logged<T, F> {
    async fn send(&mut self, to: Participant, packet: Packet<M>) -> Result<(), Error> {
        if let Packet::Message(message) = &packet {
            (self.log)(message.to_line()?);
        }
        self.transport.send(to, packet).await
    }

    fn poll_receive(&mut self, context: &mut Context) -> Poll<Result<Packet<M>, Error>> {
        self.transport.poll_receive(context)
    }

    fn attend(&mut self, is_wanted: impl Fn(Participant) -> bool) {
        self.transport.attend(is_wanted);
    }

    fn limits(&self) -> Limits {
        self.transport.limits()
    }

    fn poll_hang_up(&mut self, context: &mut Context) -> Poll<()> {
        self.transport.poll_hang_up(context)
    }
}

/// A message that has come and is not yet received.
struct Held<M> {
    message: M,
    arrival: u64,
    /// What it counts towards the limit on bytes.
    bytes: usize,
}

/// What has come from one partner.
struct Inbox<M> {
    messages: VecDeque<Held<M>>,
    is_finished: bool,
    is_gone: bool,
}

/// A transport, with what it has brought too early.
struct Session<T, M> {
    me: Participant,
    transport: T,
    inboxes: Vec<Inbox<M>>,
    arrivals: u64,
    held_messages: usize,
    held_bytes: usize,
    /// It is kept, as `ready` leaves it for the next step to report.
    failure: Option<Error>,
}

/// What each state hands on to the next.
struct Link<T, M>(Box<Session<T, M>>);

impl<T: Transport<M>, M: Wire> Link<T, M> {
    fn new(me: Participant, transport: T) -> Self {
        let empty = |_| Inbox {
            messages: VecDeque::new(),
            is_finished: false,
            is_gone: false,
        };
        Link(Box::new(Session {
            me,
            transport,
            inboxes: NAMES.iter().map(empty).collect(),
            arrivals: 0,
            held_messages: 0,
            held_bytes: 0,
            failure: None,
        }))
    }

    /// If it has to wait, it reads from `heard`, who may be waiting to send as well.
    async fn send(&mut self, message: M, heard: &[Participant]) -> Result<(), Error> {
        let session = &mut *self.0;
        let to = message.label().receiver();
        if let Some(failure) = session.failure.take() {
            return Err(failure);
        }
        if session.inboxes[to as usize].is_finished {
            return Err(closed(to));
        }
        session.transport.attend(|who| heard.contains(&who));
        session.transport.send(to, Packet::Message(message)).await
    }

    /// Waits for a message that is one of `now`, and gives the inbox that has it. One of `later` is held back, and so
    /// is all that others send. All progress is in the session, so this can be dropped at any time.
    async fn wait(&mut self, now: &[Label], later: &[Label]) -> Result<usize, Error> {
        let session = &mut *self.0;
        let is_wanted = |who| now.iter().any(|label| label.sender() == who);
        session.transport.attend(is_wanted);
        std::future::poll_fn(|context| session.poll_next(context, now, later)).await
    }

    async fn receive(&mut self, now: &[Label], later: &[Label]) -> Result<M, Error> {
        let inbox = self.wait(now, later).await?;
        let held = self.0.inboxes[inbox].messages.pop_front();
        let held = held.expect("`wait` has seen it");
        self.0.held_messages -= 1;
        self.0.held_bytes -= held.bytes;
        Ok(held.message)
    }

    /// The same in a final state, where the error can say that nothing has failed.
    async fn receive_final(&mut self, now: &[Label], later: &[Label]) -> Result<M, Error> {
        match self.receive(now, later).await {
            Err(error) if self.has_finished(now) => Err(error.with(Detail::CouldFinish)),
            result => result,
        }
    }

    /// Whether all who send one of `now` have closed in a final state, and left nothing to receive.
    fn has_finished(&self, now: &[Label]) -> bool {
        let is_done = |label: &Label| {
            let inbox = &self.0.inboxes[label.sender() as usize];
            inbox.is_finished && inbox.messages.is_empty()
        };
        self.0.failure.is_none() && now.iter().all(is_done)
    }

    /// A watcher that has left already need not be told.
    async fn finish(&mut self, watchers: &[Participant]) {
        let Session { me, transport, .. } = &mut *self.0;
        transport.attend(|_| true);
        for &watcher in watchers {
            _ = transport.send(watcher, Packet::Finished(*me)).await;
        }
        std::future::poll_fn(|context| transport.poll_hang_up(context)).await;
    }
}

impl<T: Transport<M>, M: Wire> Session<T, M> {
    fn poll_next(
        &mut self,
        context: &mut Context,
        now: &[Label],
        later: &[Label],
    ) -> Poll<Result<usize, Error>> {
        loop {
            if let Some(failure) = &self.failure {
                return Poll::Ready(Err(failure.clone()));
            }
            if let Some(result) = self.oldest(now, later) {
                return Poll::Ready(result);
            }
            let packet = std::task::ready!(self.transport.poll_receive(context));
            self.failure = packet.and_then(|packet| self.hold(packet, now)).err();
        }
    }

    fn hold(&mut self, packet: Packet<M>, now: &[Label]) -> Result<(), Error> {
        match packet {
            Packet::Message(message) => return self.hold_message(message, now),
            Packet::Finished(partner) => self.inboxes[partner as usize].is_finished = true,
            Packet::Gone(partner) => self.inboxes[partner as usize].is_gone = true,
        }
        Ok(())
    }

    fn hold_message(&mut self, message: M, now: &[Label]) -> Result<(), Error> {
        let label = message.label();
        let messages = &mut self.inboxes[label.sender() as usize].messages;
        let mut bytes = 0;
        // The one that is waited for is not held back, so no limit applies to it.
        if !(messages.is_empty() && now.contains(&label)) {
            let limits = self.transport.limits();
            if limits.held_bytes < usize::MAX {
                bytes = message.to_line().map_or(0, |line| line.len());
            }
            limits.check_held(self.held_messages + 1, self.held_bytes + bytes)?;
        }
        self.arrivals += 1;
        self.held_messages += 1;
        self.held_bytes += bytes;
        messages.push_back(Held {
            message,
            arrival: self.arrivals,
            bytes,
        });
        Ok(())
    }

    /// The inbox with the oldest message that is one of `now`, or why none can come. `None` if one still can.
    fn oldest(&self, now: &[Label], later: &[Label]) -> Option<Result<usize, Error>> {
        let mut oldest = None;
        let (mut lost, mut early, mut finished, mut can_come) = (None, None, None, false);
        for partner in now.iter().map(|label| label.sender()) {
            let inbox = &self.inboxes[partner as usize];
            let first = inbox.messages.front();
            match first.map(|held| (held.arrival, held.message.label())) {
                Some((arrival, label)) if now.contains(&label) => {
                    if oldest.is_none_or(|(other, _)| arrival < other) {
                        oldest = Some((arrival, partner as usize));
                    }
                }
                Some((_, label)) if later.contains(&label) => early = Some(label),
                Some((_, label)) => return Some(Err(label.unexpected())),
                None if inbox.is_finished => finished = finished.or(Some(partner)),
                None if inbox.is_gone => lost = Some(partner),
                None => can_come = true,
            }
        }
        match (oldest, lost) {
            (Some((_, inbox)), _) => Some(Ok(inbox)),
            (None, Some(partner)) => Some(Err(closed(partner))),
            _ if can_come => None,
            _ => (early.map(Label::unexpected).or(finished.map(closed))).map(Err),
        }
    }
}

/// In memory, a send waits once its partner has this many of the sender's messages unread.
const WINDOW: usize = 4096;

/// What is on its way to one participant.
struct Post<M> {
    /// By sender, each with the number of its arrival.
    queues: Vec<VecDeque<(u64, Packet<M>)>>,
    arrivals: u64,
}

struct Mailbox<M> {
    /// `None` once its owner is dropped.
    post: Mutex<Option<Post<M>>>,
    /// Its owner, who waits for a packet or for room to send one.
    owner: AtomicWaker,
}

impl<M> Mailbox<M> {
    fn lock(&self) -> MutexGuard<'_, Option<Post<M>>> {
        self.post.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A transport within one process. Nothing is turned into JSON, so only the limit on held messages applies.
pub struct Memory<M> {
    me: Participant,
    mailboxes: Arc<Vec<Mailbox<M>>>,
    wanted: Wanted,
    /// What it has read while a send waited.
    early: VecDeque<Packet<M>>,
    limits: Limits,
}

/// A transport for each participant, all joined to one another.
pub fn memory<M>() -> Everyone<Memory<M>> {
    let empty = |_| Mailbox {
        post: Mutex::new(Some(Post {
            queues: NAMES.iter().map(|_| VecDeque::new()).collect(),
            arrivals: 0,
        })),
        owner: AtomicWaker::new(),
    };
    let mailboxes = Arc::new(NAMES.iter().map(empty).collect());
    Everyone::new(|me| Memory {
        me,
        mailboxes: Arc::clone(&mailboxes),
        wanted: [true; NAMES.len()],
        early: VecDeque::new(),
        limits: Limits::default(),
    })
}

impl<M> Memory<M> {
    /// With these limits in place of the default ones.
    pub fn with_limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// Takes the packet, unless it is a message and there is no room.
    fn put(&self, to: Participant, packet: &mut Option<Packet<M>>) -> Result<(), Error> {
        let mailbox = &self.mailboxes[to as usize];
        let mut guard = mailbox.lock();
        let post = guard.as_mut().ok_or_else(|| closed(to))?;
        let queue = &mut post.queues[self.me as usize];
        if queue.len() < WINDOW || !matches!(packet, Some(Packet::Message(_))) {
            post.arrivals += 1;
            queue.extend(packet.take().map(|packet| (post.arrivals, packet)));
            drop(guard);
            mailbox.owner.wake();
        }
        Ok(())
    }

    /// The oldest packet from those that are wanted.
    fn take(&self) -> Option<Packet<M>> {
        let mut guard = self.mailboxes[self.me as usize].lock();
        let queues = &mut guard.as_mut()?.queues;
        let wanted = (0..queues.len()).filter(|&from| self.wanted[from]);
        let firsts = wanted.filter_map(|from| Some((queues[from].front()?.0, from)));
        let (_, from) = firsts.min()?;
        let was_full = queues[from].len() == WINDOW;
        let (_, packet) = queues[from].pop_front()?;
        drop(guard);
        if was_full {
            self.mailboxes[from].owner.wake();
        }
        Some(packet)
    }

    fn wake_me(&self, context: &Context) {
        let mailbox = &self.mailboxes[self.me as usize];
        mailbox.owner.register(context.waker());
    }
}

impl<M> Transport<M> for Memory<M> {
    fn send(
        &mut self,
        to: Participant,
        packet: Packet<M>,
    ) -> impl Future<Output = Result<(), Error>> {
        let mut packet = Some(packet);
        let first_try = self.put(to, &mut packet);
        std::future::poll_fn(move |context| {
            first_try.clone()?;
            if packet.is_some() {
                self.wake_me(context);
                self.put(to, &mut packet)?;
            }
            if packet.is_none() {
                return Poll::Ready(Ok(()));
            }
            while let Some(early) = self.take() {
                if matches!(early, Packet::Message(_)) {
                    self.limits.check_held(self.early.len() + 1, 0)?;
                }
                self.early.push_back(early);
            }
            Poll::Pending
        })
    }

    fn poll_receive(&mut self, context: &mut Context) -> Poll<Result<Packet<M>, Error>> {
        self.wake_me(context);
        let next = self.early.pop_front().or_else(|| self.take());
        next.map_or(Poll::Pending, |packet| Poll::Ready(Ok(packet)))
    }

    fn attend(&mut self, is_wanted: impl Fn(Participant) -> bool) {
        self.wanted = std::array::from_fn(|index| is_wanted(NAMES[index].0));
    }

    fn limits(&self) -> Limits {
        Limits {
            held_bytes: usize::MAX,
            ..self.limits
        }
    }
}

impl<M> Drop for Memory<M> {
    fn drop(&mut self) {
        // The payloads are dropped once the lock is free.
        let _unread = self.mailboxes[self.me as usize].lock().take();
        for &(partner, _) in NAMES {
            _ = self.put(partner, &mut Some(Packet::Gone(self.me)));
        }
    }
}

/// A connection that nobody waits for is read only until it has this many lines, or this many bytes.
const HIGH_WATER: (usize, usize) = (16, 16 << 10);

/// A stream of bytes in each direction.
struct Connection {
    /// Who is at its other end.
    partners: Vec<Participant>,
    reader: BufReader<Pin<Box<dyn AsyncRead + Send>>>,
    writer: Pin<Box<dyn AsyncWrite + Send>>,
    /// The whole lines that have been read, their bytes in all, and the start of the next.
    lines: VecDeque<Vec<u8>>,
    bytes: usize,
    partial: Vec<u8>,
    /// A stream that has once been pending does not block the thread, so it is safe to read on the off chance.
    reader_yields: bool,
    writer_yields: bool,
    has_ended: bool,
    is_reported_gone: bool,
    is_shut: bool,
}

impl Connection {
    fn is_wanted(&self, wanted: &Wanted) -> bool {
        self.partners.iter().any(|&who| wanted[who as usize])
    }

    fn yields(&self) -> bool {
        self.reader_yields || self.writer_yields
    }

    /// A reader that was never pending may be a file or `empty()`, whose end says nothing about the writer.
    fn has_hung_up(&self) -> bool {
        self.has_ended && self.reader_yields
    }

    /// Reads once, up to the end of a line at most.
    fn poll_read(&mut self, context: &mut Context, limits: &Limits) -> Poll<Result<(), Error>> {
        let Poll::Ready(chunk) = Pin::new(&mut self.reader).poll_fill_buf(context) else {
            self.reader_yields = true;
            return Poll::Pending;
        };
        match chunk {
            Ok([]) => {
                self.end_line();
                self.end();
            }
            Ok(mut chunk) => {
                let length = std::io::BufRead::read_until(&mut chunk, b'\n', &mut self.partial);
                Pin::new(&mut self.reader).consume(length.map_err(garbled)?);
                let is_whole = self.partial.ends_with(b"\n");
                limits.check_line(self.partial.len() - usize::from(is_whole))?;
                if is_whole {
                    self.partial.pop();
                    self.end_line();
                }
            }
            Err(why) if why.kind() == std::io::ErrorKind::InvalidData => {
                return Poll::Ready(Err(garbled(why)));
            }
            Err(_) => self.end(),
        }
        Poll::Ready(Ok(()))
    }

    fn end_line(&mut self) {
        let line = std::mem::take(&mut self.partial);
        if !line.trim_ascii().is_empty() {
            self.bytes += line.len();
            self.lines.push_back(line);
        }
    }

    /// A partner that has hung up may be waiting for the same, so the streams are dropped.
    fn end(&mut self) {
        self.has_ended = true;
        if self.has_hung_up() {
            self.reader = BufReader::with_capacity(0, Box::pin(futures::io::empty()));
            self.writer = Box::pin(futures::io::sink());
        }
    }

    /// Reads the little that it takes to notice the end, where that cannot block.
    fn read_ahead(&mut self, context: &mut Context, limits: &Limits) -> Result<(), Error> {
        while self.yields()
            && !self.has_ended
            && self.lines.len() < HIGH_WATER.0
            && self.bytes + self.partial.len() < HIGH_WATER.1
            && self.poll_read(context, limits)?.is_ready()
        {}
        Ok(())
    }

    /// Writes and flushes, and leaves in `rest` what is still to write.
    fn poll_write(&mut self, context: &mut Context, rest: &mut &[u8]) -> Poll<std::io::Result<()>> {
        while !rest.is_empty() {
            match std::task::ready!(self.writer.as_mut().poll_write(context, rest))? {
                0 => return Poll::Ready(Err(std::io::ErrorKind::WriteZero.into())),
                length => *rest = &rest[length..],
            }
        }
        self.writer.as_mut().poll_flush(context)
    }

    /// TCP resets a connection that is dropped with unread input, and that loses what is still to be delivered.
    /// So a partner that is still talking is told that this is the end, and is heard out.
    fn poll_hang_up(&mut self, context: &mut Context, limits: &Limits) -> Poll<()> {
        let is_goodbye = |line: &Vec<u8>| {
            serde_json::from_slice(line).is_ok_and(|line: Value| line["closed"] == true)
        };
        let is_quiet = self.read_ahead(context, limits).is_ok()
            && self.partial.is_empty()
            && self.lines.iter().all(is_goodbye);
        if self.has_ended || !self.yields() || (is_quiet && !self.is_shut) {
            return Poll::Ready(());
        }
        self.is_shut = self.is_shut || self.writer.as_mut().poll_close(context).is_ready();
        let mut reader = Pin::new(&mut self.reader);
        while let Ok(chunk @ [_, ..]) = std::task::ready!(reader.as_mut().poll_fill_buf(context)) {
            let length = chunk.len();
            reader.as_mut().consume(length);
        }
        Poll::Ready(())
    }
}

/// A transport over streams of bytes, with one line of JSON for each message.
pub struct Lines<M> {
    me: Participant,
    connections: Vec<Connection>,
    /// The connection to try first, so that each has its turn.
    turn: usize,
    wanted: Wanted,
    waiting: Vec<Packet<M>>,
    limits: Limits,
    is_nonblocking: bool,
    is_hanging_up: bool,
}

impl<M: Wire> Lines<M> {
    /// With no connection yet, so that everyone else counts as gone.
    pub fn new(me: Participant) -> Self {
        Lines {
            me,
            connections: Vec::new(),
            turn: 0,
            wanted: [true; NAMES.len()],
            waiting: NAMES.iter().map(|name| Packet::Gone(name.0)).collect(),
            limits: Limits::default(),
            is_nonblocking: false,
            is_hanging_up: false,
        }
    }

    /// With these limits in place of the default ones.
    pub fn with_limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// Promises that the connections are the sockets of an async runtime, which never block the thread.
    /// A send then notices a partner that has closed, and `close` notices unread input. Without the promise, they do so
    /// only on a connection that has once had to wait.
    pub fn nonblocking(mut self) -> Self {
        self.is_nonblocking = true;
        for connection in &mut self.connections {
            connection.reader_yields = true;
        }
        self
    }

    /// Adds a connection to one partner, or to several behind a relay. On TCP, call `set_nodelay(true)` first.
    pub fn connect(
        mut self,
        partners: &[Participant],
        reader: impl AsyncRead + Send + 'static,
        writer: impl AsyncWrite + Send + 'static,
    ) -> Self {
        self.connections.push(Connection {
            partners: partners.to_vec(),
            reader: BufReader::new(Box::pin(reader)),
            writer: Box::pin(writer),
            lines: VecDeque::new(),
            bytes: 0,
            partial: Vec::new(),
            reader_yields: self.is_nonblocking,
            writer_yields: false,
            has_ended: false,
            is_reported_gone: false,
            is_shut: false,
        });
        self.waiting
            .retain(|packet| !matches!(packet, Packet::Gone(who) if partners.contains(who)));
        self
    }

    /// Reads all that the wanted partners have sent, as their sends may be waiting for that.
    fn read_meanwhile(&mut self, context: &mut Context) -> Result<(), Error> {
        for index in 0..self.connections.len() {
            loop {
                let own = &mut self.connections[index];
                if own.has_ended || !own.is_wanted(&self.wanted) {
                    own.read_ahead(context, &self.limits)?;
                    break;
                }
                if own.poll_read(context, &self.limits)?.is_pending() {
                    break;
                }
                let messages = self.connections.iter().map(|own| own.lines.len()).sum();
                let bytes = self.connections.iter().map(|own| own.bytes).sum();
                self.limits.check_held(messages, bytes)?;
            }
        }
        Ok(())
    }

    fn poll_send(
        &mut self,
        context: &mut Context,
        to: Participant,
        rest: &mut &[u8],
    ) -> Poll<Result<(), Error>> {
        let leads_there = |own: &Connection| own.partners.contains(&to);
        let index = self.connections.iter().position(leads_there);
        let index = index.ok_or_else(|| closed(to))?;
        let own = &mut self.connections[index];
        if !rest.is_empty() {
            own.read_ahead(context, &self.limits)?;
        }
        if !own.has_hung_up() {
            if let Poll::Ready(written) = own.poll_write(context, rest) {
                return Poll::Ready(written.map_err(|_| closed(to)));
            }
            own.writer_yields = true;
            self.read_meanwhile(context)?;
        }
        match self.connections[index].has_hung_up() {
            true => Poll::Ready(Err(closed(to))),
            false => Poll::Pending,
        }
    }

    /// The next packet of one connection. It is pending for ever once its partners are reported gone.
    fn poll_from(&mut self, context: &mut Context, index: usize) -> Poll<Result<Packet<M>, Error>> {
        let own = &mut self.connections[index];
        while own.lines.is_empty() && !own.has_ended {
            std::task::ready!(own.poll_read(context, &self.limits))?;
        }
        if let Some(line) = own.lines.pop_front() {
            own.bytes -= line.len();
            return Poll::Ready(self.read(index, &line));
        }
        if !std::mem::replace(&mut own.is_reported_gone, true) {
            let partners = own.partners.iter().copied();
            self.waiting.extend(partners.map(Packet::Gone));
        }
        let gone = self.waiting.pop();
        gone.map_or(Poll::Pending, |packet| Poll::Ready(Ok(packet)))
    }

    fn read(&self, connection: usize, line: &[u8]) -> Result<Packet<M>, Error> {
        let mut line: Value = serde_json::from_slice(line).map_err(garbled)?;
        let mut partners = self.connections[connection].partners.iter().copied();
        let from = partners.find(|partner| line["from"] == partner.name());
        let from = from.filter(|_| line["to"] == self.me.name());
        let from = from.ok_or_else(|| garbled("its `from` or `to` does not fit its connection"))?;
        if line["closed"] == true {
            return Ok(Packet::Finished(from));
        }
        let name = line["message"].as_str();
        let name = name.ok_or_else(|| garbled("it has no `message`"))?;
        let route = ROUTES
            .iter()
            .find(|route| (route.1, route.2, route.3) == (from, self.me, name));
        let label = route
            .ok_or_else(|| ErrorKind::Unexpected(from, name.into()))?
            .0;
        let fields = match line["payload"].take() {
            Value::Object(fields) => fields,
            _ => Map::new(),
        };
        M::read(label, &mut Fields(fields)).map(Packet::Message)
    }
}

impl<M: Wire> Transport<M> for Lines<M> {
    async fn send(&mut self, to: Participant, packet: Packet<M>) -> Result<(), Error> {
        let mut line = match packet {
            Packet::Message(message) => message.to_line()?,
            _ => serde_json::json!({ "from": self.me.name(), "to": to.name(), "closed": true })
                .to_string(),
        };
        self.limits.check_line(line.len())?;
        line.push('\n');
        let mut rest = line.as_bytes();
        std::future::poll_fn(|context| self.poll_send(context, to, &mut rest)).await
    }

    fn poll_receive(&mut self, context: &mut Context) -> Poll<Result<Packet<M>, Error>> {
        if let Some(packet) = self.waiting.pop() {
            return Poll::Ready(Ok(packet));
        }
        for index in (self.turn..self.connections.len()).chain(0..self.turn) {
            let own = &mut self.connections[index];
            if !own.is_wanted(&self.wanted) {
                own.read_ahead(context, &self.limits)?;
            } else if let Poll::Ready(packet) = self.poll_from(context, index) {
                self.turn = index + 1;
                return Poll::Ready(packet);
            }
        }
        match self.connections.iter().all(|own| own.is_reported_gone) {
            true => Poll::Ready(Err(closed(self.me))),
            false => Poll::Pending,
        }
    }

    fn attend(&mut self, is_wanted: impl Fn(Participant) -> bool) {
        self.wanted = std::array::from_fn(|index| is_wanted(NAMES[index].0));
    }

    fn limits(&self) -> Limits {
        self.limits
    }

    fn poll_hang_up(&mut self, context: &mut Context) -> Poll<()> {
        // The runtime gets a turn first, in which it can learn of input.
        let is_first = !std::mem::replace(&mut self.is_hanging_up, true);
        if is_first && self.connections.iter().any(Connection::yields) {
            context.waker().wake_by_ref();
            return Poll::Pending;
        }
        self.connections
            .retain_mut(|own| own.poll_hang_up(context, &self.limits).is_pending());
        self.turn = 0;
        match self.connections.is_empty() {
            true => Poll::Ready(()),
            false => Poll::Pending,
        }
    }
}
