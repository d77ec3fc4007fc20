//! A log in the page: the dialog that takes it, and the card with its verdict and its settings.

use super::widgets::{
    Dispatch, Look, PasteField, button, close_button, file_field, paragraph, sends,
};
use crate::analysis::wording::Mood;
use crate::conform::Order;
use crate::views::log::LogReport;
use crate::workbench::message::{LogAction, Message};
use crate::workbench::page::HeldLog;
use web_sys::{HtmlInputElement, HtmlSelectElement};
use yew::prelude::*;

const FORMS: &str = "Give one log, or a file for each service: JSON or CSV with `from`, `to`, `message` and perhaps \
                     `session`, or lines of `A -> B: m`. Other names for those can be set afterwards. Nothing is uploaded.";

#[derive(Properties, PartialEq)]
pub struct LogFormProps {
    pub dispatch: Dispatch,
}

/// Takes a log as text or as files.
#[component]
pub fn LogForm(LogFormProps { dispatch }: &LogFormProps) -> Html {
    let check = dispatch.reform(|text: String| Message::Log(LogAction::Paste(text.into())));
    html! {
        <>
            {paragraph("", FORMS)}
            <PasteField label="Log" action="Replay it" rows=8 on_send={check}>{file_field("Open logs", None, true, dispatch)}</PasteField>
        </>
    }
}

#[derive(Properties, PartialEq)]
struct MenuProps {
    label: &'static str,
    options: Vec<String>,
    chosen: usize,
    on_choose: Callback<usize>,
}

#[component]
fn Menu(props: &MenuProps) -> Html {
    let node = use_node_ref();
    let (own, chosen) = (node.clone(), props.chosen as i32);
    // Once the user has picked, a browser ignores the attribute `selected`, so Back could not change the choice.
    use_effect(move || {
        if let Some(select) = own.cast::<HtmlSelectElement>() {
            select.set_selected_index(chosen);
        }
    });
    let choose = props.on_choose.reform(|event: Event| {
        let select: HtmlSelectElement = event.target_unchecked_into();
        select.selected_index().try_into().unwrap_or(0)
    });
    html! {
        <select ref={node} aria-label={props.label} onchange={choose}>
            {for props.options.iter().map(|text| html! { <option>{text}</option> })}
        </select>
    }
}

fn menu(
    label: &'static str,
    options: Vec<String>,
    chosen: usize,
    on_choose: Callback<usize>,
) -> Html {
    html! { <Menu {label} {options} {chosen} {on_choose} /> }
}

fn settings(held: &HeldLog, act: &Callback<LogAction>, fields: &NodeRef) -> Html {
    const ORDERS: [Order; 2] = [Order::File, Order::Sender];
    let settings = &held.log.settings;
    let orders = vec!["as in each file".to_owned(), "each sender's own".to_owned()];
    let order = act.reform(|index: usize| LogAction::Order(ORDERS[index]));
    let mut names = vec!["everyone".to_owned()];
    names.extend_from_slice(&held.participants);
    // An edit may have taken the participant out of the protocol.
    let whose = settings.participant.as_ref().map_or(0, |name| {
        let known = held.participants.iter().position(|own| own == name);
        names.extend(known.is_none().then(|| name.clone()));
        known.unwrap_or(held.participants.len()) + 1
    });
    let all = names.clone();
    let participant = act.reform(move |index: usize| {
        LogAction::Participant((index > 0).then(|| all[index].clone()))
    });
    let name_fields = act.reform(|event: Event| {
        LogAction::Fields(event.target_unchecked_into::<HtmlInputElement>().value())
    });
    let is_usual = *settings == Default::default();
    html! {
        <details>
            <summary>{if is_usual { "Settings" } else { "Settings (changed)" }}</summary>
            <div class="settings">
                <span>{"Order"}</span>{menu("Order", orders, usize::from(settings.order == Order::Sender), order)}
                <span>{"Log of"}</span>{menu("Log of", names, whose, participant)}
                <span>{"Fields"}</span>
                <input ref={fields} aria-label="Fields" placeholder="from=src session=trace.id" spellcheck="false" autocapitalize="off"
                    aria-invalid={held.fields_error.is_some().to_string()} onchange={name_fields} />
            </div>
            <div role="status">{for held.fields_error.iter().map(|why| paragraph("bad", why))}</div>
        </details>
    }
}

#[derive(Properties, PartialEq)]
pub struct LogCardProps {
    pub held: HeldLog,
    pub is_checking: bool,
    pub has_left_the_session: bool,
    pub dispatch: Dispatch,
}

fn remarks(report: &LogReport) -> Html {
    html! {
        <>
            {for report.remarks.iter().map(|remark| paragraph("quiet", remark))}
            if let Some(unused) = &report.unused {
                <details><summary>{"Unused interactions"}</summary>{paragraph("", unused)}</details>
            }
        </>
    }
}

/// The verdict on the session that is replayed.
#[component]
pub fn LogCard(props: &LogCardProps) -> Html {
    let LogCardProps { held, dispatch, .. } = props;
    let act = dispatch.reform(Message::Log);
    let does = |action| sends(dispatch, Message::Log(action));
    let fields = use_node_ref();
    // Not its `value`, which each answer of the worker would put back over what is being typed.
    use_effect_with((fields.clone(), held.fields.clone()), |(node, words)| {
        if let Some(input) = node.cast::<HtmlInputElement>() {
            input.set_value(words);
        }
    });
    let report = (held.report.as_ref()).and_then(|report| report.as_deref().ok());
    let (class, sentence) = match &held.report {
        None => ("result", "Checking…"),
        Some(Err(why)) => ("result bad", &**why),
        Some(Ok(report)) => match report.mood {
            Mood::Good => ("result good", &*report.sentence),
            Mood::Bad => ("result bad", &*report.sentence),
            Mood::Qualified | Mood::Plain => ("result", &*report.sentence),
        },
    };
    let sessions = report.filter(|report| report.sessions.len() > 1);
    let names: Vec<&str> = held.log.files.iter().map(|file| &*file.name).collect();
    let names = names.join(", ");
    html! {
        <div class="card log" role="group" aria-label="The log" tabindex="0" aria-busy={props.is_checking.to_string()}>
            <div class="row">
                <h2>{"The log"}</h2>
                <span class="quiet files" title={names.clone()}>{names}</span>
                {close_button("Put the log away", does(LogAction::PutAway))}
            </div>
            <div class="sessions">
                {for sessions.map(|report| menu("Session", report.sessions.clone(), held.log.chosen, act.reform(LogAction::Session)))}
                {for sessions.map(|report| html! { <span class="quiet">{&report.counts}</span> })}
            </div>
            <div role="status">{paragraph(class, sentence)}</div>
            if props.has_left_the_session {
                <div class="row">{"The simulator shows another run."}{button("Replay this session", Look::Plain, does(LogAction::Replay))}</div>
            }
            {report.map(remarks).unwrap_or_default()}
            {settings(held, &act, &fields)}
            if held.may_be_a_protocol {
                <div>{button("Open it as a protocol instead", Look::Plain, does(LogAction::OpenAsProtocol))}</div>
            }
        </div>
    }
}
