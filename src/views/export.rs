//! Exports, the same from the page and from the command.

use super::{Session, State, View};
use crate::analysis::Notation;
use crate::diagram::Scene;
use crate::execution::Network;

use crate::base::prose::counted;

use crate::formats::{dot, fsa, gia, promela, svg, tikz};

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
}

impl Format {
    /// The ending of its files.
    pub fn extension(self) -> &'static str {
        match self {
            Format::Svg => "svg",
            Format::Tikz => "tex",
            Format::Dot => "dot",
            Format::Fsa => "fsa",
            Format::Promela => "pml",
            Format::Gia => "gia",
        }
    }
}

/// The contents of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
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
    pub fn export(&self, format: Format, state: &State) -> Result<Exported, Refusal> {
        match format {
            Format::Svg | Format::Tikz | Format::Dot => self.export_diagram(format, state),
            Format::Fsa | Format::Promela | Format::Gia => self
                .export_automata(format, state)
                .map(|text| Exported { text, remark: None }),
        }
    }

    fn export_diagram(&self, format: Format, state: &State) -> Result<Exported, Refusal> {
        let picture = self.picture(state, &|_| ());
        let Some(mut scene) = picture.scene else {
            let why = picture.frame.caption;
            return Err(if picture.abridged {
                Refusal::OverBudget(why)
            } else {
                Refusal::Unsuited(why)
            });
        };
        if let Some(chart) = picture.side.filter(|_| state.view == View::Run) {
            scene = Scene::in_rows(vec![scene, chart], 2);
        }
        let text = match format {
            Format::Svg => svg::write(
                &scene,
                &format!(
                    "{}. {}",
                    state.view.title(),
                    picture.frame.caption.replace('`', "")
                ),
                svg::Target::File,
            ),
            Format::Tikz => tikz::write(&scene),
            _ => dot::write(&picture.graphs),
        };
        let page = picture
            .frame
            .toolbars
            .into_iter()
            .find(|toolbar| toolbar.is_pager())
            .map(|pager| format!("This is {}.", pager.label.to_lowercase()));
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
        let mut automata = document.automata(&self.budget()).map_err(over_budget)?;
        if automata.is_empty() {
            return Err(Refusal::Unsuited(
                "this choreography has no participants".to_owned(),
            ));
        }
        match format {
            Format::Fsa => fsa::write(&automata, names),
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
