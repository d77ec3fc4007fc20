//! Claims as the user meets them: in each notation, in the verdict, and in what keeps them.

use crate::analysis::fixes::{Mender, Work};
use crate::analysis::{Analysis, Document, FindingKind, Options, RunStep};
use crate::syntax::Language;
use crate::syntax::highlight::Style;
use crate::testing::{check, formats_faithfully, session};
use crate::views::State;
use crate::views::export::Format;
use crate::workbench::renaming::rename;
use itertools::Itertools;

const SHOP: &str = "Buyer -> Bank: pay;\nBank -> Shop: paid;\nDepot -> Buyer: ship\n";

const COMMIT: &str = "family Worker = 3
Boss -> Worker: prepare;
for w in Worker { w -> Boss: yes + w -> Boss: no };
sel Boss { Boss -> Worker: abort + Boss -> Worker: commit }
claim never both commit and no
claim for w in Worker: Boss -> w: commit only after w -> Boss: yes or w -> Boss: no
claim for w in Worker: commit only after w -> Boss: yes
claim Worker -> Boss: yes leads to commit or abort
claim never resign
";

fn answers(text: &str) -> Vec<bool> {
    let claims = check(text).claims;
    claims.iter().map(|own| own.holds.unwrap()).collect()
}

fn error(text: &str) -> String {
    crate::check(text, &Options::default()).unwrap_err().message
}

fn warnings(text: &str) -> Vec<String> {
    let all = check(text).warnings;
    all.into_iter().map(|own| own.message).collect()
}

fn lead(text: &str) -> String {
    let document = Document::parse(text).unwrap();
    let analysis = Analysis::run(&document, &Options::default());
    let headline = analysis.headline(&document);
    format!("{:?}: {}", headline.mood, headline.lead)
}

#[test]
fn a_false_claim_is_a_finding_with_a_run_that_shows_it() {
    let report = check(&format!("{SHOP}claim ship only\n  after paid"));
    let [finding] = &report.findings[..] else {
        panic!("{report:?}");
    };
    assert_eq!((finding.kind, finding.line), (FindingKind::Claim, 4));
    let sentence = "Depot can send `ship` on line 3 before anyone has told it of `paid`.";
    assert!(finding.message.starts_with(sentence), "{finding:?}");
    let claim = &report.claims[0];
    assert_eq!((claim.line, &*claim.text), (4, "ship only after paid"));
    assert!(matches!(&claim.run[..], [RunStep::Send(own)] if own.message == "ship"));
}

#[test]
fn each_form_says_what_is_missing() {
    let text = "A -> B: m;\n(B -> A: n\n+ B -> A: x; rec X {\nA -> B: y; continue X })";
    for (claim, sentence) in [
        ("never x", "B can send `x` on line 3."),
        ("always x", "The protocol can end with no `x`."),
        (
            "always n",
            "The protocol can go round the loop on line 3 for ever with no `n`.",
        ),
        (
            "y at most once",
            "A can send `y` on line 4 in one round and again in another.",
        ),
        (
            "never both x and m",
            "A can send `m` on line 1, and B `x` on line 3 on the same way.",
        ),
        (
            "n only after x",
            "B can send `n` on line 2 with no `x` before it.",
        ),
        (
            "never n after m",
            "B can send `n` on line 2 after A has sent `m` on line 1.",
        ),
        (
            "m leads to x",
            "A can send `m` on line 1, and the protocol can then end with no `x`.",
        ),
    ] {
        let report = check(&format!("{text}\nclaim {claim}"));
        assert!(
            report.findings[0].message.starts_with(sentence),
            "{report:?}"
        );
    }
}

#[test]
fn green_needs_every_claim_and_no_claim_hides_another_fault() {
    let with = |claims: &str| lead(&format!("{SHOP}{claims}"));
    assert_eq!(
        with("claim always ship"),
        "Good: Can be implemented, and its claim holds"
    );
    assert_eq!(
        with("claim always ship claim pay leads to paid"),
        "Good: Can be implemented, and its 2 claims hold"
    );
    assert_eq!(
        with("claim always ship; claim never ship"),
        "Bad: Can be implemented, but 1 of its 2 claims is false"
    );
    let race = "A -> B: m + B -> A: n\nclaim sometimes m";
    assert_eq!(lead(race), "Bad: Cannot be implemented");
    assert_eq!(answers(race), [true]);
    let broken = session(&format!("{SHOP}claim never ship"));
    assert!(broken.export(Format::Rust, &State::default()).is_ok());
}

#[test]
fn the_words_of_claims_are_names_wherever_a_name_can_stand() {
    let text =
        "claim -> never: claim; never -> claim: both; claim -> never: always; never -> claim: or
        claim never both
        claim always at most once
        claim claim -> never: claim leads to or or both
        claim never always after claim";
    assert_eq!(answers(text), [false, true, true, false]);
    formats_faithfully(text);
}

#[test]
fn a_claim_about_nothing_is_refused_or_warned_of() {
    let refused = |claim| error(&format!("{SHOP}claim {claim}"));
    assert_eq!(
        refused("ship only after payd"),
        "no message in the text is called `payd`: did you mean `pay`?"
    );
    assert_eq!(
        refused("always depot -> *: ship"),
        "nobody in the text is called `depot`: did you mean `Depot`?"
    );
    assert_eq!(
        refused("sometimes pay or Shop -> Buyer: ship"),
        "nothing in the text matches `Shop -> Buyer: ship`: did you mean `Depot -> Buyer: ship`?"
    );
    assert_eq!(
        refused("for w in W: always ship"),
        "there is no family called W"
    );
    assert!(refused("ship after paid").contains("`only after`, `leads to` or `at most once`"));
    assert!(refused("").starts_with("expected an event"));
    assert!(warnings("A -> B: m unless A % x\nclaim never m")[0].contains("the claim after it"));
    assert!(refused("ship only paid").contains("`after`, as in `only after`"));
    assert!(refused("always ship; A -> B: m").contains("another `claim`"));
    assert!(warnings(&format!("{SHOP}claim never refund"))[0].starts_with("no message"));

    let unreached =
        "rec X { A -> B: m; continue X }; B -> A: n\nclaim n only after m\nclaim sometimes n";
    assert_eq!(answers(unreached), [true, false]);
    assert!(warnings(unreached)[1].contains("holds only because no way reaches"));
}

#[test]
fn a_never_that_holds_only_because_its_event_is_cut_off_says_so() {
    let is_hollow = |text: &str| {
        assert_eq!(answers(text), [true], "{text}");
        (warnings(text).iter()).any(|own| own.contains("holds only because"))
    };
    let endless = "rec X { A -> B: m; continue X }; B -> A: n\n";
    assert!(is_hollow(&format!("{endless}claim never n")));
    assert!(is_hollow(&format!(
        "{endless}claim never B -> A: n or other"
    )));
    assert!(!is_hollow(&format!("{endless}claim never other")));
    assert!(!is_hollow(
        "A -> B: m; if B heard m { B -> A: ok } else { B -> A: n }\nclaim never n"
    ));

    let text = format!("{endless}claim n only after m\nclaim sometimes n");
    let converted = session(&text)
        .export(Format::Gc, &State::default())
        .unwrap();
    let remark = converted.remark.unwrap();
    for said in [
        "line 2 could not be kept. It holds only because no way reaches its event.",
        "line 3 could not be kept. It is false, and no way reaches its event.",
    ] {
        assert!(remark.contains(said), "{remark}");
    }
    assert!(
        converted
            .text
            .contains("// Not kept: claim n only after m\n")
    );
}

#[test]
fn a_claim_in_a_guard_keeps_the_verdict_from_green_and_has_a_cure() {
    for (guarded, holds) in [
        ("A -> B: m unless A % x\nclaim never m", &[false][..]),
        ("A -> B: m unless A % f(x claim always m", &[true]),
        (
            "A -> B: n + A -> B: m unless A % x, B % y // why\nclaim always m\nclaim sometimes n",
            &[false, true],
        ),
    ] {
        assert_eq!(
            lead(guarded),
            "Qualified: Can be implemented, but a claim is not checked"
        );
        let document = Document::parse(guarded).unwrap();
        assert!(Analysis::run(&document, &Options::default()).is_undecided());
        let cure = crate::analysis::fixes::Fix::from(&document.warnings()[0].cures[0]);
        assert_eq!(answers(&cure.apply(guarded)), holds, "{guarded}");
    }
    for guard in ["the claim is small", "claim > 3", "x\nclaim was paid"] {
        let text = format!("A -> B: m unless A % {guard}");
        assert_eq!(lead(&text), "Good: Can be implemented");
    }
}

#[test]
fn a_family_stands_for_any_member_and_for_goes_through_them() {
    assert_eq!(answers(COMMIT), [false, true, false, true, true]);
    assert!(
        check(COMMIT).findings[1]
            .message
            .contains("is false of Worker1.")
    );
}

#[test]
fn a_comment_holds_a_claim_in_every_notation() {
    let diagram = "sequenceDiagram\nparticipant B as The bank\n%% gia: claim B -> S: \"paid up\" leads to ship\n\
        B->>S: paid up\nS->>C: ship\n%% gia: claim never \"The bank\" -> *: \"paid up\"";
    assert_eq!(answers(diagram), [true, false]);
    assert_eq!(
        lead(diagram),
        "Bad: Can be implemented, but 1 of its 2 claims is false"
    );
    assert!(
        error("sequenceDiagram\nA->>B: m\n%% gia: claim m").starts_with("expected `only after`")
    );
    assert_eq!(
        answers("// gia: claim never m\nA -> B: m\nclaim always m"),
        [false, true]
    );

    let module = "// gia: claim always n\nglobal protocol P(role A, role B) { m() from A to B; do Q(A, B); }\n\
        aux global protocol Q(role A, role B) { /* gia: claim never n */ n() from B to A; }";
    assert_eq!(answers(module), [true]);
    assert!(warnings(module)[0].starts_with("this claim is not checked"));
}

#[test]
fn claims_stand_beside_blocks_and_get_a_line_each() {
    let text = "A->B:m claim  always A→*:m; gia B{v0->v1:A?m} // why\nclaim m\nat most once // so";
    let laid_out = "A -> B: m\n\nclaim always A -> *: m;\ngia B {\n  v0 -> v1: A?m\n} // why\nclaim m at most once // so\n";
    assert_eq!(crate::format(text).unwrap(), laid_out);
    formats_faithfully(text);
    formats_faithfully(COMMIT);
    assert_eq!(
        lead(text),
        "Good: Complies with the choreography, and its 2 claims hold"
    );
}

#[test]
fn a_conversion_keeps_claims_or_says_that_it_cannot() {
    let convert =
        |text: &str, format: Format| session(text).export(format, &State::default()).unwrap();
    let named = "\"The bank\" -> end: \"paid up\"; end -> C: ship\n\
        claim \"The bank\" -> *: \"paid up\" leads to end -> C: ship\nclaim never ship";
    for format in [Format::Gc, Format::Mermaid, Format::Scribble, Format::Nuscr] {
        let once = convert(named, format).text;
        for again in [Format::Gc, Format::Mermaid] {
            assert_eq!(
                answers(&convert(&once, again).text),
                [true, false],
                "{once}"
            );
        }
    }
    let expanded = convert(COMMIT, Format::Mermaid);
    assert_eq!(
        answers(&expanded.text),
        [false, true, true, true, false, false, false, true, true]
    );
    assert!(!expanded.remark.unwrap_or_default().contains("claim"));
    let unreached = "rec X { A -> B: m; continue X }; B -> A: n\nclaim always m\nclaim sometimes n";
    let remark = convert(unreached, Format::Scribble).remark.unwrap();
    assert!(
        remark.contains("The claim on line 3 could not be kept"),
        "{remark}"
    );
}

#[test]
fn a_fix_keeps_true_claims_true() {
    let fixed = |text: &str| {
        let document = Document::parse(text).unwrap();
        let analysis = Analysis::run(&document, &Options::default());
        let remedy = Mender::of(&document, &Work::default()).remedy(&analysis.findings[0]);
        remedy.fix.map(|fix| fix.apply(text))
    };
    let text = "(A -> B: m; B -> C: x) | (A -> B: m; B -> C: y)";
    let claim = "\nclaim y only after m";
    assert_eq!(answers(&format!("{text}{claim}")), [true]);
    assert_eq!(answers(&(fixed(text).unwrap() + claim)), [false]);
    assert!(fixed(&format!("{text}{claim}")).is_none_or(|new| answers(&new) == [true]));
    assert!(fixed(&format!("{text}\nclaim always y")).is_some());
}

#[test]
fn renaming_reaches_claims() {
    let renamed = |text: &str, old: &str, new: &str| {
        let mut text = text.to_owned();
        let edits = rename(&text, text.rfind(old).unwrap(), new).unwrap();
        for ((start, end), written) in edits.into_iter().rev() {
            text.replace_range(start..end, &written);
        }
        text
    };
    for text in [
        "Ann -> B: hi\nclaim always Ann -> *: hi",
        "sequenceDiagram\nparticipant Ann\nAnn->>B: hi\n%% gia: claim always Ann -> *: hi",
        "protocol P(role Ann, role B) { hi() from Ann to B; // gia: claim always Ann -> *: hi\n}",
    ] {
        assert_eq!(renamed(text, "Ann", "Eve"), text.replace("Ann", "Eve"));
        assert_eq!(renamed(text, "hi", "yo"), text.replace("hi", "yo"));
    }
    let spaced = renamed(
        "sequenceDiagram\nA->>B: hi\n%% gia: claim always hi",
        "hi",
        "good day",
    );
    assert!(spaced.ends_with("B: good day\n%% gia: claim always \"good day\""));
    assert_eq!(renamed(&spaced, "good", "hi").matches('"').count(), 0);
    assert_eq!(
        renamed(COMMIT, "Worker", "Hand"),
        COMMIT.replace("Worker", "Hand")
    );
}

#[test]
fn a_claim_is_coloured_in_every_notation() {
    use Style::*;
    let styles = |language: Language, line: &str| {
        let (styled, _) = (language.notation().highlight)(line, None);
        styled.into_iter().map(|own| own.1).collect_vec()
    };
    let line = "claim never A -> *: after or m";
    let own = [
        Keyword,
        Keyword,
        Participant,
        Punctuation,
        Operator,
        Punctuation,
        Message,
        Keyword,
        Message,
    ];
    assert_eq!(styles(Language::Gc, line), own);
    for (language, mark) in [(Language::Mermaid, "%%"), (Language::Scribble, "//")] {
        let commented = styles(language, &format!("  {mark} gia: {line}"));
        assert_eq!(commented, [&[Comment][..], &own].concat());
    }
    assert_eq!(styles(Language::Gc, "claim -> B: m")[0], Participant);
}
