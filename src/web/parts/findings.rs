//! The verdict and the findings.

use super::{Look, button, icon, paragraph, prose};
use crate::analysis::{FindingKind, Mood, Stage};
use crate::formats::link::Mode;
use crate::prose::{counted, thousands};
use crate::syntax::Lines;
use crate::views::Change;
use crate::views::summary::{Listed, Summary};
use crate::web::app::{App, Message};
use crate::web::checking::{MOST_STATES, USUAL_STATES};
use yew::prelude::*;

fn answer(mood: Mood, text: &str) -> Html {
    let (class, glyph) = match mood {
        Mood::Good => ("good", "good"),
        Mood::Bad => ("bad", "close"),
        Mood::Qualified => ("qualified", "caution"),
    };
    html! { <span class={classes!("answer", class)}>{icon(glyph)}{text}</span> }
}

impl App {
    pub(super) fn findings(&self) -> Html {
        let summary = self.summary.as_deref().filter(|_| self.invalid.is_none() && !self.state.is_secret());
        html! {
            <div class="results" tabindex="0" role="group" aria-label="Verdict and findings">
                <div role="status">{self.verdict(summary)}</div>
                if let Some((stage, states)) = self.progress {
                    <div class="progress">
                        <progress aria-label="Checking" />
                        <span>{if stage == Stage::Execution { "Searching runs: " } else { "Building the product: " }}{counted(states, "state")}</span>
                        {button("Stop", Look::Plain, self.sends(|| Message::Stop))}
                    </div>
                }
                {for summary.map(|summary| self.details(summary))}
            </div>
        }
    }

    fn verdict(&self, summary: Option<&Summary>) -> Html {
        if let Some(invalid) = &self.invalid {
            return html! {
                <div class="verdict" data-verdict="invalid">
                    <p class="headline">{answer(Mood::Bad, &format!("Error at line {}, column {}", invalid.line, invalid.column))}</p>
                    {paragraph("cause", &invalid.message)}
                </div>
            };
        }
        let Some(summary) = summary else {
            return paragraph(
                "verdict quiet",
                if self.state.is_secret() { "The verdict is hidden until you have answered." } else { "Checking…" },
            );
        };
        let (headline, hook) =
            (&summary.headline, summary.well_formed.map(|holds| if holds { "well-formed" } else { "ill-formed" }));
        let theorem = match summary.gia_well_formed.filter(|_| summary.is_choreography) {
            Some(automata) if Some(automata) != summary.well_formed => {
                "The automata disagree, against Theorem 4.8. Please report this choreography."
            }
            Some(_) => "The automata agree on well-formedness (Theorem 4.8).",
            None => "",
        };
        html! {
            <div class="verdict" data-verdict={hook}>
                <p class="headline">
                    {answer(headline.form.0, &format!("{}{}", headline.form.1, if headline.run.is_some() { "," } else { "" }))}
                    {for headline.run.iter().map(|(mood, text)| html! { <>{" "}{answer(*mood, text)}</> })}
                </p>
                if !theorem.is_empty() {
                    {paragraph("theorem quiet", theorem)}
                }
            </div>
        }
    }

    fn details(&self, summary: &Summary) -> Html {
        let larger = (self.max_states * 10).clamp(USUAL_STATES, MOST_STATES);
        let lines = (self.is_current() && !summary.warnings.is_empty()).then(|| Lines::new(&self.text));
        let warnings = lines.iter().flat_map(|lines| {
            summary.warnings.iter().map(|(span, text)| format!("Line {}: {text}.", lines.locate(span.start).0))
        });
        html! {
            <div class="details">
                if !summary.findings.is_empty() {
                    <ol>{for summary.findings.iter().enumerate().map(|(index, listed)| self.finding(summary, index, listed))}</ol>
                }
                {for warnings.map(|warning| paragraph("warning", &warning))}
                {for summary.notices.iter().map(|notice| paragraph("notice", notice))}
                if summary.cut_short && larger > self.max_states && self.progress.is_none() {
                    {button(&format!("Continue with a budget of {} states", thousands(larger as u128)), Look::Plain, self.sends(move || Message::Budget(larger)))}
                }
            </div>
        }
    }

    fn finding(&self, summary: &Summary, index: usize, Listed { explanation, line, fix }: &Listed) -> Html {
        let is_run = explanation.kind == FindingKind::UnsafeRun;
        let show = self.changes(if is_run {
            Change::Replay(index, summary.counterexample.clone())
        } else {
            Change::Finding(index)
        });
        let evidence = explanation.evidence_text();
        let label = if is_run { "Replay the run".to_owned() } else { format!("Show {evidence}") };
        // A repair exercise would be no exercise with a button that solves it.
        let fix = fix.clone().filter(|_| self.state.mode != Mode::Repair).map(|fix| {
            let (title, text, is_current) = (fix.title.clone(), self.text.clone(), self.is_current());
            button(
                &format!("Fix: {title}"),
                Look::Plain,
                self.sends(move || Message::Rewrite(fix.apply(&text))).filter(|_| is_current),
            )
        });
        let selected = self.state.finding == Some(index);
        html! {
            <li class={classes!("finding", selected.then_some("open"))}>
                <button type="button" class="claim" aria-pressed={selected.to_string()} onclick={show.clone().map(|show| show.reform(drop))}>
                    <span class="kind">{explanation.kind.title()}{" · line "}{line}</span>
                    {prose(&explanation.claim)}
                </button>
                {paragraph("", &format!("{} {}", explanation.reason, explanation.mend))}
                <div class="row">
                    if is_run || !evidence.is_empty() {
                        {button(&label, Look::Plain, show)}
                    }
                    {for fix}
                </div>
            </li>
        }
    }
}
