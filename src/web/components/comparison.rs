//! A comparison of two versions, in the place of the six steps.

use super::widgets::{
    Dispatch, Icon, Look, button, changes, close_button, icon, paragraph, prose, sends,
};
use crate::analysis::wording::Mood;
use crate::base::prose::{counted, list};
use crate::views::comparison::{Breakage, Outcome, Report, Roles, Row};
use crate::views::{Change, Compared};
use crate::workbench::message::{Dialog, Message};
use crate::workbench::protocol::Panel;
use std::rc::Rc;
use yew::prelude::*;

/// The scale of a diagram that has room, and the least that it shrinks to before it scrolls.
const SCALE: f32 = 0.9;
const LEAST_SCALE: f32 = 0.7;

#[derive(Properties, PartialEq)]
pub struct ComparisonProps {
    pub compared: Compared,
    /// `None` until the worker has answered.
    pub report: Option<Rc<Report<Panel>>>,
    /// The outcome of the report, or else the last that there was.
    pub last: Option<Rc<Outcome<Panel>>>,
    pub larger_budget: Option<usize>,
    pub dispatch: Dispatch,
}

fn headline(mood: Mood, sentence: &str) -> Html {
    let (class, glyph) = match mood {
        Mood::Good => ("good", Icon::Tick),
        Mood::Bad => ("bad", Icon::Cross),
        Mood::Qualified | Mood::Plain => ("qualified", Icon::Caution),
    };
    html! { <p class="headline"><span class={classes!("answer", class)}>{icon(glyph)}<span>{prose(sentence)}</span></span></p> }
}

fn verdict(props: &ComparisonProps) -> Html {
    match props.report.as_ref().map(|report| &report.outcome) {
        None => paragraph("headline quiet", "Comparing…"),
        Some(Err(why)) => html! {
            <div data-comparison="invalid">{headline(Mood::Bad, "The versions cannot be compared")}{paragraph("", why)}</div>
        },
        Some(Ok(outcome)) => html! {
            <div data-comparison={outcome.verdict.to_string()}>
                {headline(outcome.mood, &outcome.sentence)}
                {for outcome.remarks.iter().map(|remark| paragraph("quiet", remark))}
                if let Some(states) = props.larger_budget.filter(|_| outcome.wants_budget) {
                    {button(&format!("Compare with a budget of {}", counted(states, "state")), Look::Plain, sends(&props.dispatch, Message::Budget(states)))}
                }
            </div>
        },
    }
}

fn diagram(panel: &Panel) -> Html {
    let [width, least] = [SCALE, LEAST_SCALE].map(|scale| (panel.width * scale).floor());
    html! {
        <div class="diagram" tabindex="0" role="group" aria-label={panel.name.clone()}>
            <div style={format!("max-width: {width}px; min-width: {least}px")}>{Html::from_html_unchecked(panel.svg.clone().into())}</div>
        </div>
    }
}

fn numbered(class: &'static str, skipped: usize, items: &[String]) -> Html {
    html! { <ol {class} start={(skipped + 1).to_string()}>{for items.iter().map(|item| html! { <li>{prose(item)}</li> })}</ol> }
}

/// Only the first run starts open, as the others are mostly alike.
fn breakage((index, breakage): (usize, &Breakage<Panel>)) -> Html {
    html! {
        <details class="breakage" open={index == 0}>
            <summary>{prose(&breakage.sentence)}</summary>
            <div class="pair">
                {numbered("run-steps", breakage.skipped, &breakage.run)}
                {for breakage.chart.iter().map(diagram)}
            </div>
        </details>
    }
}

fn roles(roles: &Roles<Panel>) -> Html {
    let side = |(title, verb, index): (&str, &str, usize)| {
        let role = &roles.versions[index];
        let changed = role.changed.iter().map(|label| format!("`{label}`"));
        html! {
            <div>
                <p>
                    <b>{title}</b>
                    if !role.changed.is_empty() {
                        {prose(&format!(" {verb} {}", list(changed, "and")))}
                    }
                </p>
                {role.drawn.as_ref().map_or_else(|why| paragraph("quiet", why), diagram)}
            </div>
        }
    };
    html! {
        <div class="both-roles" role="group" aria-label={roles.name.clone()} key={roles.name.clone()}>
            <h4>{&roles.name}</h4>
            {paragraph("", &roles.sentence)}
            <div class="pair">{for [("Old", "loses", 0), ("New", "gains", 1)].map(side)}</div>
        </div>
    }
}

fn upgrading(outcome: &Outcome<Panel>) -> Html {
    html! {
        <>
            if !outcome.steps.is_empty() {
                <section><h3>{"Order of upgrading"}</h3>{numbered("upgrades", 0, &outcome.steps)}</section>
            }
            if !outcome.breakages.is_empty() {
                <section><h3>{"What breaks in between"}</h3>{for outcome.breakages.iter().enumerate().map(breakage)}</section>
            }
        </>
    }
}

fn who_has_changed(outcome: &Outcome<Panel>) -> Html {
    html! {
        if !outcome.roles.is_empty() {
            <section>
                <h3>{"Who has changed"}</h3>
                {for outcome.roles.iter().map(roles)}
                {for outcome.undrawn.iter().map(|sentence| paragraph("", sentence))}
            </section>
        }
    }
}

fn row(row: &Row) -> Html {
    let cell = |line: Option<&(usize, String)>, sign: &str| {
        let Some((number, text)) = line else {
            return html! { <td class="blank" /> };
        };
        let text = match sign {
            "−" => html! { <del>{text}</del> },
            "+" => html! { <ins>{text}</ins> },
            _ => html! { <span>{text}</span> },
        };
        html! { <td><div><span class="quiet">{number}</span><b>{sign}</b>{text}</div></td> }
    };
    let gap = |words: String| html! { <tr><td colspan="2" class="gap">{words}</td></tr> };
    match row {
        Row::Same(old, new) => {
            html! { <tr class="same">{cell(Some(old), "")}{cell(Some(new), "")}</tr> }
        }
        Row::Changed(old, new) => {
            html! { <tr>{cell(old.as_ref(), "−")}{cell(new.as_ref(), "+")}</tr> }
        }
        Row::Skipped(count) => gap(counted(*count, "unchanged line")),
        Row::CutShort(count) => gap(format!("Not shown: {}", counted(*count, "more row"))),
    }
}

/// The verdict, the order, the runs that break, the two texts and the changed roles.
#[component]
pub fn Comparison(props: &ComparisonProps) -> Html {
    let ComparisonProps {
        compared, dispatch, ..
    } = props;
    let [old, new] = match compared.is_new {
        true => ["The open text", &compared.name],
        false => [&compared.name, "The open text"],
    };
    let swapped = Compared {
        is_new: !compared.is_new,
        ..compared.clone()
    };
    let is_stale = props
        .report
        .as_ref()
        .is_some_and(|report| report.outcome.is_err());
    let outcome = |part: fn(&Outcome<Panel>) -> Html| {
        html! { <div class={classes!("outcome", is_stale.then_some("stale"))}>{for props.last.as_deref().map(part)}</div> }
    };
    html! {
        <section class="stage comparison" aria-label="Comparison">
            <div class="comparison-bar">
                <h2><span class="quiet">{"Old: "}</span>{old}<span class="quiet">{" → New: "}</span>{new}</h2>
                <div class="row">
                    {button("Swap old and new", Look::Plain, changes(dispatch, Change::Compare(Some(swapped))))}
                    {button("Pick another", Look::Plain, sends(dispatch, Message::Dialog(Some(Dialog::Compare))))}
                    {close_button("Close the comparison", changes(dispatch, Change::Compare(None)))}
                </div>
            </div>
            <div class="comparison-body" tabindex="0" role="group" aria-label="What has changed">
                <div role="status">{verdict(props)}</div>
                {outcome(upgrading)}
                if let Some(report) = &props.report {
                    <section>
                        <h3>{"The two texts"}</h3>
                        <table class="texts">
                            <thead><tr><th scope="col">{"Old"}</th><th scope="col">{"New"}</th></tr></thead>
                            <tbody>{for report.rows.iter().map(row)}</tbody>
                        </table>
                    </section>
                }
                {outcome(who_has_changed)}
            </div>
        </section>
    }
}
