//! Marks in the editor what the verdict and the diagram say of the text.

use super::app::App;
use crate::syntax::Span;

impl App {
    pub(super) fn mark(&self, kind: &str, spans: &[Span]) {
        self.editor
            .iter()
            .for_each(|editor| editor.mark(kind, &self.text, if self.is_current() { spans } else { &[] }));
    }

    /// Underlines the problems in the editor, and marks the source of the selected finding.
    pub(super) fn annotate(&self) {
        let Some(editor) = self.editor.as_ref().filter(|_| self.settled == Some(self.generation) || self.is_current())
        else {
            return;
        };
        let summary = self.summary.as_ref().filter(|_| self.is_current() && !self.state.is_secret());
        let findings = || summary.iter().flat_map(|summary| &summary.findings).map(|listed| &listed.explanation);
        // A faulty choice is underlined where it goes wrong, not from end to end.
        let places = |finding: &crate::analysis::Explanation| match finding.node {
            Some(_) if !finding.notes.is_empty() => finding.notes.iter().map(|note| note.0).collect(),
            _ => vec![finding.span],
        };
        let mut problems: Vec<(Span, &str, &str)> =
            self.invalid.iter().map(|invalid| (invalid.span, "error", &*invalid.message)).collect();
        problems.extend(
            findings().flat_map(|finding| places(finding).into_iter().map(|span| (span, "error", &*finding.claim))),
        );
        problems.extend(
            summary.iter().flat_map(|summary| &summary.warnings).map(|(span, message)| (*span, "warning", &**message)),
        );
        editor.underline(&self.text, crate::sorting::distinct(problems));
        let selected = self.state.finding.and_then(|index| findings().nth(index));
        let spans = selected
            .iter()
            .flat_map(|finding| std::iter::once(finding.span).chain(finding.notes.iter().map(|note| note.0)));
        self.mark("selected", &spans.collect::<Vec<_>>());
    }
}
