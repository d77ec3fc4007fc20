//! The dialogs in which a student hands in, and a lecturer marks.

use super::student::{NameForm, Student, whose_work};
use super::widgets::{
    Dispatch, Look, PasteField, button, close_button, copy_field, file_field, paragraph, prose,
    sends,
};
use crate::base::prose::{counted, list};
use crate::views::tasks::{Outcome, TOO_LARGE, is_too_large};
use crate::web::browser;
use crate::workbench::message::{Message, SheetAction};
use crate::worksheet::Worksheet;
use crate::worksheet::answers::Answers;
use crate::worksheet::marking::{Cell, HandedIn, Marks, Row};
use std::rc::Rc;
use yew::prelude::*;

#[derive(Properties, PartialEq)]
pub struct HandInProps {
    pub sheet: Rc<Worksheet>,
    pub answers: Answers,
    pub student: Student,
    pub dispatch: Dispatch,
}

/// The name, what is still to do, and the file or the link.
#[component]
pub fn HandIn(
    HandInProps {
        sheet,
        answers,
        student,
        dispatch,
    }: &HandInProps,
) -> Html {
    if !student.is_known() {
        return html! {
            <NameForm student={student.clone()} why="Give the name to hand in with." action="Use this name" {dispatch} />
        };
    }
    let pages_with = |is_meant: fn(Option<&serde_json::Value>) -> bool| -> Vec<String> {
        let pages = sheet.pages.iter().zip(1_usize..).filter(|(page, _)| {
            let mut tasks = sheet.figures[page.figures.clone()]
                .iter()
                .filter(|figure| figure.task().is_some());
            tasks.any(|task| is_meant(answers.answers.get(task.id())))
        });
        pages.map(|(_, number)| number.to_string()).collect()
    };
    let unanswered = pages_with(|answer| answer.is_none());
    let too_large = pages_with(|answer| answer.is_some_and(is_too_large));
    let refusal = |page: &String| {
        let advice = "It will not be marked, so shorten it first.";
        paragraph("warning", &format!("Page {page}: {TOO_LARGE} {advice}"))
    };
    let noun = if unanswered.len() == 1 {
        "page"
    } else {
        "pages"
    };
    let unanswered = list(unanswered, "and");
    let progress = format!(
        "You have answered {} of {}.",
        answers.answers.len(),
        counted(sheet.tasks().count(), "task")
    );
    html! {
        <>
            {whose_work(student, dispatch)}
            <div role="status">
                if unanswered.is_empty() {
                    {paragraph("", &progress)}
                } else {
                    {paragraph("warning", &format!("{progress} Still to do: {noun} {unanswered}."))}
                }
                {for too_large.iter().map(refusal)}
            </div>
            {paragraph("", "Send your teacher the file or the link. It holds your name and your answers, and nothing is uploaded.")}
            <div class="row">{button("Download my answers", Look::Primary, sends(dispatch, Message::Sheet(SheetAction::SaveAnswers)))}</div>
            {copy_field("Link", "Copy link", browser::link_to(&answers.fragment()), dispatch)}
        </>
    }
}

#[derive(Properties, PartialEq)]
pub struct MarkBookProps {
    /// `None` while they are being worked out.
    pub marks: Option<Rc<Marks>>,
    /// How many rows were last taken out.
    pub discarded: usize,
    pub dispatch: Dispatch,
}

fn row(index: usize, row: &Row, ids: &[String], dispatch: &Dispatch) -> Html {
    let cell = |(task, cell): (usize, &Cell)| {
        let (class, label) = match cell.marked.outcome {
            Outcome::Right => ("good", format!("✓ {}", cell.points)),
            Outcome::Wrong => ("bad", "✗ 0".to_owned()),
            Outcome::Unanswered => return html! { <td class="quiet">{"none"}</td> },
            Outcome::Undecided => ("quiet", "not marked".to_owned()),
        };
        let open = dispatch.reform(move |_| Message::Sheet(SheetAction::Inspect(index, task)));
        html! { <td {class}><button type="button" class="link" title={cell.marked.feedback()} onclick={open}>{label}</button></td> }
    };
    let trouble = |text: String| paragraph("warning", &text);
    html! {
        <tr key={format!("{index} {}", row.source)}>
            <th scope="row">{&row.name}</th>
            if let Ok(total) = row.total() {
                {for row.cells.iter().flatten().enumerate().map(cell)}
                <td><b>{total}</b>{for row.troubles(ids).into_iter().map(trouble)}</td>
            } else {
                <td colspan={(ids.len() + 1).to_string()}>{for row.troubles(ids).into_iter().map(trouble)}</td>
            }
            <td>{close_button(&format!("Remove the row of {}", row.name), sends(dispatch, Message::Sheet(SheetAction::Discard(Some(index)))))}</td>
        </tr>
    }
}

fn table(marks: &Marks, dispatch: &Dispatch) -> Html {
    let mistakes = |(id, mistakes): (&String, &Vec<(usize, String)>)| {
        let one = |(count, words): &(usize, String)| html! { <li>{counted(*count, "student")}{": "}{prose(words)}</li> };
        html! { <li><b>{id}</b><ul>{for mistakes.iter().map(one)}</ul></li> }
    };
    let mistaken: Vec<_> = marks
        .ids
        .iter()
        .zip(&marks.mistakes)
        .filter(|(_, own)| !own.is_empty())
        .collect();
    html! {
        <>
            <div class="marks" tabindex="0" role="group" aria-label="Marks">
                <table>
                    <thead>
                        <tr>
                            <th scope="col">{"Name"}</th>
                            {for marks.ids.iter().map(|id| html! { <th scope="col">{id}</th> })}
                            <th scope="col">{"Total"}</th>
                            <td />
                        </tr>
                    </thead>
                    <tbody>{for marks.rows.iter().enumerate().map(|(index, own)| row(index, own, &marks.ids, dispatch))}</tbody>
                </table>
            </div>
            {paragraph("quiet", "Select a mark to open that answer.")}
            if !mistaken.is_empty() {
                <h3>{"The commonest mistakes"}</h3>
                <ul class="mistakes">{for mistaken.into_iter().map(mistakes)}</ul>
            }
        </>
    }
}

/// Takes files and links, and shows their marks.
#[component]
pub fn MarkBook(
    MarkBookProps {
        marks,
        discarded,
        dispatch,
    }: &MarkBookProps,
) -> Html {
    let add = dispatch.reform(|text| {
        Message::Sheet(SheetAction::Receive(vec![HandedIn {
            file: "pasted".to_owned(),
            text: Ok(text),
        }]))
    });
    let shown = marks.as_ref().filter(|marks| !marks.rows.is_empty());
    let acts = |action| shown.and_then(|_| sends(dispatch, Message::Sheet(action)));
    html! {
        <>
            {paragraph("", "Drop the students' files on this page, or paste their links. They are marked and kept in this browser, and nothing is uploaded.")}
            <PasteField label="Links" action="Add the links" rows=1 on_send={add}>{file_field("Add files", None, true, dispatch)}</PasteField>
            if let Some(marks) = shown {
                {table(marks, dispatch)}
            } else if marks.is_none() {
                {paragraph("quiet", "Marking…")}
            }
            <div class="row">
                {button("Download as CSV", Look::Primary, acts(SheetAction::SaveMarks))}
                {button("Clear", Look::Plain, acts(SheetAction::Discard(None)))}
                if *discarded > 0 {
                    {button(&format!("Put back {}", counted(*discarded, "row")), Look::Plain, sends(dispatch, Message::Sheet(SheetAction::UndoDiscard)))}
                }
            </div>
        </>
    }
}
