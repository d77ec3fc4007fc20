//! Writes new messages into a branch of a choice, in the notation of the text and leaving the rest as it is.

use crate::analysis::Document;
use crate::choreography::{Channel, Choreography, Kind, NodeId};
use crate::syntax::chart::Message;
use crate::syntax::writing::{Edits, Opening};
use itertools::Itertools;
use std::cmp::Reverse;

/// A place in a branch of a choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Site {
    pub choice: NodeId,
    pub branch: usize,
    /// How many of the branch's steps come first.
    pub after: usize,
}

impl Site {
    /// Its branch.
    fn body(self, term: &Choreography) -> NodeId {
        term.operands(self.choice)[self.branch]
    }

    /// Whether two sites are one in the text, as those in the copies of a choice are.
    pub fn is_written_with(self, other: Site, term: &Choreography) -> bool {
        let written = |site: Site| (term.origin(site.choice), site.branch, site.after);
        written(self) == written(other)
    }

    /// The site that an edit is made at. The branches of `sel w in Worker` are all written as its first.
    fn in_text(self, term: &Choreography) -> Site {
        match term.is_over_members(self.choice) {
            true => Site { branch: 0, ..self },
            false => self,
        }
    }
}

/// A message to be added.
#[derive(Clone, Debug)]
pub struct Addition {
    pub site: Site,
    pub channel: Channel,
    pub name: String,
    /// How many new messages bring the news this far. That orders those at one site.
    pub hops: usize,
}

/// The first of the additions that are one line in the text. A line that names a family or a variable serves for many
/// members, whatever its message is called.
pub fn distinct<'a>(term: &Choreography, additions: &'a [Addition]) -> Vec<&'a Addition> {
    if term.families().is_empty() {
        return additions.iter().collect();
    }
    let written = |own: &&Addition| {
        let Site {
            choice,
            branch,
            after,
        } = own.site.in_text(term);
        let ends = term.written_at(own.site.body(term), own.channel, "");
        (term.origin(choice), branch, after, ends)
    };
    additions.iter().unique_by(written).collect()
}

/// The edits that put these messages into the text.
pub fn write(document: &Document, term: &Choreography, additions: &[Addition]) -> Option<Edits> {
    // Where two sites are at one offset, the outer comes first.
    let order = |own: &&Addition| {
        let Site {
            choice,
            branch,
            after,
        } = own.site.in_text(term);
        let span = term.span(choice);
        (
            span.start,
            Reverse(span.end),
            branch,
            after,
            own.hops,
            own.channel.1,
        )
    };
    let in_order = distinct(term, additions)
        .into_iter()
        .sorted_by_key(order)
        .collect_vec();
    let by_site = in_order.chunk_by(|one, other| {
        (one.site.in_text(term)).is_written_with(other.site.in_text(term), term)
    });
    let edits: Option<Vec<Edits>> = by_site
        .map(|here| write_at_one_site(document, term, here))
        .collect();
    Some(edits?.concat())
}

fn write_at_one_site(
    document: &Document,
    term: &Choreography,
    additions: &[&Addition],
) -> Option<Edits> {
    let Site {
        choice,
        branch,
        after,
    } = additions.first()?.site;
    let body = term.operands(choice)[branch];
    let steps = term.written_steps(choice, branch);
    let opening = Opening {
        text: &document.text,
        choice: term.span(choice),
        frame: document.frame(choice),
        branch,
        is_last: branch + 1 == term.operands(choice).len(),
        body: term.span(body),
        is_infix: matches!(term.kind(body), Kind::Parallel | Kind::Choice(None)),
        first_step: steps.first().map(|&step| term.span(step)),
        after: steps[..after].last().map(|&step| term.span(step)),
    };
    let lines: Option<Vec<String>> = additions.iter().map(|own| line(document, own)).collect();
    (document.notation().writer()?.insert)(&opening, &lines?)
}

/// Whether the last message on its channel is dashed, as an answer is: in its frame, or else in the diagram.
fn is_dashed(document: &Document, addition: &Addition) -> Option<bool> {
    let chart = document.chart.as_ref()?;
    let mut drawn = chart.messages();
    let frame = document.span(addition.site.choice).range();
    drawn.sort_by_key(|own| frame.contains(&own.span.range().start));
    let shown = &chart.participants;
    let channel = <[_; 2]>::from(addition.channel).map(|who| document.names().participant(who));
    let is_on_channel = |own: &&&Message| [&shown[own.sender], &shown[own.receiver]] == channel;
    Some(drawn.iter().rfind(is_on_channel)?.is_dashed)
}

/// One new message as the notation of the text has it.
pub fn line(document: &Document, addition: &Addition) -> Option<String> {
    if let Some(term) = document.term().filter(|term| !term.families().is_empty()) {
        return Some(term.written_at(addition.site.body(term), addition.channel, &addition.name));
    }
    let [from, to] = <[_; 2]>::from(addition.channel).map(|who| document.written_name(who));
    let writer = document.notation().writer()?;
    let write = match is_dashed(document, addition) {
        Some(true) => writer.answer,
        _ => writer.message,
    };
    Some(write(from, to, &addition.name))
}
