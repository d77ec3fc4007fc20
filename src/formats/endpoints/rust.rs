//! The endpoints in Rust: a module for each participant, with a type for each state.

use super::model::{Endpoint, Message, Operation, State, for_a_comment, is_hidden};
use super::payload::Type;
use super::{Model, layout};
use itertools::Itertools;
use std::collections::BTreeSet;

const HEAD: &str = include_str!("../../../static/endpoints/rust-head.txt");
const RUNTIME: [&str; 4] = [
    include_str!("../../../static/endpoints/rust-runtime.txt"),
    include_str!("../../../static/endpoints/rust-session.txt"),
    include_str!("../../../static/endpoints/rust-memory.txt"),
    include_str!("../../../static/endpoints/rust-lines.txt"),
];

/// rustfmt's widths: of a line, and of a list on one line.
const WIDTH: usize = 100;
const LIST_WIDTH: usize = 60;

const INDENT: &str = "    ";

fn indented(code: &str) -> String {
    layout::indented(INDENT, code)
}

fn block(head: &str, body: &str) -> String {
    format!("{head} {{\n{}}}\n", indented(body))
}

fn doc(lines: &[String]) -> String {
    lines
        .iter()
        .map(|line| format!("/// {line}\n"))
        .join("///\n")
}

/// A list that will stand `depth` levels in: on one line if it is no wider than `widest` and fits, or else an item a line.
fn list(depth: usize, open: &str, items: &[String], close: &str, widest: usize) -> String {
    let joined = items.join(", ");
    match joined.len() <= widest && 4 * depth + open.len() + joined.len() + close.len() <= WIDTH {
        true => format!("{open}{joined}{close}\n"),
        false => layout::stacked(INDENT, open, items, close),
    }
}

fn function(depth: usize, open: &str, parameters: &[String], result: &str, body: &str) -> String {
    format!(
        "{}{}}}\n",
        list(depth, open, parameters, &format!(") -> {result} {{"), WIDTH),
        indented(body)
    )
}

/// A user's text as a string. `Debug` leaves some letters that cannot be seen as they are.
fn literal(text: &str) -> String {
    let shown = |c: char| match is_hidden(c) {
        true => c.escape_unicode().to_string(),
        false => c.to_string(),
    };
    format!("{text:?}").chars().map(shown).collect()
}

/// A statement of a method, which names an array.
fn array(name: &str, items: impl Iterator<Item = String>) -> String {
    let open = format!("let {name} = [");
    list(3, &open, &items.collect_vec(), "];", LIST_WIDTH)
}

fn field_type(of: &Type) -> String {
    match of {
        Type::Int => "i64".to_owned(),
        Type::Float => "f64".to_owned(),
        Type::Bool => "bool".to_owned(),
        Type::String => "String".to_owned(),
        Type::Own(name) => format!("P::{name}"),
    }
}

fn has_own_type(message: &Message) -> bool {
    message
        .fields
        .iter()
        .any(|field| matches!(field.of, Type::Own(_)))
}

/// One field is passed as it is, and several as a struct.
fn payload_type(message: &Message) -> Option<String> {
    match &message.fields[..] {
        [] => None,
        [only] => Some(field_type(&only.of)),
        _ => Some(format!(
            "payload::{}{}",
            message.words.pascal(),
            if has_own_type(message) { "<P>" } else { "" }
        )),
    }
}

/// A variant as a pattern or an expression, with `inside` for its payload if it has one.
fn variant(message: &Message, inside: &str) -> String {
    let name = message.words.pascal();
    if message.fields.is_empty() {
        name
    } else {
        format!("{name}({inside})")
    }
}

/// The generics are spelt in one of two ways: with the user's types `P`, or without.
struct Writer<'a> {
    model: &'a Model,
    /// `Message<P>`.
    message: &'static str,
    /// `<T, P>`, where it is used and where a type is declared.
    arguments: &'static str,
    parameters: &'static str,
    /// The same where `T` must be a transport.
    bounds: &'static str,
}

impl Writer<'_> {
    fn participant(&self, index: usize) -> String {
        format!(
            "Participant::{}",
            self.model.endpoints[index].words.pascal()
        )
    }

    fn label(&self, index: usize) -> String {
        format!("Label::{}", self.model.messages[index].words.pascal())
    }

    fn state_type(&self, state: &State) -> String {
        state.words.pascal() + self.arguments
    }

    fn send(&self, endpoint: &Endpoint, heard: &BTreeSet<usize>, step: &Operation) -> String {
        let (message, next) = (
            &self.model.messages[step.message],
            &endpoint.states[step.next],
        );
        let mut parameters = vec!["mut self".to_owned()];
        parameters.extend(payload_type(message).map(|of| format!("payload: {of}")));
        let body = format!(
            "let message = Message::{};\n{}self.0.send(message, &heard).await?;\nOk({}(self.0))",
            variant(message, "payload"),
            array("heard", heard.iter().map(|&who| self.participant(who))),
            next.words.pascal()
        );
        let result = format!("Result<{}, Error>", self.state_type(next));
        doc(&step.quotes)
            + &function(
                2,
                &format!("pub async fn send_{}(", step.words.snake()),
                &parameters,
                &result,
                &body,
            )
    }

    /// The statements that name what a state takes, and what it holds back.
    fn now_and_later(&self, state: &State) -> [String; 2] {
        let now = state.receives.iter().map(|step| self.label(step.message));
        let later = state.later.iter().map(|&message| self.label(message));
        [array("now", now), array("later", later)]
    }

    fn ready(&self, state: &State) -> String {
        block(
            "/// Waits until `receive` need not. It is safe to cancel, as in `select!` or a timeout.\n\
             pub async fn ready(&mut self)",
            &(self.now_and_later(state).concat() + "_ = self.0.wait(&now, &later).await;"),
        )
    }

    fn receive_or_finish(&self, state: &State) -> String {
        let [now, _] = self.now_and_later(state);
        let body = format!(
            "self.ready().await;\n{now}{}self.receive().await.map(Some)",
            block(
                "if self.0.has_finished(&now)",
                "self.close().await;\nreturn Ok(None);"
            )
        );
        let result = format!(
            "Result<Option<{}{}>, Error>",
            state.outcome(),
            self.arguments
        );
        "/// Waits for the next message. If all who could send one have finished, it closes and gives `None`.\n".to_owned()
            + &function(2, "pub async fn receive_or_finish(", &["mut self".to_owned()], &result, &body)
    }

    fn receive(&self, endpoint: &Endpoint, state: &State) -> String {
        let outcome = state.outcome();
        let arm = |step: &Operation| {
            let message = &self.model.messages[step.message];
            let payload = if message.fields.is_empty() {
                ""
            } else {
                "payload, "
            };
            let body = format!(
                "let next = {}(self.0);\n{outcome}::{}({payload}next)",
                endpoint.states[step.next].words.pascal(),
                step.words.pascal()
            );
            block(
                &format!("Message::{} =>", variant(message, "payload")),
                &body,
            )
        };
        let mut arms: String = state.receives.iter().map(arm).collect();
        if state.receives.len() < self.model.messages.len() {
            arms += "other => return Err(other.label().unexpected()),";
        }
        let (method, advice) = match state.can_finish_waiting() {
            true => (
                "receive_final",
                " It is an error if none comes, which [`Self::receive_or_finish`] allows.",
            ),
            false => ("receive", ""),
        };
        let body = self.now_and_later(state).concat()
            + &format!(
                "Ok(match self.0.{method}(&now, &later).await? {{\n{}}})",
                indented(&arms)
            );
        let result = format!("Result<{outcome}{}, Error>", self.arguments);
        format!("/// Waits for the next message.{advice}\n")
            + &function(
                2,
                "pub async fn receive(",
                &["mut self".to_owned()],
                &result,
                &body,
            )
    }

    fn outcome(&self, endpoint: &Endpoint, state: &State) -> String {
        let case = |step: &Operation| {
            let next = self.state_type(&endpoint.states[step.next]);
            let parts = payload_type(&self.model.messages[step.message])
                .into_iter()
                .chain([next])
                .collect_vec();
            doc(&step.quotes)
                + &list(
                    2,
                    &format!("{}(", step.words.pascal()),
                    &parts,
                    "),",
                    LIST_WIDTH,
                )
        };
        let head = format!(
            "/// What [`{}`] has received, with the state after it.\n#[must_use]\npub enum {}{}",
            state.words.pascal(),
            state.outcome(),
            self.parameters
        );
        block(&head, &state.receives.iter().map(case).join(""))
    }

    fn state(&self, endpoint: &Endpoint, state: &State) -> String {
        let name = state.words.pascal();
        let heard = endpoint.heard_in_a_send(state);
        let mut methods = state
            .sends
            .iter()
            .map(|step| self.send(endpoint, &heard, step))
            .collect_vec();
        if !state.receives.is_empty() {
            methods.extend([self.receive(endpoint, state), self.ready(state)]);
        }
        methods.extend(
            state
                .can_finish_waiting()
                .then(|| self.receive_or_finish(state)),
        );
        if state.is_final {
            let watchers = endpoint.watchers.iter().map(|&who| self.participant(who));
            let body = array("watchers", watchers) + "self.0.finish(&watchers).await;";
            methods.push(block(
                "/// Ends the conversation.\npub async fn close(mut self)",
                &body,
            ));
        }
        let mut items = vec![format!(
            "{}#[must_use]\npub struct {name}{}(Link<T, {}>);\n",
            doc(&state.comment()),
            self.parameters,
            self.message
        )];
        items.extend((!state.receives.is_empty()).then(|| self.outcome(endpoint, state)));
        items.push(block(
            &format!("impl{} {}", self.bounds, self.state_type(state)),
            &methods.join("\n"),
        ));
        items.join("\n")
    }

    fn module(&self, (index, endpoint): (usize, &Endpoint)) -> String {
        let first = &endpoint.states[0];
        let body = format!(
            "let link = Link::new({}, transport);\n{}(link)",
            self.participant(index),
            first.words.pascal()
        );
        let start = function(
            1,
            &format!("pub fn start{}(", self.bounds),
            &["transport: T".to_owned()],
            &self.state_type(first),
            &body,
        );
        let states = endpoint
            .states
            .iter()
            .map(|state| self.state(endpoint, state))
            .join("\n");
        let head = format!(
            "/// The endpoint of `{}`.\npub mod {}",
            for_a_comment(&endpoint.name),
            endpoint.words.snake()
        );
        block(
            &head,
            &format!("use super::*;\n\n/// Its first state.\n{start}\n{states}"),
        )
    }

    /// The participants and the interactions, with their names on the wire.
    fn tables(&self) -> String {
        let Model {
            endpoints,
            messages,
            ..
        } = self.model;
        let derive = "#[derive(Clone, Copy, Debug, PartialEq, Eq)]";
        let variants = endpoints
            .iter()
            .map(|own| format!("{},\n", own.words.pascal()))
            .join("");
        let fields = endpoints
            .iter()
            .map(|own| format!("pub {}: T,\n", own.words.snake()))
            .join("");
        let values = endpoints
            .iter()
            .enumerate()
            .map(|(index, own)| {
                format!(
                    "{}: make({}),\n",
                    own.words.snake(),
                    self.participant(index)
                )
            })
            .join("");
        let new = block(
            "/// Makes each.\npub fn new(mut make: impl FnMut(Participant) -> T) -> Self",
            &block("Self", &values),
        );
        let labels = messages
            .iter()
            .map(|own| format!("/// {}\n{},\n", own.quote, own.words.pascal()))
            .join("");
        let names = endpoints
            .iter()
            .enumerate()
            .map(|(index, own)| format!("({}, {}),\n", self.participant(index), literal(&own.name)))
            .join("");
        let route = |(index, own): (usize, &Message)| {
            format!(
                "({}, {}, {}, {}),\n",
                self.label(index),
                self.participant(own.from),
                self.participant(own.to),
                literal(&own.name)
            )
        };
        [
            block(&format!("/// Who takes part.\n{derive}\npub enum Participant"), &variants),
            block("/// A value for each participant.\npub struct Everyone<T>", &fields),
            block("impl<T> Everyone<T>", &new),
            block(&format!("/// An interaction, without its payload.\n{derive}\npub enum Label"), &labels),
            format!("#[rustfmt::skip]\nconst NAMES: &[(Participant, &str)] = &[\n{}];\n", indented(&names)),
            format!(
                "#[rustfmt::skip]\nconst ROUTES: &[(Label, Participant, Participant, &str)] = &[\n{}];\n",
                indented(&messages.iter().enumerate().map(route).join(""))
            ),
        ]
        .join("\n")
    }

    /// The types that the user supplies, and the payloads of several fields.
    fn payloads(&self) -> Vec<String> {
        let own = &self.model.own_types.names;
        let derive = "#[derive(Clone, Debug, Default, PartialEq)]";
        let mut items = Vec::new();
        if !own.is_empty() {
            let declared = own.iter().map(|(written, name)| {
                format!(
                    "/// `{}`\ntype {name}: Serialize + DeserializeOwned;\n",
                    for_a_comment(written)
                )
            });
            items.push(block(
                "/// The types that the protocol names and you supply.\npub trait Payloads",
                &declared.collect::<String>(),
            ));
            items.push(format!(
                "/// Takes each of them as any JSON.\n{derive}\npub struct Untyped;\n"
            ));
            items.push(block(
                "impl Payloads for Untyped",
                &own.values()
                    .map(|name| format!("type {name} = Value;\n"))
                    .join(""),
            ));
        }
        let record = |message: &Message| {
            let generics = if has_own_type(message) {
                "<P: super::Payloads>"
            } else {
                ""
            };
            let fields = message
                .fields
                .iter()
                .map(|field| format!("pub {}: {},\n", field.words.snake(), field_type(&field.of)));
            block(
                &format!(
                    "/// {}\n{derive}\npub struct {}{generics}",
                    message.quote,
                    message.words.pascal()
                ),
                &fields.collect::<String>(),
            )
        };
        let records = self
            .model
            .messages
            .iter()
            .filter(|message| message.fields.len() > 1)
            .map(record)
            .join("\n");
        items.extend((!records.is_empty()).then(|| {
            block(
                "/// The payloads that have several fields.\npub mod payload",
                &records,
            )
        }));
        items
    }

    /// The messages with their payloads, and how those are written and read.
    fn wire(&self) -> String {
        let messages = &self.model.messages;
        let is_generic = !self.model.own_types.names.is_empty();
        let cases = messages
            .iter()
            .map(|own| {
                format!(
                    "{},\n",
                    variant(own, &payload_type(own).unwrap_or_default())
                )
            })
            .join("");
        let label = |(index, own): (usize, &Message)| {
            format!("Self::{} => {},\n", variant(own, "_"), self.label(index))
        };
        let write = |own: &Message| {
            let put = |field: &super::payload::Field| {
                let value = if own.fields.len() == 1 {
                    "payload".to_owned()
                } else {
                    format!("&payload.{}", field.words.snake())
                };
                list(
                    4,
                    "fields.put(",
                    &[literal(&field.key), value],
                    ")?;",
                    LIST_WIDTH,
                )
            };
            let head = format!("Self::{} =>", variant(own, "payload"));
            if own.fields.is_empty() {
                head + " {}\n"
            } else {
                block(&head, &own.fields.iter().map(put).join(""))
            }
        };
        let read = |(index, own): (usize, &Message)| {
            let payload = match &own.fields[..] {
                [] => return format!("{} => Self::{},\n", self.label(index), own.words.pascal()),
                [only] => format!("fields.take({})?", literal(&only.key)),
                all => {
                    let fields = all.iter().map(|field| {
                        list(
                            5,
                            &format!("{}: fields.take(", field.words.snake()),
                            &[literal(&field.key)],
                            ")?,",
                            WIDTH,
                        )
                    });
                    block(
                        &format!("payload::{}", own.words.pascal()),
                        &fields.collect::<String>(),
                    )
                }
            };
            block(
                &format!("{} =>", self.label(index)),
                &format!(
                    "let payload = {};\nSelf::{}",
                    payload.trim_end(),
                    variant(own, "payload")
                ),
            )
        };
        let fields = if messages.iter().all(|own| own.fields.is_empty()) {
            "_"
        } else {
            "fields"
        };
        let methods = [
            block(
                "#[inline]\nfn label(&self) -> Label",
                &block(
                    "match self",
                    &messages.iter().enumerate().map(label).join(""),
                ),
            ),
            block(
                &format!("fn write(&self, {fields}: &mut Fields) -> Result<(), Error>"),
                &(block("match self", &messages.iter().map(write).join("")) + "Ok(())"),
            ),
            block(
                &format!("fn read(label: Label, {fields}: &mut Fields) -> Result<Self, Error>"),
                &format!(
                    "Ok(match label {{\n{}}})",
                    indented(&messages.iter().enumerate().map(read).join(""))
                ),
            ),
        ];
        let (declared, bounds) = if is_generic {
            ("<P: Payloads = Untyped>", "<P: Payloads>")
        } else {
            ("", "")
        };
        let enumeration = block(
            &format!("/// An interaction with its payload.\npub enum Message{declared}"),
            &cases,
        );
        format!(
            "{enumeration}\n{}",
            block(
                &format!("impl{bounds} Wire for {}", self.message),
                &methods.join("\n")
            )
        )
    }
}

/// The whole file.
pub fn write(model: &Model) -> String {
    let writer = match model.own_types.names.is_empty() {
        true => Writer {
            model,
            message: "Message",
            arguments: "<T>",
            parameters: "<T>",
            bounds: "<T: Transport<Message>>",
        },
        false => Writer {
            model,
            message: "Message<P>",
            arguments: "<T, P>",
            parameters: "<T, P: Payloads>",
            bounds: "<T: Transport<Message<P>>, P: Payloads>",
        },
    };
    let mut parts = vec![HEAD.to_owned()];
    parts.extend(writer.payloads());
    parts.extend(
        model
            .endpoints
            .iter()
            .enumerate()
            .map(|endpoint| writer.module(endpoint)),
    );
    parts.extend([writer.tables(), writer.wire()]);
    parts.extend(RUNTIME.map(str::to_owned));
    parts.join("\n")
}
