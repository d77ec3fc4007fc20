//! The bar at the top.

use super::widgets::{Dispatch, Icon, Look, button, changes, copy, sends};
use crate::views::export::Format;
use crate::views::{Change, Mode};
use crate::web::browser;
use crate::workbench::catalogue::{EXAMPLES, Example};
use crate::workbench::checking::Open;
use crate::workbench::link;
use crate::workbench::message::{Dialog, Message, Pane};
use web_sys::HtmlSelectElement;
use yew::prelude::*;

#[derive(Properties, PartialEq)]
pub struct HeaderProps {
    pub open: Open,
    pub embed: bool,
    pub shows_menu: bool,
    pub dispatch: Dispatch,
}

fn address(open: &Open) -> String {
    browser::link_to(&link::encode(&open.text, &open.state))
}

/// The name, what can be opened, and what can be done with what is open.
#[component]
pub fn Header(
    HeaderProps {
        open,
        embed,
        shows_menu,
        dispatch,
    }: &HeaderProps,
) -> Html {
    let opens = |dialog| sends(dispatch, Message::Dialog(Some(dialog)));
    let present = (!open.state.is_secret()).then_some(Change::Mode(Mode::Present));
    let share = Callback::from({
        let open = open.clone();
        let dispatch = dispatch.clone();
        move |()| {
            dispatch.emit(Message::Dialog(Some(Dialog::Share(open.state.mode))));
            copy(&dispatch, address(&open), "Link");
        }
    });
    let toggle_theme = Callback::from(|()| browser::toggle_theme());
    html! {
        <header class={classes!(shows_menu.then_some("open"))}>
            <h1>{"GIA Workbench"}</h1>
            if *embed {
                <a href={address(open)} target="_blank" rel="noopener">{"Open in a new tab"}</a>
            } else {
                <div class="menu">{button("Menu", Look::Toggle(*shows_menu), sends(dispatch, Message::ToggleMenu))}</div>
                <nav aria-label="Open">
                    {button("New", Look::Plain, sends(dispatch, Message::NewDocument))}
                    <Examples {dispatch} />
                    {button("Lessons", Look::Plain, sends(dispatch, Message::OpenLesson(0)))}
                    {button("Documents", Look::Plain, opens(Dialog::Documents))}
                if !browser::is_one_file() {
                        <a href="manual/index.html" target="_blank" rel="noopener">{"Manual"}</a>
                    }
                </nav>
                <div class="actions">
                    {button("Export", Look::Plain, opens(Dialog::Export(Format::Svg.into())))}
                    {button("Present", Look::Plain, changes(dispatch, present))}
                    {button("Share", Look::Primary, Some(share))}
                    {button("Switch between light and dark", Look::Icon(Icon::Moon), Some(toggle_theme))}
                </div>
            }
        </header>
    }
}

#[derive(Properties, PartialEq)]
struct ExamplesProps {
    dispatch: Dispatch,
}

#[component]
fn Examples(ExamplesProps { dispatch }: &ExamplesProps) -> Html {
    let open = dispatch.reform(|event: Event| {
        let menu: HtmlSelectElement = event.target_unchecked_into();
        let name = menu.value();
        menu.set_value("");
        Message::OpenExample(name)
    });
    let option =
        |example: &Example| html! { <option value={example.name()}>{example.title()}</option> };
    let section = |(label, examples): &(&'static str, &[Example])| {
        html! { <optgroup label={*label}>{for examples.iter().map(option)}</optgroup> }
    };
    html! {
        <select aria-label="Examples" onchange={open}>
            <option value="" selected=true disabled=true>{"Examples"}</option>
            {for EXAMPLES.iter().map(section)}
        </select>
    }
}

#[derive(Properties, PartialEq)]
pub struct PanesProps {
    pub pane: Pane,
    pub dispatch: Dispatch,
}

/// A phone's switch between the two halves of the page.
#[component]
pub fn Panes(PanesProps { pane, dispatch }: &PanesProps) -> Html {
    let tab = |(label, own)| {
        button(
            label,
            Look::Toggle(own == *pane),
            sends(dispatch, Message::Pane(own)),
        )
    };
    html! { <nav class="panes" aria-label="Panes">{for [("Text and findings", Pane::Text), ("Diagram", Pane::Diagram)].map(tab)}</nav> }
}
