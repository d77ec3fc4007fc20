//! The card above the editor: a welcome, a lesson, or the task of an exercise.

use super::exercises::{Exercise, Repair};
use super::widgets::{
    Dispatch, Icon, Look, button, changes, citation, close_button, paragraph, sends,
};
use crate::views::summary::Summary;
use crate::views::{Change, Mode, Score, State};
use crate::workbench::catalogue::{LESSONS, Lesson};
use crate::workbench::message::Message;
use std::rc::Rc;
use web_sys::HtmlSelectElement;
use yew::prelude::*;

const WELCOME: &str = "Type a protocol, or paste Scribble or Mermaid, and see whether it can be implemented: \
                       try deleting `S -> H: noInfo` below.";

#[derive(Properties, PartialEq, Clone)]
pub struct TeachingProps {
    pub score: Option<Score>,
    pub is_welcome: bool,
    pub state: Rc<State>,
    pub summary: Option<Rc<Summary>>,
    pub dispatch: Dispatch,
}

/// The card that the state asks for, if any.
#[component]
pub fn Teaching(props: &TeachingProps) -> Html {
    let TeachingProps {
        state,
        summary,
        score,
        dispatch,
        ..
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
        (Mode::Exercise, _) => (
            "Exercise",
            leave(),
            html! { <Exercise {state} summary={summary.clone()} score={score.clone()} {dispatch} /> },
        ),
        (Mode::Repair, _) => (
            "Repair exercise",
            leave(),
            html! { <Repair {state} summary={summary.clone()} {dispatch} /> },
        ),
        (_, Some(index)) => (
            LESSONS[index].title(),
            close_button("Close the lesson", sends(dispatch, Message::CloseLesson)),
            html! { <LessonText {index} {dispatch} /> },
        ),
        _ if props.is_welcome => (
            "Does your protocol work?",
            close_button("Close the welcome", sends(dispatch, Message::CloseWelcome)),
            html! { <>{paragraph("", WELCOME)}{citation()}</> },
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
            <div class="lesson" key={index} tabindex="0">{for LESSONS[index].paragraphs().map(|text| paragraph("", text))}</div>
            <div key="bar" class="row">
                <select key={index} aria-label="Lesson" onchange={jump}>{for LESSONS.iter().enumerate().map(option)}</select>
                <div key="buttons" class="row">
                    {button("Previous lesson", Look::Icon(Icon::Back), open(index.checked_sub(1)))}
                    {button("Next lesson", Look::Primary, open(Some(index + 1)))}
                </div>
            </div>
        </>
    }
}
