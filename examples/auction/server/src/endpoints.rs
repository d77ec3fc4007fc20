//! Typed endpoints, written by GIA Workbench. To change them, change the protocol and export it again.
//!
//! Each participant has a module. Give its `start` a transport, from [`memory`] or [`Lines`], and follow the types.
//!
//! It needs the crates `futures`, `serde` and `serde_json`.

// A program need not play every participant, and the names are the protocol's.
#![allow(dead_code, clippy::enum_variant_names)]

use futures::channel::mpsc;
use futures::io::{AsyncBufReadExt, AsyncRead, AsyncWrite, AsyncWriteExt, BufReader};
use futures::stream::{BoxStream, SelectAll, StreamExt};
use serde::de::DeserializeOwned;
use serde::ser::Serialize;
use serde_json::{Map, Value};
use std::collections::VecDeque;
use std::future::Future;
use std::pin::Pin;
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
    }

    /// Line 4: `Client -> Server: bid(amount: int)`
    #[must_use]
    pub struct SendsBid<T>(Link<T, Message>);

    impl<T: Transport<Message>> SendsBid<T> {
        /// Line 4: `Client -> Server: bid(amount: int)`
        pub async fn send_bid(mut self, payload: i64) -> Result<AwaitsTooLowOrSold<T>, Error> {
            let message = Message::Bid(payload);
            self.0.send(message).await?;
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
            self.0.send(message).await?;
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
            self.0.send(message).await?;
            Ok(AwaitsBid(self.0))
        }

        /// Line 9: `Server -> Client: sold(price: int, receipt: string)`
        pub async fn send_sold(mut self, payload: payload::Sold) -> Result<Done<T>, Error> {
            let message = Message::Sold(payload);
            self.0.send(message).await?;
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
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<ErrorKind>);

impl Error {
    /// What went wrong.
    pub fn kind(&self) -> &ErrorKind {
        &self.0
    }
}

impl From<ErrorKind> for Error {
    #[cold]
    fn from(kind: ErrorKind) -> Error {
        Error(Box::new(kind))
    }
}

/// What an [`Error`] is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// A partner sent a message that the state does not allow.
    Unexpected(Participant, String),
    /// Something is not a message, or its payload does not fit.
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
        let from = Value::from(label.sender().name());
        let to = Value::from(label.receiver().name());
        let message = Value::from(label.message());
        let mut fields = Fields::default();
        self.write(&mut fields)?;
        let start = format!(r#"{{"from":{from},"to":{to},"message":{message}"#);
        Ok(match fields.0.is_empty() {
            true => start + "}",
            false => format!(r#"{start},"payload":{}}}"#, Value::Object(fields.0)),
        })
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
pub trait Transport<M> {
    /// Sends a packet. It should not wait for the partner to receive it.
    fn send(
        &mut self,
        to: Participant,
        packet: Packet<M>,
    ) -> impl Future<Output = Result<(), Error>>;

    /// The next packet from anyone, as a stream would give it.
    fn poll_receive(&mut self, context: &mut Context) -> Poll<Result<Packet<M>, Error>>;
}

/// What has come from one partner and is not yet received.
struct Inbox<M> {
    /// Each with the number of its arrival.
    messages: VecDeque<(u64, M)>,
    is_finished: bool,
    is_gone: bool,
}

/// A transport, with what it has brought too early.
struct Session<T, M> {
    me: Participant,
    transport: T,
    inboxes: Vec<Inbox<M>>,
    arrivals: u64,
    /// How many messages and goodbyes the inboxes hold.
    held: usize,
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
        let inboxes = NAMES.iter().map(empty).collect();
        Link(Box::new(Session {
            me,
            transport,
            inboxes,
            arrivals: 0,
            held: 0,
        }))
    }

    #[inline]
    fn send(&mut self, message: M) -> impl Future<Output = Result<(), Error>> + use<'_, T, M> {
        let to = message.label().receiver();
        self.0.transport.send(to, Packet::Message(message))
    }

    /// The next message that is one of `now`. One of `later` is held back, and so is all that others send.
    #[inline]
    fn receive<'a>(
        &'a mut self,
        now: &'a [Label],
        later: &'a [Label],
    ) -> impl Future<Output = Result<M, Error>> + 'a {
        std::future::poll_fn(move |context| {
            let session = &mut *self.0;
            if session.held == 0 {
                match std::task::ready!(session.transport.poll_receive(context))? {
                    Packet::Message(own) if now.contains(&own.label()) => {
                        return Poll::Ready(Ok(own));
                    }
                    packet => session.hold(packet),
                }
            }
            session.poll_held(context, now, later)
        })
    }

    /// A watcher that has left already need not be told.
    async fn finish(&mut self, watchers: &[Participant]) {
        for &watcher in watchers {
            let goodbye = Packet::Finished(self.0.me);
            _ = self.0.transport.send(watcher, goodbye).await;
        }
    }
}

impl<T: Transport<M>, M: Wire> Session<T, M> {
    #[cold]
    fn poll_held(
        &mut self,
        context: &mut Context,
        now: &[Label],
        later: &[Label],
    ) -> Poll<Result<M, Error>> {
        loop {
            if let Some(result) = self.take(now, later) {
                return Poll::Ready(result);
            }
            let packet = std::task::ready!(self.transport.poll_receive(context))?;
            self.hold(packet);
        }
    }

    #[cold]
    fn hold(&mut self, packet: Packet<M>) {
        self.held += 1;
        self.arrivals += 1;
        match packet {
            Packet::Message(message) => {
                let inbox = &mut self.inboxes[message.label().sender() as usize];
                inbox.messages.push_back((self.arrivals, message));
            }
            Packet::Finished(partner) => self.inboxes[partner as usize].is_finished = true,
            Packet::Gone(partner) => self.inboxes[partner as usize].is_gone = true,
        }
    }

    /// The oldest held message that is one of `now`, or why none can come. `None` if one still can.
    fn take(&mut self, now: &[Label], later: &[Label]) -> Option<Result<M, Error>> {
        let mut ready = Vec::new();
        let (mut lost, mut blocked, mut can_come) = (None, None, false);
        for partner in now.iter().map(|label| label.sender()) {
            let inbox = &self.inboxes[partner as usize];
            match inbox.messages.front().map(|(at, own)| (*at, own.label())) {
                Some((arrival, label)) if now.contains(&label) => {
                    ready.push((arrival, partner as usize))
                }
                Some((_, label)) if later.contains(&label) => blocked = Some(label.unexpected()),
                Some((_, label)) => return Some(Err(label.unexpected())),
                None if inbox.is_finished => blocked = blocked.or(Some(closed(partner))),
                None if inbox.is_gone => lost = Some(closed(partner)),
                None => can_come = true,
            }
        }
        let Some((_, oldest)) = ready.into_iter().min() else {
            return lost.or(blocked.filter(|_| !can_come)).map(Err);
        };
        self.held -= 1;
        let (_, message) = self.inboxes[oldest].messages.pop_front()?;
        Some(Ok(message))
    }
}

/// A transport within one process. Nothing is turned into JSON.
pub struct Memory<M> {
    me: Participant,
    outboxes: Vec<mpsc::UnboundedSender<Packet<M>>>,
    inbox: mpsc::UnboundedReceiver<Packet<M>>,
}

/// A transport for each participant, all joined to one another.
pub fn memory<M>() -> Everyone<Memory<M>> {
    let (outboxes, mut inboxes): (Vec<_>, Vec<_>) = NAMES.iter().map(|_| mpsc::unbounded()).unzip();
    // They are made in the order of `NAMES`.
    Everyone::new(|me| Memory {
        me,
        outboxes: outboxes.clone(),
        inbox: inboxes.remove(0),
    })
}

impl<M> Transport<M> for Memory<M> {
    #[inline]
    fn send(
        &mut self,
        to: Participant,
        packet: Packet<M>,
    ) -> impl Future<Output = Result<(), Error>> {
        let sent = self.outboxes[to as usize].unbounded_send(packet);
        std::future::ready(sent.map_err(|_| closed(to)))
    }

    #[inline]
    fn poll_receive(&mut self, context: &mut Context) -> Poll<Result<Packet<M>, Error>> {
        let next = self.inbox.poll_next_unpin(context);
        next.map(|packet| packet.ok_or_else(|| closed(self.me)))
    }
}

impl<M> Drop for Memory<M> {
    fn drop(&mut self) {
        for outbox in &self.outboxes {
            _ = outbox.unbounded_send(Packet::Gone(self.me));
        }
    }
}

/// The lines of one connection, each with its number, and then `None`.
type Incoming = BoxStream<'static, (usize, Option<std::io::Result<String>>)>;

/// A transport over streams of bytes, with one line of JSON for each message.
pub struct Lines<M> {
    me: Participant,
    /// For each connection, who is at its other end.
    partners: Vec<Vec<Participant>>,
    writers: Vec<Pin<Box<dyn AsyncWrite + Send>>>,
    readers: SelectAll<Incoming>,
    waiting: Vec<Packet<M>>,
}

impl<M: Wire> Lines<M> {
    /// With no connection yet, so that everyone else counts as gone.
    pub fn new(me: Participant) -> Self {
        Lines {
            me,
            partners: Vec::new(),
            writers: Vec::new(),
            readers: SelectAll::new(),
            waiting: NAMES.iter().map(|name| Packet::Gone(name.0)).collect(),
        }
    }

    /// Adds a connection to one partner, or to several behind a relay.
    pub fn connect(
        mut self,
        partners: &[Participant],
        reader: impl AsyncRead + Send + 'static,
        writer: impl AsyncWrite + Send + 'static,
    ) -> Self {
        let number = self.partners.len();
        let lines = BufReader::new(reader).lines().map(Some);
        let lines = lines.chain(futures::stream::iter([None]));
        self.readers
            .push(lines.map(move |line| (number, line)).boxed());
        self.writers.push(Box::pin(writer));
        self.partners.push(partners.to_vec());
        self.waiting
            .retain(|packet| !matches!(packet, Packet::Gone(who) if partners.contains(who)));
        self
    }

    fn read(&self, connection: usize, line: &str) -> Result<Packet<M>, Error> {
        let mut line: Value = serde_json::from_str(line).map_err(garbled)?;
        let mut partners = self.partners[connection].iter().copied();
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
        let fields = serde_json::from_value(line["payload"].take()).unwrap_or_default();
        M::read(label, &mut Fields(fields)).map(Packet::Message)
    }
}

impl<M: Wire> Transport<M> for Lines<M> {
    async fn send(&mut self, to: Participant, packet: Packet<M>) -> Result<(), Error> {
        let line = match packet {
            Packet::Message(message) => message.to_line()?,
            _ => serde_json::json!({ "from": self.me.name(), "to": to.name(), "closed": true })
                .to_string(),
        };
        let connection = self.partners.iter().position(|own| own.contains(&to));
        let writer = &mut self.writers[connection.ok_or_else(|| closed(to))?];
        let written = writer.write_all((line + "\n").as_bytes()).await;
        written.and(writer.flush().await).map_err(|_| closed(to))
    }

    fn poll_receive(&mut self, context: &mut Context) -> Poll<Result<Packet<M>, Error>> {
        loop {
            if let Some(packet) = self.waiting.pop() {
                return Poll::Ready(Ok(packet));
            }
            let next = std::task::ready!(self.readers.poll_next_unpin(context));
            match next.ok_or_else(|| closed(self.me))? {
                (_, Some(Ok(line))) if line.trim().is_empty() => {}
                (connection, Some(Ok(line))) => return Poll::Ready(self.read(connection, &line)),
                (_, Some(Err(why))) if why.kind() == std::io::ErrorKind::InvalidData => {
                    return Poll::Ready(Err(garbled(why)));
                }
                (connection, _) => {
                    let partners = self.partners[connection].iter().copied();
                    self.waiting.extend(partners.map(Packet::Gone));
                }
            }
        }
    }
}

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
}
