//! What is under the editor: the verdict, progress and findings.

use super::divider::{Divider, Split};
use super::offers::{self, Offer};
use super::verdict::{Errors, Verdict};
use super::widgets::{Dispatch, Look, button, changes, paragraph, prose, sends};
use crate::analysis::Stage;
use crate::analysis::fixes::Fix;
use crate::base::prose::counted;
use crate::syntax::{Level, Span};
use crate::views::parts::Part;
use crate::views::summary::{Listed, Located, Summary};
use crate::views::{Change, State};
use crate::workbench::checking::STOPPED_STATES;
use crate::workbench::message::Message;
use std::rc::Rc;
use web_sys::Element;
use yew::prelude::*;

const REPLAY: &str = "Replay the run";

#[derive(Properties, PartialEq)]
pub struct FindingsProps {
    pub state: Rc<State>,
    pub summary: Option<Rc<Summary>>,
    pub errors: Rc<[Located]>,
    /// Mends all of those errors.
    pub fix_all: Option<Rc<Fix>>,
    pub parts: Rc<[Part]>,
    pub progress: Option<(Stage, usize)>,
    pub larger_budget: Option<usize>,
    /// When this changes, a new text has been opened at its first finding.
    pub pointed_out: Option<(Span, usize)>,
    /// Whether the summary is that of the text as it is now.
    pub is_current: bool,
    pub dispatch: Dispatch,
}

/// All that is said of the text.
#[component]
pub fn Findings(props: &FindingsProps) -> Html {
    let panel = use_node_ref();
    use_effect_with((panel.clone(), props.pointed_out), |(panel, _)| {
        if let Some(panel) = panel.cast::<Element>() {
            panel.set_scroll_top(0);
        }
    });
    let summary = props.summary.as_ref().filter(|_| !props.state.is_secret());
    let verdict = match summary {
        _ if !props.errors.is_empty() => {
            html! { <Errors errors={props.errors.clone()} fix_all={props.fix_all.clone()} dispatch={&props.dispatch} /> }
        }
        Some(summary) => {
            html! { <Verdict summary={summary.clone()} parts={props.parts.clone()} /> }
        }
        None if props.state.is_secret() => paragraph(
            "verdict quiet",
            "The verdict is hidden until you have answered.",
        ),
        None => paragraph("verdict quiet", "Checking…"),
    };
    html! {
        <>
            <Divider split={Split::Findings} />
            <div class="results" ref={panel} tabindex="0" role="group" aria-label="Verdict and findings">
                <div role="status">{verdict}</div>
                {for props.progress.map(|(stage, states)| progress(stage, states, &props.dispatch))}
                {for summary.map(|summary| details(summary, props))}
            </div>
        </>
    }
}

fn progress(stage: Stage, states: usize, dispatch: &Dispatch) -> Html {
    let work = match stage {
        Stage::Execution => "Searching runs",
        Stage::Realisability => "Comparing runs with the choreography",
        _ => "Building the product",
    };
    html! {
        <div class="progress">
            <progress aria-label="Checking" />
            <span>{format!("{work}: {}", counted(states, "state"))}</span>
            {button("Stop", Look::Plain, sends(dispatch, Message::Budget(STOPPED_STATES)))}
        </div>
    }
}

fn details(summary: &Rc<Summary>, props: &FindingsProps) -> Html {
    let dispatch = &props.dispatch;
    let is_current = props.is_current && summary.has_fixes;
    let finding = |index: usize| {
        let claim = summary.findings[index].claim;
        let is_selected =
            props.state.finding == Some(index) || (claim.is_some() && claim == props.state.claim);
        html! {
            <Finding summary={summary.clone()} {index} {is_selected} {dispatch}
                // A task would be no task with a button that solves it.
                offers_fix={!props.state.mode.is_task()} {is_current} />
        }
    };
    // A false claim is a finding, and is selected there.
    let ways = (summary.claims.iter().enumerate())
        .filter(|(_, claim)| claim.has_way && claim.holds == Some(true))
        .map(|(index, claim)| {
            let label = format!("Show a way for `{}`", claim.text);
            let look = Look::Toggle(props.state.claim == Some(index));
            html! { <div class="row ways">{button(&label, look, changes(dispatch, Change::Claim(index)))}</div> }
        });
    let warning = |warning: &Located| {
        html! {
            <>
                {paragraph("warning", &format!("Line {}: {}.", warning.line, warning.message))}
                if warning.remedy.fix.is_some() {
                    {offers::remedy(&warning.remedy, props.is_current, dispatch)}
                }
            </>
        }
    };
    let larger = props
        .larger_budget
        .filter(|_| summary.cut_short && props.progress.is_none());
    let go_on = larger.map(|states| {
        let label = format!("Continue with a budget of {}", counted(states, "state"));
        button(
            &label,
            Look::Plain,
            sends(dispatch, Message::Budget(states)),
        )
    });
    // Notes come last.
    let pressing = summary
        .findings
        .partition_point(|listed| listed.level != Level::Note);
    let notes = pressing..summary.findings.len();
    let folded = |fix: &Fix| html! { <Offer label={fix.title.clone()} fix={fix.clone()} is_folded=true {is_current} {dispatch} /> };
    html! {
        <div class="details">
            if let Some(fix) = summary.merging.as_ref().filter(|_| !props.state.mode.is_task()) {
                {offers::merging(fix, props.is_current, dispatch)}
            }
            if let Some(replay) = &summary.replay {
                <div class="row">{button(REPLAY, Look::Plain, changes(dispatch, Change::Replay(None, replay.clone())))}</div>
            }
            if pressing > 0 {
                {for summary.fix_all.iter().filter(|_| !props.state.mode.is_task()).map(folded)}
                <ol>{for (0..pressing).map(finding)}</ol>
            }
            if !notes.is_empty() {
                <details class="notes">
                    <summary>{counted(notes.len(), "note")}</summary>
                    {for summary.fix_all.iter().filter(|_| pressing == 0).map(folded)}
                    <ol>{for notes.map(finding)}</ol>
                </details>
            }
            {for ways}
            {for summary.warnings.iter().map(warning)}
            {for summary.notices.iter().map(|notice| paragraph("notice", notice))}
            {for summary.rewritings.iter().map(folded)}
            {for go_on}
        </div>
    }
}

#[derive(Properties, PartialEq)]
struct FindingProps {
    summary: Rc<Summary>,
    index: usize,
    is_selected: bool,
    offers_fix: bool,
    is_current: bool,
    dispatch: Dispatch,
}

#[component]
fn Finding(props: &FindingProps) -> Html {
    let FindingProps {
        summary,
        index,
        dispatch,
        ..
    } = props;
    let Listed {
        title,
        level,
        allow,
        explanation,
        evidence,
        line,
        parting,
        claim,
        replay,
        remedy,
        ..
    } = &summary.findings[*index];
    let (label, change) = match replay {
        Some(replay) => (
            Some(REPLAY.to_owned()),
            Change::Replay(Some(*index), replay.clone()),
        ),
        None => (
            (!evidence.is_empty()).then(|| format!("Show {evidence}")),
            Change::Finding(*index),
        ),
    };
    let show = changes(dispatch, change);
    let select = if let Some(claim) = claim {
        changes(dispatch, Change::Claim(*claim))
    } else if summary.exact.is_some() {
        // A finding of the linter is marked in the diagram that its author knows.
        changes(dispatch, Change::Mark(*index))
    } else if parting.is_some() {
        changes(dispatch, Change::BesideRole(*index))
    } else {
        show.clone()
    };
    let allow = allow.as_ref().map(|fix| {
        button(
            "Allow it, with a comment",
            Look::Plain,
            sends(dispatch, Message::Fix(fix.clone())).filter(|_| props.is_current),
        )
    });
    html! {
        <li class={classes!("finding", format!("is-{level}"), props.is_selected.then_some("open"))}>
            <button type="button" class="claim" aria-pressed={props.is_selected.to_string()}
                onclick={select.map(|select| select.reform(drop))}>
                <span class="kind">{title}{" · line "}{line}</span>
                {prose(&explanation.claim)}
            </button>
            <div class="row">{for label.map(|label| button(&label, Look::Plain, show))}{for allow}</div>
            if props.offers_fix {
                {offers::remedy(remedy, props.is_current, dispatch)}
                {paragraph("", &format!("{} {}", explanation.reason, explanation.mend))}
            } else {
                {paragraph("", &explanation.reason)}
                <details><summary>{"Hint"}</summary>{paragraph("", &explanation.mend)}</details>
            }
        </li>
    }
}
