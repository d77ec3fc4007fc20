//! The expected results in `tests/fixtures/cases.json`.

use crate::Verdict;
use crate::automata::Projector;
use crate::testing::{budget, check};

use serde_json::{Map, Value, json};

pub fn cases() -> Vec<Value> {
    let file: Value =
        serde_json::from_str(include_str!("../../../tests/fixtures/cases.json")).unwrap();
    file["cases"].as_array().unwrap().clone()
}

#[test]
fn every_case_gives_its_verdicts_sizes_and_marks() {
    assert_eq!(cases().len(), 81);
    for case in cases() {
        let name = &case["name"];
        let source = case["source"].as_str().unwrap();
        let report = check(source);
        let actual = serde_json::to_value(&report).unwrap();
        for field in ["well_formed", "gia_well_formed", "projections", "product"] {
            assert_eq!(actual[field], case[field], "{field} of {name}");
        }
        let verdict = match (
            case["can_get_stuck"].as_bool().unwrap(),
            source.contains("repeat"),
        ) {
            (true, _) => Verdict::Unsafe,
            (false, true) => Verdict::SafeWithinCapacity,
            (false, false) => Verdict::Safe,
        };
        assert_eq!(
            report.execution.as_ref().unwrap().verdict,
            verdict,
            "execution of {name}"
        );

        if let Some(expected) = case.get("evidence") {
            let all = actual["findings"]
                .as_array()
                .unwrap()
                .iter()
                .flat_map(|finding| finding["evidence"].as_array().unwrap());
            let evidence: Map<_, _> = all
                .map(|one| {
                    (
                        one["kind"].as_str().unwrap().to_owned(),
                        one["states"].clone(),
                    )
                })
                .collect();
            assert_eq!(&Value::from(evidence), expected, "evidence of {name}");
        }
        if let Some(expected) = case.get("projections_with_tau") {
            let term = crate::testing::term(source);
            let size = |participant| {
                let automaton = Projector::new(&term)
                    .with_tau(term.root(), participant, &budget())
                    .unwrap();
                (
                    automaton.name.clone(),
                    json!({ "states": automaton.states(), "transitions": automaton.transitions().len() }),
                )
            };
            let sizes: Map<_, _> = term
                .participants(term.root())
                .into_iter()
                .map(size)
                .collect();
            assert_eq!(
                &Value::from(sizes),
                expected,
                "projections with τ of {name}"
            );
        }
    }
}
