//! The verdict, or the errors that stand in its place.

use super::widgets::{Dispatch, Icon, Look, button, icon, paragraph, sends};
use crate::analysis::wording::Mood;
use crate::views::summary::{Located, Summary};
use crate::workbench::message::Message;
use std::rc::Rc;
use yew::prelude::*;

fn answer(mood: Mood, text: &str) -> Html {
    let (class, glyph) = match mood {
        Mood::Good => ("good", Icon::Tick),
        Mood::Bad => ("bad", Icon::Cross),
        Mood::Qualified => ("qualified", Icon::Caution),
        Mood::Plain => return html! { <span class="answer">{text}</span> },
    };
    html! { <span class={classes!("answer", class)}>{icon(glyph)}{text}</span> }
}

#[derive(Properties, PartialEq)]
pub struct ErrorsProps {
    pub errors: Rc<[Located]>,
    pub dispatch: Dispatch,
}

/// Why the text does not parse.
#[component]
pub fn Errors(ErrorsProps { errors, dispatch }: &ErrorsProps) -> Html {
    let Some((first, others)) = errors.split_first() else {
        return Html::default();
    };
    let cause = |error: &Located, opening: String| {
        let fix = error.fix.as_ref().map(|fix| {
            button(
                &format!("Fix: {}", fix.title),
                Look::Plain,
                sends(dispatch, Message::Fix(fix.clone())),
            )
        });
        html! { <div class="row cause">{paragraph("", &(opening + &error.message))}{for fix}</div> }
    };
    let other = |error: &Located| cause(error, format!("Line {}: ", error.line));
    html! {
        <div class="verdict" data-verdict="invalid">
            <p class="headline">{answer(Mood::Bad, &format!("Error at line {}, column {}", first.line, first.column))}</p>
            {cause(first, String::new())}
            {for others.iter().map(other)}
        </div>
    }
}

#[derive(Properties, PartialEq)]
pub struct VerdictProps {
    pub summary: Rc<Summary>,
}

/// The headline.
#[component]
pub fn Verdict(VerdictProps { summary }: &VerdictProps) -> Html {
    let headline = &summary.headline;
    let hook = summary
        .well_formed
        .map(|holds| if holds { "well-formed" } else { "ill-formed" });
    let theorem = summary
        .gia_well_formed
        .filter(|_| summary.is_choreography && summary.interactions > 0)
        .map(|automata| {
            if Some(automata) == summary.well_formed {
                "The automata agree on well-formedness (Theorem 4.8)."
            } else {
                "The automata disagree, against Theorem 4.8. Please report this choreography."
            }
        });
    let comma = if headline.run.is_some() { "," } else { "" };
    html! {
        <div class="verdict" data-verdict={hook} data-realisability={summary.realisability.map(|verdict| verdict.to_string())}>
            if let Some((mood, text)) = &headline.implementable {
                <p class="implementable">{answer(*mood, text)}</p>
            } else if summary.is_choreography && summary.interactions > 0 {
                <p class="implementable quiet">{"Checking…"}</p>
            }
            <p class="headline">
                {answer(headline.form.0, &format!("{}{comma}", headline.form.1))}
                {for headline.run.iter().map(|(mood, text)| html! { <>{" "}{answer(*mood, text)}</> })}
            </p>
            {for theorem.map(|text| paragraph("theorem quiet", text))}
        </div>
    }
}
