//! Reads generated Rust as a user would, and writes the code that takes a random step from each of its states.

use std::fmt::Write;

fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
    text.split_once(start).unwrap().1.split_once(end).unwrap().0
}

/// As the comment of a state advises, it sends if it can.
fn moves(module: &str, state: &str) -> Vec<String> {
    let send = |rest: &str| {
        let (name, parameters) = rest.split_once(')').unwrap().0.split_once('(').unwrap();
        format!(
            "next(self.send_{name}({}).await?)",
            if parameters.contains("payload") {
                "Default::default()"
            } else {
                ""
            }
        )
    };
    let mut moves: Vec<String> = state
        .split("pub async fn send_")
        .skip(1)
        .map(send)
        .collect();
    if moves.is_empty() && state.contains("pub async fn receive") {
        let outcome = between(state, "pub enum ", "<");
        let cases = between(state, "pub enum ", "\n    }")
            .lines()
            .skip(1)
            .map(str::trim);
        let cases = cases
            .filter(|line| line.starts_with(char::is_uppercase))
            .filter_map(|line| line.split_once('('));
        let arms: Vec<String> = cases
            .map(|(case, _)| format!("{module}::{outcome}::{case}(.., state) => next(state),"))
            .collect();
        let arms = arms.concat();
        let receive = match state.contains("pub async fn receive_or_finish") {
            true => format!(
                "match own.receive_or_finish().await? {{ Some(got) => match got {{ {arms} }}, None => None }}"
            ),
            false => format!("match own.receive().await? {{ {arms} }}"),
        };
        return vec![format!(
            "{{ let mut own = self; if crate::below(2) == 0 {{ own.ready().await; }} {receive} }}"
        )];
    }
    moves.extend(
        state
            .contains("pub async fn close")
            .then(|| "{ self.close().await; None }".to_owned()),
    );
    moves
}

/// A module with the endpoints in `name.rs`, and one whose `start` gives everyone's first state.
pub fn driver(name: &str, code: &str) -> String {
    let own_types = if code.contains("pub struct Untyped") {
        format!(", {name}::Untyped")
    } else {
        String::new()
    };
    let mut items = String::new();
    let mut starts = String::new();
    for participant in code
        .split("\npub mod ")
        .skip(1)
        .filter(|rest| !rest.starts_with("payload {"))
    {
        let (own, body) = participant
            .split_once("\n}\n")
            .unwrap()
            .0
            .split_once(' ')
            .unwrap();
        let module = format!("{name}::{own}");
        write!(starts, "next({module}::start(slow(all.{own}))), ").unwrap();
        for state in body.split("pub struct ").skip(1) {
            let moves = moves(&module, state);
            let arms: Vec<String> = moves
                .iter()
                .enumerate()
                .map(|(number, own)| format!("{number} => {own},"))
                .collect();
            let body = format!(
                "match crate::below({}) {{ {} _ => unreachable!() }}",
                moves.len(),
                arms.concat()
            );
            let kind = state.split_once('<').unwrap().0;
            writeln!(
                items,
                "impl State for {module}::{kind}<Slow{own_types}> {{ fn step(self: Box<Self>) -> Step {{ Box::pin(async move {{ let state = {body}; Ok(state) }}) }} }}"
            )
            .unwrap();
        }
    }
    format!(
        "#[path = \"{name}.rs\"] pub mod {name};
        mod {name}_driver {{
            use super::{name};
            use crate::{{Next, State, Step, next}};
            crate::slow_transport!({name});
            pub fn start() -> Vec<Next> {{ let all = {name}::memory(); vec![{starts}] }}
            {items}
        }}\n"
    )
}
