//! Writes new messages into a branch of a choice, in the notation of the text and leaving the rest as it is.

use super::edit::{Edits, indent, insertion, line_before, message};
use crate::analysis::Document;
use crate::choreography::{Choreography, Kind, NodeId, Participant};
use crate::syntax::chart::{Chart, Operator};
use crate::syntax::lexer::quote_message;
use crate::syntax::{Language, Span, scribble};
use itertools::Itertools;

/// Where the branches of a choice part, in one of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Site {
    pub choice: NodeId,
    pub branch: usize,
    /// How many of the branch's steps come first.
    pub shared: usize,
}

/// A message to be added.
#[derive(Clone, Debug)]
pub struct Addition {
    pub site: Site,
    pub sender: Participant,
    pub receiver: Participant,
    pub name: String,
}

/// The edits that put these messages, which all have the same site, into the text.
pub fn write(document: &Document, term: &Choreography, additions: &[&Addition]) -> Option<Edits> {
    let site = additions.first()?.site;
    let writer = Writer {
        text: &document.text,
        term,
        site,
        last_shared: site
            .shared
            .checked_sub(1)
            .map(|last| term.written_steps(site.choice, site.branch)[last]),
    };
    let lines = additions
        .iter()
        .map(|addition| line(document, term, addition))
        .collect_vec();
    match document.language {
        Language::Gc => Some(writer.gc(&lines)),
        Language::Scribble => writer.scribble(&lines),
        Language::Mermaid | Language::Markdown => writer.mermaid(document.chart.as_ref()?, &lines),
        Language::Gia | Language::Fsa | Language::LocalTypes | Language::Worksheet => None,
    }
}

/// One new message as the notation of the text has it.
pub fn line(document: &Document, term: &Choreography, addition: &Addition) -> String {
    let Addition {
        sender,
        receiver,
        ref name,
        ..
    } = *addition;
    let [from, to] = [sender, receiver].map(|who| term.names.participant(who));
    match &document.chart {
        Some(chart) => chart.written(from, to, name),
        None if document.language == Language::Scribble => format!("{name}() from {from} to {to};"),
        None => message(term, sender, receiver, &quote_message(name)),
    }
}

struct Writer<'a> {
    text: &'a str,
    term: &'a Choreography,
    site: Site,
    last_shared: Option<NodeId>,
}

impl Writer<'_> {
    /// A line break if the step at an offset starts its line, and otherwise a space.
    fn gap(&self, offset: u32) -> String {
        match line_before(self.text, offset) {
            line if line.trim().is_empty() && self.text.trim().contains('\n') => {
                format!("\n{line}")
            }
            _ => " ".to_owned(),
        }
    }

    fn gc(&self, lines: &[String]) -> Edits {
        let branch = self.term.operands(self.site.choice)[self.site.branch];
        let span = self.term.span(self.last_shared.unwrap_or(branch));
        let between = format!(";{}", self.gap(span.start));
        let steps = lines.join(&between);
        match self.term.kind(branch) {
            _ if self.last_shared.is_some() => vec![insertion(span.end, between + &steps)],
            Kind::Empty if &self.text[span.range()] == "0" => vec![(span, steps)],
            // A `;` binds more tightly than these.
            Kind::Parallel | Kind::Choice(None) if !self.text[span.range()].starts_with("sel") => {
                vec![
                    insertion(span.start, format!("{steps}{between}(")),
                    insertion(span.end, ")"),
                ]
            }
            _ => vec![insertion(span.start, steps + &between)],
        }
    }

    fn scribble(&self, lines: &[String]) -> Option<Edits> {
        let (at, gap) = match self.last_shared.map(|step| self.term.span(step)) {
            Some(step) => (step.end, self.gap(step.start)),
            None => {
                let open = scribble::block_start(
                    self.text,
                    self.term.span(self.site.choice),
                    self.site.branch,
                )?;
                let rest = &self.text[open as usize..];
                let first = open + (rest.len() - rest.trim_start().len()) as u32;
                let is_empty = rest.trim_start().starts_with('}');
                let gap = self.gap(first);
                (
                    open,
                    if is_empty && gap != " " {
                        gap + "  "
                    } else {
                        gap
                    },
                )
            }
        };
        Some(vec![insertion(
            at,
            lines.iter().map(|line| format!("{gap}{line}")).join(""),
        )])
    }

    fn mermaid(&self, chart: &Chart, lines: &[String]) -> Option<Edits> {
        let Site { choice, branch, .. } = self.site;
        let frame = chart.frame(self.term.span(choice))?;
        let outer = indent(self.text, frame.span.start);
        let first_row = frame
            .sections
            .iter()
            .find_map(|section| section.rows.first());
        let inner = first_row.map_or(format!("{outer}  "), |row| {
            indent(self.text, row.span().start).to_owned()
        });
        let below = |indent: &str| {
            lines
                .iter()
                .map(|line| format!("\n{indent}{line}"))
                .join("")
        };
        let is_last = branch + 1 == self.term.operands(choice).len();
        Some(
            match (
                self.last_shared.map(|step| self.term.span(step)),
                frame.operator,
            ) {
                (Some(step), _) => vec![insertion(step.end, below(indent(self.text, step.start)))],
                (None, Operator::Loop | Operator::Break) if is_last => {
                    vec![insertion(frame.span.end, below(outer))]
                }
                (None, Operator::Opt) if is_last => {
                    let keyword =
                        Span::new(frame.span.range().start..frame.span.range().start + "opt".len());
                    let otherwise = format!("else{}\n{outer}", below(&inner));
                    vec![
                        (keyword, "alt".to_owned()),
                        insertion(frame.end.start, otherwise),
                    ]
                }
                (None, Operator::Loop) => {
                    let start = self
                        .term
                        .span(*self.term.written_steps(choice, branch).first()?)
                        .start;
                    let indent = indent(self.text, start);
                    vec![insertion(
                        start,
                        lines
                            .iter()
                            .map(|line| format!("{line}\n{indent}"))
                            .join(""),
                    )]
                }
                (None, _) => {
                    // A `#` makes a comment of the rest of the line, which is to stay where it is.
                    let header = frame.sections.get(branch)?.span;
                    let rest = self.text[header.range().end..]
                        .split('\n')
                        .next()
                        .unwrap_or_default();
                    let comment = if rest.trim_start().starts_with(';') {
                        0
                    } else {
                        rest.len()
                    };
                    vec![insertion(header.end + comment as u32, below(&inner))]
                }
            },
        )
    }
}
