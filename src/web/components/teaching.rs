//! The card above the editor: a lesson, or the task of an exercise.

use super::widgets::{Dispatch, Icon, Look, button, changes, close_button, paragraph, sends};
use crate::base::prose::counted;
use crate::execution::Verdict;
use crate::views::summary::Summary;
use crate::views::{Change, Mode, State};
use crate::workbench::catalogue::{LESSONS, Lesson};
use crate::workbench::message::Message;
use std::rc::Rc;
use web_sys::HtmlSelectElement;
use yew::prelude::*;

#[derive(Properties, PartialEq, Clone)]
pub struct TeachingProps {
    pub state: Rc<State>,
    pub summary: Option<Rc<Summary>>,
    pub dispatch: Dispatch,
}

/// The card that the state asks for, if any.
#[component]
pub fn Teaching(props: &TeachingProps) -> Html {
    let TeachingProps {
        state, dispatch, ..
    } = props;
    let leave = || {
        close_button(
            "Leave the exercise",
            changes(dispatch, Change::Mode(Mode::Edit)),
        )
    };
    let (title, close, body) = match (
        state.mode,
        state.lesson.as_deref().and_then(Lesson::position),
    ) {
        (Mode::Exercise, _) => ("Exercise", leave(), html! { <Exercise ..props.clone() /> }),
        (Mode::Repair, _) => (
            "Repair exercise",
            leave(),
            html! { <Repair ..props.clone() /> },
        ),
        (_, Some(index)) => (
            LESSONS[index].title(),
            close_button("Close the lesson", sends(dispatch, Message::CloseLesson)),
            html! { <LessonText {index} {dispatch} /> },
        ),
        _ => return html! { <div /> },
    };
    html! {
        <div class="card" role="group" aria-label={title} tabindex="0">
            <div class="row"><h2>{title}</h2>{close}</div>
            {body}
        </div>
    }
}

#[derive(Properties, PartialEq)]
struct LessonProps {
    index: usize,
    dispatch: Dispatch,
}

#[component]
fn LessonText(
    &LessonProps {
        index,
        ref dispatch,
    }: &LessonProps,
) -> Html {
    let open = |index: Option<usize>| {
        sends(
            dispatch,
            Message::OpenLesson(index.filter(|&index| index < LESSONS.len())?),
        )
    };
    let jump = dispatch.reform(|event: Event| {
        Message::OpenLesson(
            event
                .target_unchecked_into::<HtmlSelectElement>()
                .selected_index()
                .try_into()
                .unwrap_or(0),
        )
    });
    let option = |(own, lesson): (usize, &Lesson)| {
        html! { <option selected={own == index}>{format!("{}. {}", own + 1, lesson.title())}</option> }
    };
    html! {
        <>
            {for LESSONS[index].paragraphs().map(|text| paragraph("", text))}
            <div class="row">
                <select key={index} aria-label="Lesson" onchange={jump}>{for LESSONS.iter().enumerate().map(option)}</select>
                <div key="buttons" class="row">
                    {button("Previous lesson", Look::Icon(Icon::Back), open(index.checked_sub(1)))}
                    {button("Next lesson", Look::Primary, open(Some(index + 1)))}
                </div>
            </div>
        </>
    }
}

#[component]
fn Exercise(
    TeachingProps {
        state,
        summary,
        dispatch,
    }: &TeachingProps,
) -> Html {
    let word = |holds: bool| match (
        summary
            .as_ref()
            .is_none_or(|summary| summary.is_choreography),
        holds,
    ) {
        (true, true) => "Well-formed",
        (true, false) => "Not well-formed",
        (false, true) => "Free of errors",
        (false, false) => "Faulty",
    };
    if state.revealed {
        let (class, result) = match summary.as_ref().and_then(|summary| summary.well_formed) {
            Some(actual) if Some(actual) == state.predicted => (
                "result good",
                format!("Right: it is {}.", word(actual).to_lowercase()),
            ),
            Some(actual) => (
                "result bad",
                format!("Not quite: it is {}.", word(actual).to_lowercase()),
            ),
            None => ("result", "There is no verdict on this text.".to_owned()),
        };
        return html! {
            <>
                <div role="status">{paragraph(class, &result)}</div>
                {paragraph("", "The verdict below says why, and step 5 goes through the states that you picked.")}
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
    let picked = counted(state.picked.len(), "state");
    let check = changes(dispatch, state.predicted.map(|_| Change::Reveal(true)));
    html! {
        <>
            {paragraph("", "1. Predict the verdict.")}
            <div class="row">{choice(true)}{choice(false)}</div>
            {paragraph("", &format!("2. In the product, select every error state of any kind. You have picked {picked}."))}
            <div class="row">{button("Check my answer", Look::Primary, check)}</div>
        </>
    }
}

#[component]
fn Repair(TeachingProps { summary, .. }: &TeachingProps) -> Html {
    let sound = summary
        .as_ref()
        .filter(|summary| summary.well_formed == Some(true) && summary.findings.is_empty());
    let (class, status) = match sound.map(|summary| (summary.interactions, summary.execution)) {
        Some((0, _)) => (
            "result",
            "Not repaired: a protocol with no interaction left does not count.",
        ),
        Some((_, Some(Verdict::Safe))) => {
            ("result good", "Repaired: it is now well-formed and safe.")
        }
        Some((_, Some(Verdict::SafeWithinCapacity))) => (
            "result good",
            "Repaired: it is now well-formed, and no run gets stuck at this capacity.",
        ),
        _ => ("result", "Not repaired yet."),
    };
    html! {
        <>
            {paragraph("", "Edit the text until it is well-formed and no run can get stuck.")}
            <div role="status">{paragraph(class, status)}</div>
        </>
    }
}
