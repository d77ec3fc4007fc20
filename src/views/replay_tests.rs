//! Whatever cannot be implemented has a run to replay, and the simulator follows it to its end.

use super::export::Format;
use super::{Change, MoveKey, Replay, Session, State};
use crate::analysis::{Analysis, Document, Facts, Options, Problem, Profile, Projection};
use crate::execution::{Capacity, Run};
use crate::realisability::RealisabilityVerdict::{LeftWaiting, Unrealisable};
use crate::syntax::{Level, Rule};
use crate::testing::generate::{G, for_all, generated, terms};
use crate::testing::recursive::{crowded_terms, recursive_terms, threaded_terms};
use crate::testing::{Tally, session};
use proptest::prelude::{Strategy, prop_oneof};

const STATES: usize = 20_000;

fn analysed(document: &Document, profile: Profile, capacity: Option<usize>) -> Session {
    let options = Options {
        capacity,
        ..Options::for_verdict(STATES)
    };
    let facts = Facts::of(document, &options, &|_, _| ());
    let mut session = Session::new(document.clone(), STATES);
    session.analysis = Analysis::of(document, facts, profile);
    session
}

/// Presses the button. Returns the moves that the simulator made, and what it says after the last.
fn replayed(session: &Session, finding: Option<usize>, replay: &Replay) -> (Vec<String>, String) {
    let text: &str = &session.document.text;
    let mut state = State::default();
    state.apply(Change::Replay(finding, replay.clone()));
    // The page analyses again at another capacity.
    let again = (state.capacity)
        .map(|room| analysed(&session.document, session.analysis.profile, Some(room)));
    let frame = (again.as_ref().unwrap_or(session))
        .picture(&state, &|_| ())
        .frame;
    assert_eq!(frame.stepper.at, Some(replay.run.len()), "{text}");
    let note = frame.note.unwrap_or_else(|| panic!("no note: {text}"));
    assert_ne!(note.title, "Finished", "{text}");
    let moves = replay.run.iter().cloned().map(String::from).collect();
    (moves, note.title)
}

fn check_replays(document: &Document, profile: Profile, tally: &Tally) {
    let session = analysed(document, profile, None);
    let summary = session.summary(&session.analysis, None);
    if !matches!(summary.realisability, Some(Unrealisable | LeftWaiting)) {
        return;
    }
    let text: &str = &document.text;
    let way = format!("{:?}, {profile:?}", document.projection.unwrap());
    tally.count(&way, true);
    let mut is_in_sight = false;
    for (index, listed) in summary.findings.iter().enumerate() {
        if let Some(replay) = &listed.replay {
            replayed(&session, Some(index), replay);
            is_in_sight |= listed.level != Level::Note;
        }
        let has = if listed.replay.is_some() { "a" } else { "no" };
        tally.count(&format!("{} with {has} run", listed.rule), true);
    }
    assert_eq!(summary.replay.is_some(), !is_in_sight, "{way}: {text}");
    if let Some(replay) = &summary.replay {
        let (moves, _) = replayed(&session, None, replay);
        let transfers = moves.iter().filter(|key| !key.contains(".tau")).count();
        let witness = session.analysis.facts.decision.unwrap().witness.unwrap();
        assert_eq!(transfers, witness.run.len(), "{way}: {text}");
        tally.count(&format!("the verdict's run, {profile:?}"), true);
    }
}

/// Two pairs that never meet each take a branch. Nothing gets stuck, so no finding of the paper's has a run.
fn choices_of_two_pairs() -> impl Strategy<Value = G> {
    generated(|generator| {
        let branches = 2 + generator.below(2);
        let mut send = |from, to| G::Send(from, to, generator.pick(&["x", "y", "z"]).to_owned());
        let branch = |_| G::Seq(vec![send('A', 'B'), send('C', 'D')]);
        G::Choice((0..branches).map(branch).collect())
    })
}

#[test]
fn every_text_that_cannot_be_implemented_has_a_run_that_replays() {
    let tally = Tally::default();
    let texts = prop_oneof![
        5 => terms(7, true),
        2 => choices_of_two_pairs(),
        1 => recursive_terms(),
        1 => threaded_terms(),
        1 => crowded_terms(),
    ];
    for_all(300, texts, |term| {
        let text = term.to_string();
        let Ok(mut document) = Document::parse(&text) else {
            return;
        };
        if !document.is_merged() {
            check_replays(&document, Profile::Check, &tally);
        }
        document.choose(Some(Projection::Merged)).unwrap();
        check_replays(&document, Profile::Check, &tally);
        check_replays(&document, Profile::Lint, &tally);
        let unchecked = Session::new(document, STATES);
        if let Ok(diagram) = unchecked.export(Format::Mermaid, &State::default()) {
            let document = Document::parse(&diagram.text).unwrap();
            check_replays(&document, Profile::Lint, &tally);
        }
    });
    tally.expect(50, &["Paper, Check", "Merged, Check", "Merged, Lint"]);
    tally.expect(
        5,
        &[
            "the verdict's run, Check",
            "the verdict's run, Lint",
            "unanswered with a run",
        ],
    );
}

fn verdicts_run(text: &str) -> (Vec<String>, String) {
    let session = session(text);
    let summary = session.summary(&session.analysis, None);
    replayed(&session, None, &summary.replay.expect(text))
}

#[test]
fn a_fault_of_the_papers_rule_has_the_run_of_the_verdict() {
    let (moves, note) = verdicts_run(
        "sel Bank { Bank -> Cust: yes; Shop -> Rider: go + Bank -> Cust: no; Shop -> Rider: stop }",
    );
    let has = |key: &str| moves.iter().any(|own| own == key);
    assert_eq!(has("Bank>Cust!yes"), has("Shop>Rider!stop"), "{moves:?}");
    assert_eq!(has("Bank>Cust!no"), has("Shop>Rider!go"), "{moves:?}");
    assert!(note.contains("cannot know"), "{note}");
}

#[test]
fn a_run_of_the_merged_projections_takes_the_right_guess_in_the_papers() {
    let text = "A -> B: m; B -> C: x; B -> C: y + A -> B: n; B -> C: x; B -> C: z + A -> B: o; (A -> B: p + C -> B: q)";
    let mut merged = Document::parse(text).unwrap();
    let paper = merged.clone();
    merged.choose(Some(Projection::Merged)).unwrap();
    let budget = crate::testing::budget();
    let names = paper.names();
    for way in [["n", "x", "z"].as_slice(), &["o", "p"], &["o", "q"]] {
        let label = |message: &&str| {
            let mut labels = names.labels().iter();
            labels.find(|&own| names.message(own) == *message).unwrap()
        };
        let actions = crate::realisability::in_step(way.iter().map(label));
        for document in [&paper, &merged] {
            let network = || {
                let capacity = Capacity::DEFAULT;
                document.network(capacity, &budget).unwrap()
            };
            let replay = Replay::of_actions(&actions, network(), &budget).unwrap();
            let network = network();
            let done: Vec<_> = MoveKey::resolve(&network, &replay.run)
                .into_iter()
                .map(|step| network.action(step))
                .filter(|action| action.label().is_some())
                .collect();
            assert_eq!((done, replay.capacity), (actions.clone(), None), "{way:?}");
        }
    }
}

#[test]
fn an_unanswered_request_replays_the_way_without_its_answer() {
    let text =
        "sequenceDiagram\nC->>S: order\nalt\nS->>W: ship\nS-->>C: done\nelse\nS->>W: drop\nend\n";
    let session = analysed(&Document::parse(text).unwrap(), Profile::Lint, None);
    let listed = &session.summary(&session.analysis, None).findings[0];
    assert_eq!(listed.rule, Rule::Unanswered);
    let (moves, note) = replayed(&session, Some(0), listed.replay.as_ref().unwrap());
    assert_eq!(moves, ["C>S!order", "C>S?order", "S>W!drop", "S>W?drop"]);
    assert!(note.starts_with("In doubt"), "{note}");
}

/// The two messages of each `overtaking`, once its run has been replayed. After that run both are first in their
/// channels, so the second can arrive first.
fn overtakings(text: &str) -> Vec<[String; 2]> {
    let Ok(mut document) = Document::parse(text) else {
        return Vec::new();
    };
    document.choose(Some(Projection::Merged)).unwrap();
    let analysis = analysed(&document, Profile::Lint, None).analysis;
    let budget = crate::testing::budget();
    let mut all = Vec::new();
    for found in &analysis.findings {
        let Problem::Overtaking(race) = &found.problem else {
            continue;
        };
        let replay = Replay::of(&found.problem, &document, &analysis, None, &budget);
        let replay = replay.unwrap_or_else(|| panic!("no run: {text}\n{race:?}"));
        let capacity = Capacity::Everywhere(race.run.len());
        let network = document.network(capacity, &budget).unwrap();
        let steps = MoveKey::resolve(&network, &replay.run);
        assert_eq!(steps.len(), replay.run.len(), "{text}");
        let end = Run::replay(&network, &steps).configuration;
        all.push(race.messages.map(|(label, _)| {
            assert_eq!(network.head(&end, label), Some(label), "{text}");
            document.names().message(label).to_owned()
        }));
    }
    all
}

#[test]
fn every_overtaking_has_a_run_after_which_both_messages_are_on_their_way() {
    let tally = Tally::default();
    let texts = prop_oneof![
        terms(9, true),
        recursive_terms(),
        threaded_terms(),
        crowded_terms(),
    ];
    for_all(1000, texts, |term| {
        let text = term.to_string();
        let has_note = !overtakings(&text).is_empty();
        tally.count("with threads", has_note && text.contains('|'));
    });
    tally.expect(50, &["with threads"]);
}

#[test]
fn an_overtaking_passes_through_all_the_threads_on_its_way() {
    // C sends `z` only after the thread beside `x`.
    let joined = overtakings("(A -> B: x | A -> C: y); C -> B: z");
    assert_eq!(joined, [["x", "z"]]);
    let nested = overtakings("((A -> B: x | A -> C: y) | A -> C: w); C -> B: z");
    assert_eq!(nested, [["x", "z"]]);
    // A sends the `x` of the next round only after its thread of this one.
    let again = overtakings("rec X { (A -> B: x; A -> C: v | C -> B: y); continue X }");
    assert!(again.contains(&["y", "x"].map(String::from)), "{again:?}");
}
