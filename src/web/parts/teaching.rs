//! The card above the editor: a lesson, or the task of an exercise.

use super::{Look, button, paragraph};
use crate::execution::Verdict;
use crate::formats::link::Mode;
use crate::prose::counted;
use crate::views::Change;
use crate::views::catalogue::{LESSONS, Lesson};
use crate::web::app::{App, Message};
use web_sys::HtmlSelectElement;
use yew::prelude::*;

impl App {
    pub(super) fn teaching(&self) -> Html {
        let leave = || button("Leave the exercise", Look::Icon("close"), self.changes(Change::Mode(Mode::Edit)));
        let (title, close, body) = match (self.state.mode, self.state.lesson.as_deref().and_then(Lesson::position)) {
            (Mode::Exercise, _) => ("Exercise", leave(), self.exercise()),
            (Mode::Repair, _) => ("Repair exercise", leave(), self.repair()),
            (_, Some(index)) => (
                LESSONS[index].title(),
                button("Close the lesson", Look::Icon("close"), self.sends(|| Message::CloseLesson)),
                self.lesson(index),
            ),
            _ => return html! { <div /> },
        };
        html! { <div class="card" role="group" aria-label={title} tabindex="0"><div class="row"><h2>{title}</h2>{close}</div>{body}</div> }
    }

    fn lesson(&self, index: usize) -> Html {
        let open = |index: Option<usize>| {
            index
                .filter(|&index| index < LESSONS.len())
                .and_then(|index| self.sends(move || Message::OpenLesson(index)))
        };
        let jump = self.link.callback(|event: Event| {
            Message::OpenLesson(event.target_unchecked_into::<HtmlSelectElement>().selected_index().max(0) as usize)
        });
        let option = |(own, lesson): (usize, &Lesson)| html! { <option selected={own == index}>{format!("{}. {}", own + 1, lesson.title())}</option> };
        html! {
            <>
                {for LESSONS[index].paragraphs().map(|text| paragraph("", text))}
                <div class="row">
                    <select key={index} aria-label="Lesson" onchange={jump}>{for LESSONS.iter().enumerate().map(option)}</select>
                    <div key="buttons" class="row">
                        {button("Previous lesson", Look::Icon("back"), open(index.checked_sub(1)))}
                        {button("Next lesson", Look::Primary, open(Some(index + 1)))}
                    </div>
                </div>
            </>
        }
    }

    fn exercise(&self) -> Html {
        let (state, summary) = (&self.state, self.summary.as_ref().filter(|_| self.invalid.is_none()));
        let word = |holds: bool| match (summary.is_none_or(|summary| summary.is_choreography), holds) {
            (true, true) => "Well-formed",
            (true, false) => "Not well-formed",
            (false, true) => "Free of errors",
            (false, false) => "Faulty",
        };
        if state.revealed {
            let (class, result) = match summary.and_then(|summary| summary.well_formed) {
                Some(actual) if Some(actual) == state.predicted => {
                    ("result good", format!("Right: it is {}.", word(actual).to_lowercase()))
                }
                Some(actual) => ("result bad", format!("Not quite: it is {}.", word(actual).to_lowercase())),
                None => ("result", "There is no verdict on this text.".to_owned()),
            };
            return html! {
                <>
                    <div role="status">{paragraph(class, &result)}</div>
                    {paragraph("", "The verdict below says why, and step 5 goes through the states that you picked.")}
                    <div class="row">
                        {button("Try again", Look::Plain, self.changes(Change::Reveal(false)))}
                        if summary.is_some_and(|summary| !summary.findings.is_empty()) {
                            {button("Now repair it", Look::Primary, self.changes(Change::Mode(Mode::Repair)))}
                        }
                    </div>
                </>
            };
        }
        let choice = |holds: bool| {
            button(word(holds), Look::Toggle(state.predicted == Some(holds)), self.changes(Change::Predict(holds)))
        };
        html! {
            <>
                {paragraph("", "1. Predict the verdict.")}
                <div class="row">{choice(true)}{choice(false)}</div>
                {paragraph("", &format!("2. In the product, select every error state of any kind. You have picked {}.", counted(state.picked.len(), "state")))}
                <div class="row">{button("Check my answer", Look::Primary, self.changes(state.predicted.map(|_| Change::Reveal(true))))}</div>
            </>
        }
    }

    fn repair(&self) -> Html {
        let summary = self.summary.as_ref().filter(|_| self.invalid.is_none());
        let sound = summary.filter(|summary| summary.well_formed == Some(true) && summary.findings.is_empty());
        let (class, status) = match sound.map(|summary| (summary.interactions, summary.execution)) {
            Some((0, _)) => ("result", "Not repaired: a protocol with no interaction left does not count."),
            Some((_, Some(Verdict::Safe))) => ("result good", "Repaired: it is now well-formed and safe."),
            Some((_, Some(Verdict::SafeWithinCapacity))) => {
                ("result good", "Repaired: it is now well-formed, and no run gets stuck at this capacity.")
            }
            _ => ("result", "Not repaired yet."),
        };
        html! {
            <>
                {paragraph("", "Edit the text until it is well-formed and no run can get stuck.")}
                <div role="status">{paragraph(class, status)}</div>
            </>
        }
    }
}
