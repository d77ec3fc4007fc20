//! A text may hold several choreographies: the protocols of a Scribble module, or the diagrams of a Markdown file.

use super::chart::Chart;
use super::markdown::{self, Block};
use super::{Diagnostic, Language, Span, Tree, mermaid, parse, scribble};
use crate::base::prose::list;

/// One choreography of a text.
pub struct Reading {
    pub tree: Tree,
    /// The diagram as it is written, if the text is one.
    pub chart: Option<Chart>,
    /// Its name, in a notation that names them.
    pub protocol: Option<String>,
}

/// A text, divided once however many of its choreographies are read.
pub struct Contents<'a> {
    pub text: &'a str,
    pub language: Language,
    /// The names of the choreographies to check. Diagrams are numbered from 1. Other notations give none.
    pub protocols: Vec<String>,
    parts: Parts<'a>,
}

enum Parts<'a> {
    /// One choreography in our own language.
    Choreography,
    /// One sequence diagram.
    Diagram,
    /// Automata, which `analysis` reads itself.
    Automata,
    Module(scribble::Module<'a>),
    /// Each is a sequence diagram, or was meant as one and has this slip.
    Diagrams(Vec<Result<Block, Diagnostic>>),
}

/// Links name a diagram by its number among the sound ones, so those with a slip of fence or header go last.
fn diagrams(text: &str) -> Vec<Result<Block, Diagnostic>> {
    let mut sound = Vec::new();
    let mut slips = Vec::new();
    for block in markdown::mermaid_blocks(text) {
        if !mermaid::is_sequence_diagram(text, block.lines.iter().copied()) {
            slips.extend(mermaid::slip_in_header(text, &block.lines).map(Err));
        } else if block.is_swallowed {
            slips.push(Ok(block));
        } else {
            sound.push(Ok(block));
        }
    }
    sound.append(&mut slips);
    sound
}

impl<'a> Contents<'a> {
    /// Tells the language from the text.
    pub fn of(text: &'a str) -> Self {
        Contents::in_language(text, Language::of(text))
    }

    /// For a text whose language is known.
    pub fn in_language(text: &'a str, language: Language) -> Self {
        let parts = match language {
            Language::Scribble => Parts::Module(scribble::parse(text)),
            Language::Markdown => Parts::Diagrams(diagrams(text)),
            Language::Gc => Parts::Choreography,
            Language::Mermaid => Parts::Diagram,
            Language::Gia | Language::Fsa | Language::LocalTypes => Parts::Automata,
        };
        let protocols = match &parts {
            Parts::Choreography | Parts::Diagram | Parts::Automata => Vec::new(),
            Parts::Module(module) => module.checked().map(str::to_owned).collect(),
            Parts::Diagrams(all) => (1..=all.len()).map(|number| number.to_string()).collect(),
        };
        Contents {
            text,
            language,
            protocols,
            parts,
        }
    }

    /// Fails unless it has a protocol of this name.
    pub fn expect(&self, wanted: &str) -> Result<(), Diagnostic> {
        let others = match &self.protocols[..] {
            known if known.iter().any(|name| name == wanted) => return Ok(()),
            [] => "this text names none".to_owned(),
            known => format!("this text has {}", list(known, "and")),
        };
        let message = format!("there is no protocol called {wanted}; {others}");
        Err(Diagnostic::new(Span::default(), message))
    }

    /// Reads the choreography of this name if there is one, and otherwise the first.
    pub fn read(&self, wanted: Option<&str>) -> Reading {
        let text = self.text;
        let position = self
            .protocols
            .iter()
            .position(|name| Some(name.as_str()) == wanted)
            .unwrap_or(0);
        let protocol = self.protocols.get(position).cloned();
        let (mut tree, chart) = match &self.parts {
            Parts::Module(module) => (scribble::tree(module, protocol.as_deref()), None),
            Parts::Diagrams(all) => read_diagram(text, all.get(position)),
            Parts::Diagram => {
                let (tree, chart) = mermaid::read(text, markdown::lines(text));
                (tree, Some(chart))
            }
            Parts::Choreography => (parse(text), None),
            Parts::Automata => unreachable!("automata hold no choreography"),
        };
        tree.language = self.language;
        Reading {
            tree,
            chart,
            protocol,
        }
    }
}

fn read_diagram(text: &str, diagram: Option<&Result<Block, Diagnostic>>) -> (Tree, Option<Chart>) {
    let error = match diagram {
        Some(Ok(block)) => {
            let (mut tree, chart) = mermaid::read(text, block.lines.iter().copied());
            if block.is_swallowed {
                let warning = "an earlier block of code is not closed, so Markdown shows this diagram as part of it";
                tree.warnings.push(Diagnostic::new(block.fence, warning));
            }
            return (tree, Some(chart));
        }
        Some(Err(slip)) => slip.clone(),
        None => Diagnostic::new(
            Span::default(),
            "this Markdown has no Mermaid block that starts with `sequenceDiagram`",
        ),
    };
    let mut tree = Tree::default();
    tree.fail(error);
    (tree, None)
}
