//! Gaps: stretches of the choreography's graph that some participants have gone past without acting.

use super::flow::{Arrow, Flow, Passage};
use crate::automata::StateId;
use crate::choreography::{Names, Participant};
use crate::search::{Budget, weight};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

/// A stretch of a way that nobody has acted in yet. It stands for any path that those who have passed are not on.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Gap {
    pub from: StateId,
    pub to: StateId,
    /// Those who have gone on to act after it, in order. While there are none, it need never reach its end.
    pub passed_by: Vec<Participant>,
}

impl Gap {
    /// Another stretch that the same participants have passed.
    pub fn between(&self, from: StateId, to: StateId) -> Gap {
        let passed_by = self.passed_by.clone();
        Gap {
            from,
            to,
            passed_by,
        }
    }

    /// The same once `who` has gone past it too.
    pub fn passed(&self, who: Participant) -> Gap {
        let mut gap = self.clone();
        if let Err(position) = gap.passed_by.binary_search(&who) {
            gap.passed_by.insert(position, who);
        }
        gap
    }

    /// Whether `who` has gone past it.
    pub fn excludes(&self, who: Participant) -> bool {
        self.passed_by.binary_search(&who).is_ok()
    }
}

/// What the paths that fit a gap hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// No path fits it.
    Impossible,
    /// No interaction.
    Nothing,
    /// Interactions on some, and none on another.
    Optional,
    Required,
}

/// Finds the paths that fit gaps. Its work is counted but never cut short, so every answer is whole.
pub struct Paths<'a> {
    pub flow: &'a Flow,
    pub names: &'a Names,
    pub budget: &'a Budget<'a>,
}

impl<'a> Paths<'a> {
    /// Whether an arrow can be passed with none of those who are `out` acting.
    pub fn is_open(&self, arrow: &Arrow, out: &dyn Fn(Participant) -> bool) -> bool {
        match &arrow.passage {
            Passage::Free | Passage::Branch(_) => true,
            Passage::Interaction(label) => !<[_; 2]>::from(self.names.channel(*label))
                .into_iter()
                .any(out),
            Passage::Threads(threads) => threads
                .iter()
                .all(|(start, end)| self.reached(*start, out).contains(end)),
        }
    }

    fn reached(
        &self,
        from: StateId,
        out: &dyn Fn(Participant) -> bool,
    ) -> IndexSet<StateId, FxBuildHasher> {
        let mut found: IndexSet<StateId, FxBuildHasher> = IndexSet::from_iter([from]);
        let mut head = 0;
        while let Some(&point) = found.get_index(head) {
            found.extend(
                self.flow
                    .leaving(point)
                    .filter(|arrow| self.is_open(arrow, out))
                    .map(|arrow| arrow.to),
            );
            head += 1;
        }
        _ = self.budget.spend(weight::ENTRY + found.len());
        found
    }

    /// The arrows that a path from the start of a gap can come to, with none of those who have passed it acting.
    pub fn arrows(&self, gap: &Gap) -> impl Iterator<Item = &'a Arrow> + use<'a> {
        let flow = self.flow;
        let points = self.reached(gap.from, &|who| gap.excludes(who));
        points.into_iter().flat_map(|point| flow.leaving(point))
    }

    /// What the paths that fit a gap hold.
    pub fn content(&self, gap: &Gap) -> Content {
        let silent = self.reached(gap.from, &|_| true);
        let is_optional = silent.contains(&gap.to);
        let is_inhabited = if gap.passed_by.is_empty() {
            let mut arrows = silent.iter().flat_map(|&point| self.flow.leaving(point));
            !arrows.all(|arrow| matches!(arrow.passage, Passage::Free))
        } else if self.leads_to_end(gap.from, gap) {
            self.has_interaction(gap)
        } else {
            return Content::Impossible;
        };
        match (is_inhabited, is_optional) {
            (false, _) => Content::Nothing,
            (true, true) => Content::Optional,
            (true, false) => Content::Required,
        }
    }

    fn leads_to_end(&self, point: StateId, gap: &Gap) -> bool {
        self.reached(point, &|who| gap.excludes(who))
            .contains(&gap.to)
    }

    /// Whether some path through the whole of a gap has an interaction.
    fn has_interaction(&self, gap: &Gap) -> bool {
        let has_content = |arrow: &&Arrow| match &arrow.passage {
            Passage::Free | Passage::Branch(_) => false,
            Passage::Interaction(_) => true,
            Passage::Threads(threads) => threads
                .iter()
                .any(|&(start, end)| self.has_interaction(&gap.between(start, end))),
        };
        let mut tried = FxHashSet::default();
        self.arrows(gap)
            .filter(|arrow| self.is_open(arrow, &|who| gap.excludes(who)))
            .filter(has_content)
            .any(|arrow| tried.insert(arrow.to) && self.leads_to_end(arrow.to, gap))
    }
}
