//! Which participant or interaction of a protocol a log means.

use crate::choreography::{Label, Names, Participant};
use crate::syntax::chart::Chart;
use crate::syntax::normalise;
use rustc_hash::FxHashMap;

/// The names of a protocol, to look up.
pub struct Vocabulary<'a> {
    pub names: &'a Names,
    /// A name may be one participant's alias and another's id. The alias comes first, as the endpoints write that.
    participants: FxHashMap<&'a str, Vec<Participant>>,
    labels: FxHashMap<(Participant, Participant, &'a str), Label>,
    /// Mermaid's `pay(amount)` under `pay`. `None` if two are so named.
    calls: FxHashMap<(Participant, Participant, &'a str), Option<Label>>,
}

/// The `m` of `m(…)`.
fn without_payload(message: &str) -> Option<&str> {
    let (name, _) = message.strip_suffix(')')?.split_once('(')?;
    Some(name.trim_end())
}

impl<'a> Vocabulary<'a> {
    /// `chart` is the diagram, if the protocol is one.
    pub fn new(names: &'a Names, chart: Option<&'a Chart>) -> Self {
        let mut participants: FxHashMap<&str, Vec<Participant>> = (names.participants().iter())
            .map(|who| (names.participant(who), vec![who]))
            .collect();
        for who in names.participants().iter() {
            let shown = names.participant(who);
            if let Some(id) = chart.map(|chart| chart.id(shown)).filter(|&id| id != shown) {
                participants.entry(id).or_default().push(who);
            }
        }
        let (mut labels, mut calls) = (FxHashMap::default(), FxHashMap::default());
        for label in names.labels().iter() {
            let ((from, to), message) = (names.channel(label), names.message(label));
            labels.insert((from, to, message), label);
            if let Some(name) = without_payload(message) {
                let call = calls.entry((from, to, name));
                call.and_modify(|other| *other = None)
                    .or_insert(Some(label));
            }
        }
        Vocabulary {
            names,
            participants,
            labels,
            calls,
        }
    }

    /// Those whom a name may mean, best first. Its letters may be encoded in another way, and Mermaid's mark of an
    /// activation may come before it.
    pub fn participants(&self, name: &str) -> &[Participant] {
        let inexact = || {
            let name = normalise(name);
            let unmarked = name.trim_start_matches(['+', '-']).trim_start();
            (self.participants.get(&*name)).or_else(|| self.participants.get(unmarked))
        };
        let known = self.participants.get(name).or_else(inexact);
        known.map_or(&[], Vec::as_slice)
    }

    /// The interaction that a line names. A payload may follow its message.
    pub fn label(&self, from: &str, to: &str, message: &str) -> Option<Label> {
        let on_channel = |from, to| {
            let named = |message: &str| self.labels.get(&(from, to, message)).copied();
            named(message).or_else(|| {
                let message = normalise(message);
                (named(&message))
                    .or_else(|| named(without_payload(&message)?))
                    .or_else(|| *self.calls.get(&(from, to, &*message))?)
            })
        };
        let (senders, receivers) = (self.participants(from), self.participants(to));
        (senders.iter()).find_map(|&from| receivers.iter().find_map(|&to| on_channel(from, to)))
    }
}
