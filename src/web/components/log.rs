//! A log in the page: the dialog that takes it, and the card with its verdict.

use super::widgets::{Dispatch, PasteField, close_button, file_field, paragraph, sends};
use crate::analysis::wording::Mood;
use crate::views::log::LogReport;
use crate::workbench::message::Message;
use std::rc::Rc;
use web_sys::HtmlSelectElement;
use yew::prelude::*;

const FORMS: &str = "Give the messages in the order that they were sent: as lines of JSON with `from`, `to`, `message` and \
                     perhaps `session`, as CSV with those columns, or as lines of `A -> B: m`. Nothing is uploaded.";

#[derive(Properties, PartialEq)]
pub struct LogFormProps {
    pub dispatch: Dispatch,
}

/// Takes a log as text or as a file.
#[component]
pub fn LogForm(LogFormProps { dispatch }: &LogFormProps) -> Html {
    let check = dispatch.reform(|text: String| Message::Log(Some(text.into())));
    html! {
        <>
            {paragraph("", FORMS)}
            <PasteField label="Log" action="Replay it" rows=8 on_send={check}>{file_field("Open a log", None, false, dispatch)}</PasteField>
        </>
    }
}

#[derive(Properties, PartialEq)]
pub struct LogCardProps {
    pub report: Result<Rc<LogReport>, String>,
    pub dispatch: Dispatch,
}

fn findings(report: &LogReport, dispatch: &Dispatch) -> Html {
    let choose = dispatch.reform(|event: Event| {
        Message::ReplaySession(
            event
                .target_unchecked_into::<HtmlSelectElement>()
                .selected_index()
                .try_into()
                .unwrap_or(0),
        )
    });
    let option = |(index, session): (usize, &String)| html! { <option selected={index == report.chosen}>{session}</option> };
    let class = match report.mood {
        Mood::Good => "result good",
        Mood::Bad => "result bad",
        Mood::Qualified | Mood::Plain => "result",
    };
    html! {
        <>
            <div>
                if report.sessions.len() > 1 {
                    <select key={report.sessions.concat()} aria-label="Session" onchange={choose}>{for report.sessions.iter().enumerate().map(option)}</select>
                }
            </div>
            <div role="status">{paragraph(class, &report.sentence)}</div>
            {for report.remarks.iter().map(|remark| paragraph("quiet", remark))}
            if let Some(unused) = &report.unused {
                <details><summary>{"Unused interactions"}</summary>{paragraph("", unused)}</details>
            }
        </>
    }
}

/// The verdict on the session that is replayed.
#[component]
pub fn LogCard(LogCardProps { report, dispatch }: &LogCardProps) -> Html {
    html! {
        <div class="card" role="group" aria-label="The log" tabindex="0">
            <div class="row"><h2>{"The log"}</h2>{close_button("Put the log away", sends(dispatch, Message::Log(None)))}</div>
            {report.as_ref().map_or_else(|why| paragraph("result bad", why), |report| findings(report, dispatch))}
        </div>
    }
}
