//! The local automata beside a product, or the chart beside a run.

use super::widgets::{Icon, Look, button};
use crate::diagram::{Point, point};
use crate::workbench::protocol::{Drawing, Panel};
use crate::workbench::side_layout::lay_out_side;
use std::rc::Rc;
use web_sys::{Element, HtmlSelectElement};
use yew::prelude::*;

/// In a narrower room they lie over the main diagram, as the style sheet has it for a phone.
const NARROW: f32 = 620.0;

/// The most of the width that they take from a product that is being built.
const BUILDING_SHARE: f32 = 0.66;

#[derive(Properties, PartialEq)]
pub struct SideProps {
    pub drawing: Rc<Drawing>,
    /// What they share with the main diagram.
    pub room: Point,
    pub largest: f32,
    /// The smallest scale at which the main diagram is still shown whole.
    pub least: f32,
}

/// Scrolls to the latest step of a chart, or to the current state of an automaton.
fn follow(list: &Element) {
    let find = |selector| list.query_selector(selector).ok().flatten();
    if let Some(item) = [".message.lit", ".current", ".initial"]
        .into_iter()
        .find_map(find)
    {
        let [own, outer] = [&item, list].map(Element::get_bounding_client_rect);
        let left = (own.left() + own.right() - outer.left() - outer.right()) / 2.0;
        let top = (own.top() + own.bottom() - outer.top() - outer.bottom()) / 2.0;
        list.scroll_by_with_x_and_y(left, top);
    }
}

/// All of them if they can be read so, else one at a time. They fold away.
#[component]
pub fn Side(
    &SideProps {
        ref drawing,
        room,
        largest,
        least,
    }: &SideProps,
) -> Html {
    let is_chart = drawing.frame.simulator.is_some();
    let folded = use_state_eq(|| None);
    let picked = use_state_eq(|| 0);
    let list = use_node_ref();
    let size = |panel: &Panel| point(panel.width, panel.height);
    let sizes: Vec<Point> = drawing.side.iter().map(size).collect();
    let main = drawing
        .main
        .as_ref()
        .filter(|_| room.x >= NARROW)
        .map(size)
        .unwrap_or_default();
    // A product that is being built grows, and the automata that it is built from must stay as they are.
    let layout = match drawing.frame.builder.is_empty() || room.x < NARROW {
        true => lay_out_side(&sizes, main, room, least, largest),
        false => lay_out_side(
            &sizes,
            Point::default(),
            point(room.x * BUILDING_SHARE, room.y),
            least,
            1.0,
        ),
    };
    // A run is read from its chart, and a student builds a product from the automata, so those do not start folded.
    let is_needed = is_chart || !drawing.frame.builder.is_empty();
    let is_folded = folded.unwrap_or(!is_needed && (layout.hides_main || room.x < NARROW));
    use_effect_with(
        (list.clone(), drawing.clone(), *picked, is_folded),
        |(list, ..)| list.cast().iter().for_each(follow),
    );

    let name = if is_chart { "Chart" } else { "Local automata" };
    let fold = Some(Callback::from(move |()| folded.set(Some(!is_folded))));
    if is_folded {
        return html! { <div class="folded">{button(name, Look::Toggle(false), fold)}</div> };
    }
    let position = (*picked).min(drawing.side.len() - 1);
    let shown = if layout.columns.is_some() {
        &drawing.side[..]
    } else {
        &drawing.side[position..=position]
    };
    let panel = |panel: &Panel| {
        let style = format!("width: {}px", (panel.width * layout.scale).floor());
        html! { <div {style}>{Html::from_html_unchecked(panel.svg.clone().into())}</div> }
    };
    let row = |row: &[Panel]| html! { <div>{for row.iter().map(panel)}</div> };
    let pick = move |event: Event| {
        picked.set(
            event
                .target_unchecked_into::<HtmlSelectElement>()
                .selected_index()
                .max(0) as usize,
        )
    };
    let option = |(index, panel): (usize, &Panel)| html! { <option selected={index == position}>{&panel.name}</option> };
    html! {
        <div class={classes!("side", if is_chart { "chart" } else { "locals" })} style={format!("--width: {}px", layout.width.ceil())}>
            <div class="row">
                if shown.len() < drawing.side.len() {
                    <select aria-label="Local automaton" onchange={pick}>{for drawing.side.iter().enumerate().map(option)}</select>
                } else {
                    <span class="quiet">{name}</span>
                }
                {button(&format!("Fold the {}", name.to_ascii_lowercase()), Look::Icon(Icon::Forward), fold)}
            </div>
            <div class="diagram panels" tabindex="0" role="group" aria-label={name} ref={list}>
                {for shown.chunks(layout.columns.unwrap_or(1)).map(row)}
            </div>
        </div>
    }
}
