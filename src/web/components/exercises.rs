//! The tasks of the two exercises, and their results.

use super::widgets::{Dispatch, Look, button, changes, paragraph, sends};
use crate::analysis::wording::Mood;
use crate::views::summary::Summary;
use crate::views::{Change, Mode, Score, State};
use crate::workbench::message::Message;
use std::rc::Rc;
use yew::prelude::*;

#[derive(Properties, PartialEq)]
pub struct ExerciseProps {
    pub state: Rc<State>,
    pub summary: Option<Rc<Summary>>,
    #[prop_or_default]
    pub score: Option<Score>,
    pub dispatch: Dispatch,
}

fn result(is_right: bool, text: &str) -> Html {
    paragraph(
        if is_right {
            "result good"
        } else {
            "result bad"
        },
        text,
    )
}

/// Predict the verdict, and pick the error states.
#[component]
pub fn Exercise(
    ExerciseProps {
        state,
        summary,
        score,
        dispatch,
    }: &ExerciseProps,
) -> Html {
    let is_recursive = summary.as_ref().is_some_and(|summary| summary.is_recursive);
    let word = |holds: bool| match (
        summary
            .as_ref()
            .is_none_or(|summary| summary.is_choreography),
        holds,
    ) {
        (_, true) if is_recursive => "Implementable",
        (_, false) if is_recursive => "Not implementable",
        (true, true) => "Well-formed",
        (true, false) => "Not well-formed",
        (false, true) => "Free of errors",
        (false, false) => "Faulty",
    };
    if state.revealed {
        let verdict = summary
            .as_ref()
            .and_then(|summary| summary.well_formed)
            .map(|actual| {
                let is_right = Some(actual) == state.predicted;
                result(
                    is_right,
                    &format!(
                        "Verdict {}: it is {}.",
                        if is_right { "right" } else { "wrong" },
                        word(actual).to_ascii_lowercase()
                    ),
                )
            });
        let states = score.as_ref().map(|Score { sentence, is_right }| {
            result(
                *is_right,
                &format!(
                    "States {}. {sentence}",
                    if *is_right { "right" } else { "wrong" }
                ),
            )
        });
        return html! {
            <>
                <div role="status">
                    {verdict.unwrap_or_else(|| paragraph("result", "There is no verdict on this text."))}
                    {for states}
                </div>
                <div class="row">
                    {button("Try again", Look::Plain, changes(dispatch, Change::Reveal(false)))}
                    if summary.as_ref().is_some_and(|summary| !summary.findings.is_empty()) {
                        {button("Now repair it", Look::Primary, changes(dispatch, Change::Mode(Mode::Repair)))}
                    }
                </div>
            </>
        };
    }
    let choice = |holds: bool| {
        button(
            word(holds),
            Look::Toggle(state.predicted == Some(holds)),
            changes(dispatch, Change::Predict(holds)),
        )
    };
    let task = format!(
        "2. Select every error state of any kind in the product. You have picked {}.",
        state.picked.len()
    );
    let check = changes(dispatch, state.predicted.map(|_| Change::Reveal(true)));
    html! {
        <>
            <div class="row">{paragraph("", "1. Predict:")}{choice(true)}{choice(false)}</div>
            <div class="row task">{paragraph("", &task)}{button("Check my answer", Look::Primary, check)}</div>
        </>
    }
}

/// Edit the text until nothing is wrong with it.
#[component]
pub fn Repair(
    ExerciseProps {
        state,
        summary,
        dispatch,
        ..
    }: &ExerciseProps,
) -> Html {
    let lost = summary.as_ref().and_then(|summary| summary.lost.as_ref());
    let sound = summary
        .as_ref()
        .filter(|summary| summary.headline.mood == Mood::Good);
    let status = match (lost, sound) {
        (Some(lost), _) => result(
            false,
            &format!("Not repaired: `{lost}` must stay, in its own branch."),
        ),
        (_, Some(sound)) if sound.is_recursive || sound.well_formed != Some(true) => {
            result(true, "Repaired: it can now be implemented.")
        }
        (_, Some(sound)) if sound.is_choreography => {
            result(true, "Repaired: it is now well-formed and safe.")
        }
        (_, Some(_)) => result(true, "Repaired: nothing is wrong with it now."),
        _ => paragraph("result", "Not repaired yet."),
    };
    let restart = sends(dispatch, Message::StartOver).filter(|_| state.original.is_some());
    html! {
        <>
            {paragraph("", "Edit it until it has no finding. Keep every interaction in its branch.")}
            <div class="row task"><div role="status">{status}</div>{button("Start over", Look::Plain, restart)}</div>
        </>
    }
}
