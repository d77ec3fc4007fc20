//! All that the stages have found out about one document.

use super::{
    AutomatonSize, Document, Execution, FindingKind, Found, Listing, Notice, ProductSize,
    Realisability,
};
use crate::execution::Capacity;
use crate::syntax::Diagnostic;
use std::collections::BTreeMap;

/// The most findings of one stage, and the most warnings, that are listed.
pub const LISTED: usize = 200;

/// The [`Report`](super::Report) before it is put into words. A stage that was skipped or cut short leaves `None`.
#[derive(Clone, Debug, Default)]
pub struct Analysis {
    pub well_formed: Option<bool>,
    pub gia_well_formed: Option<bool>,
    pub projections: Option<BTreeMap<String, AutomatonSize>>,
    pub product: Option<ProductSize>,
    pub execution: Option<Execution>,
    pub realisability: Option<Realisability>,
    pub findings: Vec<Found>,
    /// If the findings are the linter's, those that `gia check` has.
    pub exact: Option<Vec<Found>>,
    /// A warning for each `allow` or `deny` comment that covers nothing.
    pub unused_comments: Vec<Diagnostic>,
    pub notices: Vec<Notice>,
    /// Whether the last stage that ran was cut short.
    pub over_budget: bool,
}

impl Analysis {
    /// Whether any stage left a question open that a larger budget could settle.
    pub fn is_cut_short(&self) -> bool {
        self.notices.iter().any(Notice::wants_budget)
    }

    /// The capacity that its runs are at: the user's, or else the one that gave the verdict.
    pub fn capacity(&self, wanted: Option<usize>) -> Capacity {
        let found = self
            .execution
            .as_ref()
            .and_then(|execution| execution.capacity);
        wanted
            .map(|wanted| Capacity::Everywhere(wanted.max(1)))
            .or(found.map(Capacity::OnCycles))
            .unwrap_or(Capacity::DEFAULT)
    }

    /// The warnings to list beside its findings. The linter has them among its findings.
    pub fn warnings<'a>(&'a self, document: &'a Document) -> Vec<&'a Diagnostic> {
        let all = document.warnings().into_iter().chain(&self.unused_comments);
        all.filter(|_| self.exact.is_none()).collect()
    }

    /// How many findings are of this sort.
    pub fn count(&self, kind: FindingKind) -> usize {
        self.findings
            .iter()
            .filter(|found| found.problem.kind() == kind)
            .count()
    }

    /// Lists the findings of one stage, as far as there is room.
    pub(super) fn add(&mut self, found: impl ExactSizeIterator<Item = Found>) {
        self.note_unlisted(Listing::Findings, found.len());
        self.findings.extend(found.take(LISTED));
    }

    /// Says so if a list has no room for `all`.
    pub(super) fn note_unlisted(&mut self, listing: Listing, all: usize) {
        if all > LISTED {
            self.notices.push(Notice::Unlisted(listing, all - LISTED));
        }
    }
}
