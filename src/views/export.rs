//! Exports, the same from the page and from the command.

use super::{Session, State, View};
use crate::analysis::{Document, Notation};
use crate::base::unicode::lowercase;
use crate::diagram::Scene;
use crate::execution::Network;

use crate::base::prose::counted;

use crate::automata::Projector;
use crate::formats::{dot, fsa, gc, gia, local, mermaid, promela, scribble, svg, tikz};

use crate::syntax::Language;
use serde::{Deserialize, Serialize};

/// What can be exported.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Format {
    /// A diagram as standalone SVG
    Svg,
    /// A diagram as a LaTeX document with one TikZ picture
    Tikz,
    /// A diagram's graphs for Graphviz
    Dot,
    /// Communicating machines for ChorGram and KMC
    Fsa,
    /// A model for Spin
    Promela,
    /// The projections as automata to edit by hand
    Gia,
    /// The choreography in this tool's own language
    Gc,
    /// The choreography as a Mermaid sequence diagram
    Mermaid,
    /// The choreography as a Scribble global protocol
    Scribble,
    /// The merged projections as local types for KMC
    Local,
}

impl Format {
    /// Whether it is a picture of the step that is open.
    pub fn is_diagram(self) -> bool {
        matches!(self, Format::Svg | Format::Tikz | Format::Dot)
    }

    /// The ending of its files.
    pub fn extension(self) -> &'static str {
        match self {
            Format::Svg => "svg",
            Format::Tikz => "tex",
            Format::Dot => "dot",
            Format::Fsa => "fsa",
            Format::Promela => "pml",
            Format::Gia => "gia",
            Format::Gc => "gc",
            Format::Mermaid => "mmd",
            Format::Scribble => "scr",
            Format::Local => "txt",
        }
    }
}

/// What to export.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Order {
    pub format: Format,
    /// Of a run, only its message sequence chart.
    pub chart_only: bool,
    /// Whether TikZ is scaled to the width of the page that it is put on.
    pub fits_page: bool,
}

impl From<Format> for Order {
    fn from(format: Format) -> Order {
        Order {
            format,
            chart_only: false,
            fits_page: false,
        }
    }
}

/// The contents of a file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Exported {
    pub text: String,
    /// Says so if the diagram is only part of what there is.
    pub remark: Option<String>,
}

/// Why nothing was exported, as a clause or a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Refusal {
    OverBudget(String),
    Unsuited(String),
}

impl Session {
    /// What the page shows in `state`, or its automata, in a format.
    pub fn export(&self, order: impl Into<Order>, state: &State) -> Result<Exported, Refusal> {
        let order: Order = order.into();
        let format = order.format;
        match format {
            Format::Svg | Format::Tikz | Format::Dot => self.export_diagram(order, state),
            Format::Fsa | Format::Promela | Format::Gia | Format::Local => self
                .export_automata(format, state)
                .map(|text| Exported { text, remark: None }),
            Format::Gc | Format::Mermaid | Format::Scribble => {
                self.export_choreography(format).map_err(Refusal::Unsuited)
            }
        }
    }

    fn export_choreography(&self, format: Format) -> Result<Exported, String> {
        let document = &self.document;
        let term = document
            .term()
            .ok_or("these are automata, and have no choreography")?;
        let text = match format {
            Format::Mermaid => mermaid::write(term)?,
            Format::Scribble => scribble::write(term, document.protocol.as_deref())?,
            _ => gc::write(term),
        };
        // Writing parts and jumps out can pass a limit that the text kept to.
        Document::parse(&text)
            .map_err(|errors| format!("it could not be read back: {}", errors.first().message))?;
        let drops_payloads = format != Format::Gc
            && term
                .subterms(term.root())
                .any(|node| !term.payload(node).is_empty());
        let remark = match drops_payloads {
        true => Some("Payloads are left out. They have no effect on a verdict."),
        false => document.chart.is_some().then_some("Notes, local steps and the labels of frames are left out. They have no effect on a verdict."),
    };
        Ok(Exported {
            text,
            remark: remark.map(str::to_owned),
        })
    }

    fn export_diagram(&self, order: Order, state: &State) -> Result<Exported, Refusal> {
        let picture = self.picture(state, &|_| ());
        let Some(mut scene) = picture.scene else {
            let why = picture.frame.caption;
            return Err(if picture.abridged {
                Refusal::OverBudget(why)
            } else {
                Refusal::Unsuited(why)
            });
        };
        if order.chart_only && (state.view != View::Run || order.format == Format::Dot) {
            return Err(Refusal::Unsuited(
                "only a run has a chart, and only SVG and TikZ draw it".to_owned(),
            ));
        }
        if let Some((_, chart)) = picture
            .side
            .into_iter()
            .next()
            .filter(|_| state.view == View::Run)
        {
            scene = if order.chart_only {
                chart
            } else {
                Scene::in_rows(vec![scene, chart], 2)
            };
        }
        let text = match order.format {
            Format::Svg => svg::write(
                &scene,
                &format!(
                    "{}. {}",
                    state.view.title(),
                    picture.frame.caption.replace('`', "")
                ),
                svg::Target::File,
            ),
            Format::Tikz => tikz::write(&scene, order.fits_page),
            _ => dot::write(&picture.graphs),
        };
        let page = picture
            .frame
            .toolbars
            .into_iter()
            .find(|toolbar| toolbar.is_pager())
            .map(|pager| format!("This is {}.", lowercase(&pager.label)));
        Ok(Exported {
            text,
            remark: picture.abridged.then_some(picture.frame.caption).or(page),
        })
    }

    fn export_automata(&self, format: Format, state: &State) -> Result<String, Refusal> {
        let document = &self.document;
        let names = self.document.names();
        let unsuited = match format {
            Format::Gia => (document.language == Language::Gia)
                .then(|| "these are hand-written automata already".to_owned()),
            _ => document.unsuited().map(|why| why.to_string()),
        };
        unsuited.map_or(Ok(()), |why| Err(Refusal::Unsuited(why)))?;
        let over_budget = |_| {
            Refusal::OverBudget(format!(
                "a projection is past the budget of {}",
                counted(self.max_states, "state")
            ))
        };
        let budget = self.budget();
        let automata = match document.term().filter(|_| format == Format::Local) {
            Some(term) => {
                let projector = Projector::new(term);
                term.participants(term.root())
                    .into_iter()
                    .map(|own| projector.merged(own, &budget))
                    .collect()
            }
            None => document.automata(&budget),
        };
        let mut automata = automata.map_err(over_budget)?;
        if automata.is_empty() {
            return Err(Refusal::Unsuited(
                "this choreography has no participants".to_owned(),
            ));
        }
        match format {
            Format::Fsa => fsa::write(&automata, names),
            Format::Local => local::write(&automata, names),
            Format::Promela => {
                let groups = [Ok(automata.clone())];
                let network = Network::of_groups(names, groups)
                    .with_capacity(self.analysis.capacity(state.capacity));
                promela::write(&automata, names, |label| network.room(label))
            }
            _ => {
                if automata
                    .iter()
                    .any(|automaton| state.only.contains(&automaton.name))
                {
                    automata.retain(|automaton| state.only.contains(&automaton.name));
                }
                Ok(gia::write(&automata, &Notation::of(document)))
            }
        }
        .map_err(Refusal::Unsuited)
    }
}
