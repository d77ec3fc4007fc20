//! The endpoints in TypeScript: a class for each state, whose name starts with its participant's.

use super::model::{Endpoint, Message, Operation, State, for_a_comment, is_hidden};
use super::payload::Type;
use super::words::{Namer, Words};
use super::{Model, layout};
use itertools::Itertools;
use textwrap::core::display_width;

const HEAD: &str = include_str!("../../../static/endpoints/typescript-head.txt");
const RUNTIME: [&str; 5] = [
    include_str!("../../../static/endpoints/typescript-runtime.txt"),
    include_str!("../../../static/endpoints/typescript-mailbox.txt"),
    include_str!("../../../static/endpoints/typescript-link.txt"),
    include_str!("../../../static/endpoints/typescript-memory.txt"),
    include_str!("../../../static/endpoints/typescript-lines.txt"),
];

/// Biome's width of a line, in which a tab counts for two.
const WIDTH: usize = 80;

const INDENT: &str = "\t";

const RECEIVE_OPTIONS: &str = "options?: ReceiveOptions";

fn indented(code: &str) -> String {
    layout::indented(INDENT, code)
}

/// Braces with their contents, and no line end after them.
fn braces(body: &str) -> String {
    format!("{{\n{}}}", indented(body))
}

fn doc(lines: &[String]) -> String {
    match lines {
        [only] => format!("/** {only} */\n"),
        _ => format!(
            "/**\n{} */\n",
            lines.iter().map(|line| format!(" * {line}\n")).join(" *\n")
        ),
    }
}

fn fits(depth: usize, line: &str) -> bool {
    2 * depth + display_width(line) <= WIDTH
}

/// A list that will stand `depth` levels in: on one line if it fits, or else an item a line.
fn list(depth: usize, open: &str, items: &[String], close: &str) -> String {
    let line = format!("{open}{}{close}", items.join(", "));
    match fits(depth, &line) || items.is_empty() {
        true => line + "\n",
        false => layout::stacked(INDENT, open, items, close),
    }
}

fn function(depth: usize, open: &str, parameters: &[String], result: &str, body: &str) -> String {
    format!(
        "{}{}}}\n",
        list(depth, open, parameters, &format!("): {result} {{")),
        indented(body)
    )
}

/// With a quote or a dollar sign as it is, Biome would choose other quotes or suspect a template.
fn string(text: &str) -> String {
    let escaped = |c: char| match c {
        '\\' => "\\\\".to_owned(),
        _ if matches!(c, '"' | '$') || is_hidden(c) => c
            .encode_utf16(&mut [0; 2])
            .iter()
            .map(|unit| format!("\\u{unit:04x}"))
            .collect(),
        _ => c.to_string(),
    };
    format!("\"{}\"", text.chars().map(escaped).join(""))
}

fn field_type(of: &Type) -> String {
    match of {
        Type::Int | Type::Float => "number".to_owned(),
        Type::Bool => "boolean".to_owned(),
        Type::String => "string".to_owned(),
        Type::Own(name) => format!("Payloads[\"{name}\"]"),
    }
}

/// The types share one scope, so each gets its name here.
struct Writer<'a> {
    model: &'a Model,
    /// By endpoint and state: the class, and the type that its receive gives.
    states: Vec<Vec<[String; 2]>>,
    /// By message.
    payloads: Vec<String>,
}

impl<'a> Writer<'a> {
    fn new(model: &'a Model) -> Self {
        let mut namer = Namer::default();
        let mut name = |text: String| namer.fresh(Words::of(&text, ""), usize::MAX).pascal();
        let of_endpoint = |endpoint: &Endpoint| {
            let of_state = |state: &State| {
                [state.words.pascal(), state.outcome()]
                    .map(|own| name(format!("{} {own}", endpoint.words.snake())))
            };
            endpoint.states.iter().map(of_state).collect()
        };
        let states = model.endpoints.iter().map(of_endpoint).collect();
        let payloads = model
            .messages
            .iter()
            .map(|message| name(format!("{} payload", message.words.snake())))
            .collect();
        Writer {
            model,
            states,
            payloads,
        }
    }

    fn label(&self, message: usize) -> String {
        format!("labels.{}", self.model.messages[message].words.pascal())
    }

    fn name(&self, endpoint: usize) -> String {
        string(&self.model.endpoints[endpoint].name)
    }

    fn payload(&self, message: usize) -> Option<&str> {
        (!self.model.messages[message].fields.is_empty()).then(|| &*self.payloads[message])
    }

    /// A line of a method that names some participants.
    fn participants(&self, name: &str, endpoints: &[usize]) -> String {
        let names = endpoints.iter().map(|&own| self.name(own)).collect_vec();
        list(2, &format!("const {name}: Participant[] = ["), &names, "];")
    }

    fn send(&self, heard: &[usize], step: &Operation, names: &[[String; 2]]) -> String {
        let next = &names[step.next][0];
        let parameters = Vec::from_iter(
            self.payload(step.message)
                .map(|of| format!("payload: {of}")),
        );
        let (partners, rest) = match (heard.is_empty(), parameters.is_empty()) {
            (true, true) => (String::new(), ""),
            (true, false) => (String::new(), ", payload"),
            (false, is_bare) => (
                self.participants("partners", heard),
                if is_bare {
                    ", undefined, partners"
                } else {
                    ", payload, partners"
                },
            ),
        };
        let body = format!(
            "const link = this.use();\n{partners}await link.send({}{rest});\nreturn new {next}(link);",
            self.label(step.message)
        );
        doc(&step.quotes)
            + &function(
                1,
                &format!("async send{}(", step.words.pascal()),
                &parameters,
                &format!("Promise<{next}>"),
                &body,
            )
    }

    /// The lines of a method that say what a state waits for, and the arguments that pass that on.
    fn expected(&self, state: &State) -> (String, &'static str) {
        let labels = |name: &str, messages: &[usize]| {
            let labels = messages.iter().map(|&own| self.label(own)).collect_vec();
            list(2, &format!("const {name} = ["), &labels, "];")
        };
        let now = state.receives.iter().map(|step| step.message).collect_vec();
        let now = labels("now", &now);
        match state.later.is_empty() {
            true => (now, "now, [], options"),
            false => (now + &labels("later", &state.later), "now, later, options"),
        }
    }

    fn receive_or_finish(&self, endpoint: &Endpoint, state: &State, outcome: &str) -> String {
        let (expected, arguments) = self.expected(state);
        let body = format!(
            "{expected}{}const end = await this.finishes({arguments}, watchers);\nreturn end ?? this.receive();",
            self.participants("watchers", &endpoint.watchers)
        );
        "/** Waits for the next message, or closes once all who could send one have finished. */\n"
            .to_owned()
            + &function(
                1,
                "async receiveOrFinish(",
                &[RECEIVE_OPTIONS.to_owned()],
                &format!("Promise<{outcome} | Finished>"),
                &body,
            )
    }

    fn receive(&self, state: &State, outcome: &str, names: &[[String; 2]]) -> String {
        let result = |step: &Operation| {
            let label = self.label(step.message);
            let payload = self
                .payload(step.message)
                .map(|of| format!("payload: got.payload as {of},\n"))
                .unwrap_or_default();
            let fields = format!(
                "from: {label}.from,\nmessage: {label}.message,\n{payload}next: new {}(got.link),",
                names[step.next][0]
            );
            format!("return {};\n", braces(&fields))
        };
        let last = state.receives.len() - 1;
        let case = |(index, step): (usize, &Operation)| match index == last {
            true => result(step),
            false => format!(
                "if (got.label === {}) {}\n",
                self.label(step.message),
                braces(&result(step))
            ),
        };
        let (expected, arguments) = self.expected(state);
        let body = format!(
            "{expected}const got = await this.take({arguments});\n{}",
            state.receives.iter().enumerate().map(case).join("")
        );
        let comment = match state.can_finish_waiting() {
            true => {
                "Waits for the next message. None need come here, which {@link receiveOrFinish} allows for."
            }
            false => "Waits for the next message.",
        };
        doc(&[comment.to_owned()])
            + &function(
                1,
                "async receive(",
                &[RECEIVE_OPTIONS.to_owned()],
                &format!("Promise<{outcome}>"),
                &body,
            )
    }

    fn outcome(
        &self,
        state: &State,
        [class, outcome]: &[String; 2],
        names: &[[String; 2]],
    ) -> String {
        let fields = |step: &Operation| {
            let message = &self.model.messages[step.message];
            let payload = self
                .payload(step.message)
                .map(|of| format!("payload: {of};\n"))
                .unwrap_or_default();
            format!(
                "from: {};\nmessage: {};\n{payload}next: {};",
                self.name(message.from),
                string(&message.name),
                names[step.next][0]
            )
        };
        let case = |step: &Operation| {
            format!(
                "\n\t| {{\n{}\t  }}",
                indented(&indented(&indented(&fields(step))))
            )
        };
        let cases = match &state.receives[..] {
            [only] => format!(" {}", braces(&fields(only))),
            all => all.iter().map(case).collect(),
        };
        format!("/** What {{@link {class}}} has received. */\nexport type {outcome} ={cases};\n")
    }

    fn state(
        &self,
        endpoint: &Endpoint,
        state: &State,
        own: &[String; 2],
        names: &[[String; 2]],
    ) -> String {
        let heard = Vec::from_iter(endpoint.heard_in_a_send(state));
        let mut methods = state
            .sends
            .iter()
            .map(|step| self.send(&heard, step, names))
            .collect_vec();
        methods.extend((!state.receives.is_empty()).then(|| self.receive(state, &own[1], names)));
        if state.can_finish_waiting() {
            methods.push(self.receive_or_finish(endpoint, state, &own[1]));
        }
        if state.is_final {
            let body = match endpoint.watchers.is_empty() {
                true => "await this.use().finish([]);".to_owned(),
                false => {
                    self.participants("watchers", &endpoint.watchers)
                        + "await this.use().finish(watchers);"
                }
            };
            methods.push(
                "/** Ends the conversation. */\n".to_owned()
                    + &function(1, "async close(", &[], "Promise<void>", &body),
            );
        }
        let class = format!(
            "{}export class {} extends State {}\n",
            doc(&state.comment()),
            own[0],
            braces(&methods.join("\n"))
        );
        if state.receives.is_empty() {
            class
        } else {
            format!("{class}\n{}", self.outcome(state, own, names))
        }
    }

    fn endpoint(&self, index: usize) -> String {
        let (endpoint, names) = (&self.model.endpoints[index], &self.states[index]);
        let first = &names[0][0];
        let body = list(
            1,
            "const link = new Link(",
            &[self.name(index), "transport".to_owned()],
            ");",
        ) + &format!("return new {first}(link);");
        let start = function(
            0,
            &format!("export function start{}(", endpoint.words.pascal()),
            &["transport: Transport".to_owned()],
            first,
            &body,
        );
        let states = endpoint
            .states
            .iter()
            .zip(names)
            .map(|(state, own)| self.state(endpoint, state, own, names))
            .join("\n");
        format!(
            "/** The first state of `{}`. */\n{start}\n{states}",
            for_a_comment(&endpoint.name)
        )
    }

    /// The participants and the interactions, with their names on the wire.
    fn tables(&self) -> String {
        let names = (0..self.model.endpoints.len())
            .map(|index| self.name(index))
            .collect_vec();
        let label = |message: &Message| {
            let name = string(&message.name);
            let gap = if fits(2, &format!("message: {name},")) {
                " "
            } else {
                "\n\t"
            };
            let fields = message
                .fields
                .iter()
                .map(|field| format!("{}: \"{}\",\n", field.key, field.of))
                .join("");
            let fields = if fields.is_empty() {
                "{}".to_owned()
            } else {
                braces(&fields)
            };
            let body = format!(
                "from: {},\nto: {},\nmessage:{gap}{name},\nfields: {fields},",
                self.name(message.from),
                self.name(message.to)
            );
            format!("{}: {},\n", message.words.pascal(), braces(&body))
        };
        format!(
            "/** Who takes part. */\n{}\n/** Each interaction, as it is on the wire. */\nexport const labels = {} as const;\n",
            list(0, "export const participants = [", &names, "] as const;"),
            braces(&self.model.messages.iter().map(label).join(""))
        )
    }

    fn payload_types(&self) -> Vec<String> {
        let record = |(message, name): (&Message, &String)| {
            let fields = message
                .fields
                .iter()
                .map(|field| format!("{}: {};\n", field.key, field_type(&field.of)))
                .join("");
            (!fields.is_empty()).then(|| {
                format!(
                    "/** {} */\nexport interface {name} {}\n",
                    message.quote,
                    braces(&fields)
                )
            })
        };
        let own = self.model.own_types.names.values().next().map(|example| {
            let comment = [
                format!("The types that the protocol names and you supply: {}.", self.model.own_types.names.values().join(", ")),
                "Each is `unknown` until you declare it:".to_owned(),
                format!("`declare module \"./this-file\" {{ interface Payloads {{ {example}: number }} }}`"),
            ];
            format!("{}export interface Payloads {}\n", doc(&comment), braces("[name: string]: unknown;"))
        });
        own.into_iter()
            .chain(
                self.model
                    .messages
                    .iter()
                    .zip(&self.payloads)
                    .filter_map(record),
            )
            .collect()
    }
}

/// The whole file. A class cannot be extended before it is defined, so the head has the states' base.
pub fn write(model: &Model) -> String {
    let writer = Writer::new(model);
    let mut parts = vec![HEAD.to_owned()];
    parts.extend(writer.payload_types());
    parts.extend((0..model.endpoints.len()).map(|index| writer.endpoint(index)));
    parts.push(writer.tables());
    parts.extend(RUNTIME.map(str::to_owned));
    parts.join("\n")
}
