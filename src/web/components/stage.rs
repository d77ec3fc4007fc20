//! The six steps: their tabs, controls and diagrams.

use super::footer::Footer;
use super::viewport::Viewport;
use super::widgets::{
    Dispatch, Look, button, changes, close_button, note, paragraph, sends, table,
};
use crate::diagram::point;
use crate::syntax::Span;
use crate::views::{Button, Change, Mode, State, Toolbar, View};
use crate::web::pointing;
use crate::workbench::checking::Results;
use crate::workbench::message::Message;
use crate::workbench::protocol::{Delivery, Drawing};
use crate::workbench::stepping::Stepping;
use std::rc::Rc;
use web_sys::Element;
use yew::prelude::*;

/// How far a small diagram is enlarged to fill its window: on a desk, and on a projector.
const LARGEST_FIT: f32 = 1.7;
const LARGEST_FIT_PRESENTING: f32 = 3.0;

#[derive(Properties, PartialEq)]
pub struct StageProps {
    pub state: Rc<State>,
    pub results: Results,
    pub opened: usize,
    pub embed: bool,
    pub is_busy: bool,
    pub shows_tables: bool,
    pub is_playing: bool,
    /// Hears where in the text the item under the pointer comes from.
    pub on_point: Callback<Vec<Span>>,
    pub dispatch: Dispatch,
}

/// The right-hand side of the page.
#[component]
pub fn Stage(props: &StageProps) -> Html {
    let StageProps {
        state,
        results,
        dispatch,
        ..
    } = props;
    let presenting = state.mode == Mode::Present;
    let is_projected = results
        .summary
        .as_ref()
        .is_some_and(|summary| summary.is_choreography);
    let frame = results.drawing.as_ref().map(|drawing| &drawing.frame);
    let walking = Stepping {
        state,
        frame,
        is_busy: props.is_busy,
    }
    .position()
    .is_some();
    html! {
        <section class="stage" aria-label="Construction">
            <Tabs view={state.view} can_leave={presenting && !props.embed} {dispatch} />
            if let Some(drawing) = &results.drawing {
                <Controls toolbars={drawing.frame.toolbars.clone()} shows_tables={props.shows_tables} {dispatch}
                    can_edit={is_projected && matches!(drawing.frame.view, View::Projections | View::Tau)} />
                <Diagrams drawing={drawing.clone()} opened={props.opened} is_stale={!results.errors.is_empty()}
                    shows_tables={props.shows_tables} embed={props.embed} {presenting} {walking}
                    on_point={&props.on_point} {dispatch} />
                <Footer state={state.clone()} drawing={drawing.clone()} is_busy={props.is_busy}
                    is_playing={props.is_playing} {dispatch} />
            } else if !results.errors.is_empty() {
                <div class="diagrams">{paragraph("nothing", "The diagrams appear once the text parses.")}</div>
            }
        </section>
    }
}

#[derive(Properties, PartialEq)]
struct TabsProps {
    view: View,
    can_leave: bool,
    dispatch: Dispatch,
}

#[component]
fn Tabs(
    TabsProps {
        view,
        can_leave,
        dispatch,
    }: &TabsProps,
) -> Html {
    let tab = |(index, &own): (usize, &View)| {
        let open = dispatch.reform(move |_| Message::Change(Change::View(own)));
        html! {
            <button type="button" aria-current={(own == *view).then_some("step")} onclick={open}>
                <b>{index + 1}</b>{" "}{own.title()}
            </button>
        }
    };
    html! {
        <div class="steps">
            <nav aria-label="Steps">{for View::ALL.iter().enumerate().map(tab)}</nav>
            if *can_leave {
                {close_button("Leave the presentation", changes(dispatch, Change::Mode(Mode::Edit)))}
            }
        </div>
    }
}

#[derive(Properties, PartialEq)]
struct ControlsProps {
    toolbars: Vec<Toolbar>,
    can_edit: bool,
    shows_tables: bool,
    dispatch: Dispatch,
}

#[component]
fn Controls(
    ControlsProps {
        toolbars,
        can_edit,
        shows_tables,
        dispatch,
    }: &ControlsProps,
) -> Html {
    let one = |own: &Button| {
        button(
            &own.label,
            own.pressed.map_or(Look::Plain, Look::Toggle),
            changes(dispatch, own.change.clone()),
        )
    };
    let toolbar = |Toolbar { label, buttons }: &Toolbar| {
        let name = if label.is_empty() { "Options" } else { label };
        html! {
            <div class="toolbar" role="group" aria-label={name.to_owned()}>
                <span class="quiet">{label}</span>
                {for buttons.iter().map(one)}
            </div>
        }
    };
    html! {
        <div class="controls">
            {for toolbars.iter().map(toolbar)}
            <div class="toolbar secondary">
                if *can_edit {
                    {button("Edit as .gia", Look::Plain, sends(dispatch, Message::Export(Delivery::Editor)))}
                }
                {button("Table", Look::Toggle(*shows_tables), sends(dispatch, Message::ToggleTables))}
            </div>
        </div>
    }
}

#[derive(Properties, PartialEq)]
struct DiagramsProps {
    drawing: Rc<Drawing>,
    opened: usize,
    is_stale: bool,
    shows_tables: bool,
    embed: bool,
    presenting: bool,
    walking: bool,
    on_point: Callback<Vec<Span>>,
    dispatch: Dispatch,
}

#[component]
fn Diagrams(props: &DiagramsProps) -> Html {
    let Drawing { frame, main, side } = &*props.drawing;
    let on_select = use_callback(props.dispatch.clone(), |key, dispatch| {
        dispatch.emit(Message::Select(key))
    });
    let point_at = props
        .on_point
        .reform(|event: Event| pointing::from_diagram(event.target_dyn_into()));
    html! {
        <div class={classes!("diagrams", props.is_stale.then_some("stale"))} data-view={frame.view.to_string()}
            onpointerover={point_at.reform(PointerEvent::into)} onfocusin={point_at.reform(FocusEvent::into)}
            onpointerleave={props.on_point.reform(|_| pointing::from_diagram(None))}>
            if props.shows_tables && !frame.tables.is_empty() {
                <div class="tables" tabindex="0" role="group" aria-label="The diagram as tables">
                    {for frame.tables.iter().map(table)}
                </div>
            } else if let Some((svg, width, height)) = main {
                <Viewport svg={svg.clone()} size={point(*width as f32, *height as f32)} {on_select}
                    subject={format!("{} {} {}", frame.subject, props.opened, props.presenting)}
                    largest_fit={if props.presenting { LARGEST_FIT_PRESENTING } else { LARGEST_FIT }}
                    wheel_zooms={!props.embed} arrows_pan={!props.walking && !props.presenting} />
            } else {
                {paragraph("nothing", &frame.caption)}
            }
            if let Some(long) = frame.note.as_ref().filter(|note| note.long) {
                <div class="side long-note" tabindex="0" role="status">{note(long)}</div>
            } else if let Some(svg) = side.as_ref().filter(|_| !props.shows_tables) {
                <Side svg={svg.clone()} is_chart={frame.simulator.is_some()} />
            }
        </div>
    }
}

#[derive(Properties, PartialEq)]
struct SideProps {
    /// Written by `formats::svg`, which escapes every piece of text in it.
    svg: AttrValue,
    is_chart: bool,
}

/// The local automata beside a product, or the chart beside a run, scrolled to its latest step.
#[component]
fn Side(SideProps { svg, is_chart }: &SideProps) -> Html {
    let node = use_node_ref();
    use_effect_with(
        (node.clone(), is_chart.then(|| svg.clone())),
        |(node, chart)| {
            if let Some(element) = node.cast::<Element>().filter(|_| chart.is_some()) {
                element.set_scroll_top(element.scroll_height());
            }
        },
    );
    let class = classes!(
        "side",
        "diagram",
        if *is_chart { "chart" } else { "locals" }
    );
    html! { <div {class} tabindex={is_chart.then_some("0")} ref={node}>{Html::from_html_unchecked(svg.clone())}</div> }
}
