//! The six steps: their tabs, controls, diagram and explanation.

use super::{Look, button, note, paragraph, table};
use crate::diagram::point;
use crate::formats::link::{Mode, View};
use crate::views::protocol::{Delivery, Drawing};
use crate::views::{Change, Frame, Key, Simulator, Toolbar};
use crate::web::app::{App, Message};
use crate::web::viewport::Viewport;
use web_sys::HtmlSelectElement;
use yew::prelude::*;

const CAPACITIES: [usize; 6] = [1, 2, 3, 4, 8, 16];

fn legend_entry(key: &Key) -> Html {
    let (class, text) = match key {
        Key::Error => ("error", "error state"),
        Key::Parallel => ("parallel", "parallel error state"),
        Key::Branching => ("branching", "branching error state"),
        Key::Removable => ("removable", "removable τ"),
        Key::Control => ("control", "a loop's control message"),
        Key::Faulty => ("error", "not well-formed (⊥)"),
        Key::Current => ("current", "current state"),
        Key::Picked => ("current", "picked"),
    };
    html! { <li><span class={format!("swatch swatch-{class}")} />{text}</li> }
}

impl App {
    pub(super) fn stage(&self) -> Html {
        let tab = |(index, view): (usize, View)| {
            let open = self.changes(Change::View(view)).map(|open| open.reform(drop));
            html! { <button type="button" aria-current={(view == self.state.view).then_some("step")} onclick={open}><b>{index + 1}</b>{" "}{view.title()}</button> }
        };
        html! {
            <section class="stage" aria-label="Construction">
                <div class="steps">
                    <nav aria-label="Steps">{for View::ALL.into_iter().enumerate().map(tab)}</nav>
                    if self.state.mode == Mode::Present && !self.embed {
                        {button("Leave the presentation", Look::Icon("close"), self.changes(Change::Mode(Mode::Edit)))}
                    }
                </div>
                if let Some(drawing) = &self.drawing {
                    {self.controls(&drawing.frame)}
                    {self.diagrams(drawing)}
                    {self.footer(&drawing.frame)}
                } else if self.invalid.is_some() {
                    <div class="diagrams">{paragraph("nothing", "The diagrams appear once the text parses.")}</div>
                }
            </section>
        }
    }

    fn toolbar(&self, toolbar: &Toolbar) -> Html {
        let one = |own: &crate::views::Button| {
            button(&own.label, own.pressed.map_or(Look::Plain, Look::Toggle), self.changes(own.change.clone()))
        };
        html! {
            <div class="toolbar" role="group" aria-label={if toolbar.label.is_empty() { "Options".to_owned() } else { toolbar.label.clone() }}>
                <span class="quiet">{&toolbar.label}</span>
                {for toolbar.buttons.iter().map(one)}
            </div>
        }
    }

    fn controls(&self, frame: &Frame) -> Html {
        let is_projected = self.summary.as_ref().is_some_and(|summary| summary.is_choreography);
        html! {
            <div class="controls">
                {for frame.toolbars.iter().map(|toolbar| self.toolbar(toolbar))}
                <div class="toolbar secondary">
                    if is_projected && matches!(frame.view, View::Projections | View::Tau) {
                        {button("Edit as .gia", Look::Plain, self.sends(|| Message::Export(Delivery::Editor)))}
                    }
                    {button("Table", Look::Toggle(self.tables), self.sends(|| Message::ToggleTables))}
                </div>
            </div>
        }
    }

    fn diagrams(&self, Drawing { frame, main, side }: &Drawing) -> Html {
        let (partial, picking, selected) =
            (frame.partial, self.state.is_secret() && frame.view == View::Product, self.state.selection.clone());
        let walking = self.position().is_some();
        let select = self.link.batch_callback(move |key: Option<String>| {
            let change = match key {
                _ if walking => None,
                Some(key) if picking => Some(Change::Pick(key)),
                Some(key) if partial => Some(Change::Expand(key)),
                key => (key != selected).then_some(Change::Select(key)),
            };
            change.map(Message::Change)
        });
        let point_at = self.link.callback(|event: Event| Message::PointedInDiagram(event.target_dyn_into()));
        let presenting = self.state.mode == Mode::Present;
        html! {
            <div class={classes!("diagrams", self.invalid.is_some().then_some("stale"))} data-view={frame.view.name()}
                onpointerover={point_at.reform(PointerEvent::into)} onfocusin={point_at.reform(FocusEvent::into)}
                onpointerleave={self.link.callback(|_| Message::PointedInDiagram(None))}>
                if self.tables && !frame.tables.is_empty() {
                    <div class="tables" tabindex="0" role="group" aria-label="The diagram as tables">{for frame.tables.iter().map(table)}</div>
                } else if let Some((svg, width, height)) = main {
                    <Viewport svg={svg.clone()} size={point(*width as f32, *height as f32)} subject={format!("{} {} {presenting}", frame.subject, self.opened)}
                        largest_fit={if presenting { 3.0 } else { 1.7 }} wheel_zooms={!self.embed} arrows_pan={!walking && !presenting} on_select={select} />
                } else {
                    {paragraph("nothing", &frame.caption)}
                }
                if let Some(long) = frame.note.as_ref().filter(|note| note.long) {
                    <div class="side long-note" tabindex="0" role="status">{note(long)}</div>
                } else if let Some(svg) = side.as_ref().filter(|_| !self.tables) {
                    <div class={classes!("side", "diagram", if frame.simulator.is_some() { "chart" } else { "locals" })} tabindex={frame.simulator.as_ref().map(|_| "0")}
                        ref={&self.chart_node}>
                        {Html::from_html_unchecked(svg.clone().into())}
                    </div>
                }
            </div>
        }
    }

    fn footer(&self, frame: &Frame) -> Html {
        let short = frame.note.as_ref().filter(|note| !note.long);
        let has_diagram = self.drawing.as_ref().is_some_and(|drawing| drawing.main.is_some());
        let class = classes!(
            "commentary",
            frame.simulator.as_ref().map(|simulator| if simulator.stuck { "running stuck" } else { "running" })
        );
        html! {
            <div class="footer">
                <div class="footer-bar">
                    {self.stepper(frame)}
                    <ul class="legend" aria-label="Legend">{for frame.legend.iter().map(legend_entry)}</ul>
                </div>
                <div {class} tabindex="0" role="group" aria-label="Explanation">
                    <div role="status">
                        {for short.map(note)}
                        if short.is_none() && has_diagram && frame.simulator.is_none() {
                            {paragraph("caption", &frame.caption)}
                            if frame.view == View::Product && !frame.partial && self.state.mode != Mode::Exercise {
                                {paragraph("quiet", "Select a state to see a shortest path to it and, if it is marked, why.")}
                            }
                        }
                    </div>
                    {for frame.simulator.iter().map(|simulator| self.simulator(frame, simulator))}
                </div>
            </div>
        }
    }

    fn stepper(&self, frame: &Frame) -> Html {
        let Some((at, count)) = self.position() else {
            let start = (frame.stepper.count > 0)
                .then(|| button("Walk through", Look::Primary, self.changes(Change::Step(Some(0)))));
            return html! { <div class="toolbar">{for start}</div> };
        };
        let arrows = |counter: String| {
            html! {
                <>
                    {button("Back", Look::Icon("back"), self.changes(self.step(false)))}
                    <span class="counter">{counter}</span>
                    {button("Forward", Look::Icon("forward"), self.changes(self.step(true)))}
                </>
            }
        };
        let Some(simulator) = &frame.simulator else {
            let counter = if count == 0 { "No steps here".to_owned() } else { format!("Step {} of {count}", at + 1) };
            return html! { <div class="toolbar">{arrows(counter)}{button("End the walk-through", Look::Plain, self.changes(Change::Step(None)))}</div> };
        };
        let (playing, chosen) = (self.playing.is_some(), self.state.capacity);
        let set = self.link.callback(|event: Event| {
            Message::Change(Change::Capacity(event.target_unchecked_into::<HtmlSelectElement>().value().parse().ok()))
        });
        let default = match (chosen, simulator.capacity) {
            (None, None) => "unbounded".to_owned(),
            (None, Some(capacity)) => format!("default ({capacity})"),
            (Some(_), _) => "default".to_owned(),
        };
        let sizes = CAPACITIES.into_iter().chain(chosen.filter(|chosen| !CAPACITIES.contains(chosen)));
        html! {
            <div class="toolbar">
                {arrows(format!("Step {at} of {}", count - 1))}
                {button("Reset", Look::Plain, self.changes(Change::Move(0, None)))}
                {button("Play at random", Look::Toggle(playing), self.sends(move || Message::Play(!playing)))}
                <label class="quiet">
                    {"Capacity "}
                    <select onchange={set}>
                        <option value="" selected={chosen.is_none()}>{default}</option>
                        {for sizes.map(|size| html! { <option value={size.to_string()} selected={chosen == Some(size)}>{size}</option> })}
                    </select>
                </label>
            </div>
        }
    }

    fn simulator(&self, frame: &Frame, simulator: &Simulator) -> Html {
        let offer = |(index, (sentence, _)): (usize, &(String, String))| html! { <li>{button(sentence, Look::Plain, self.changes(self.make_move(index)))}</li> };
        let channel = |(name, messages): &(String, Vec<String>)| html! { <li><span>{name}</span>{for messages.iter().map(|message| html! { <code>{message}</code> })}</li> };
        html! {
            <>
                if !simulator.moves.is_empty() {
                    <div class="moves">
                        <h2>{"Possible moves"}</h2>
                        <ol>{for simulator.moves.iter().enumerate().map(offer)}</ol>
                        {paragraph("quiet", &frame.caption)}
                    </div>
                }
                <div class="channels">
                    <h2>{"Channels"}</h2>
                    if simulator.channels.is_empty() {
                        {paragraph("quiet", "All are empty.")}
                    } else {
                        <ul>{for simulator.channels.iter().map(channel)}</ul>
                    }
                </div>
            </>
        }
    }
}
