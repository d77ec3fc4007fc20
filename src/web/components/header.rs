//! The bar at the top.

use super::widgets::{Dispatch, Icon, Look, button, changes, copy, sends};
use crate::views::{Change, Mode};
use crate::web::browser;
use crate::workbench::catalogue::{EXAMPLES, Example};
use crate::workbench::checking::Open;
use crate::workbench::link;
use crate::workbench::message::{Dialog, Message};
use web_sys::HtmlSelectElement;
use yew::prelude::*;

#[derive(Properties, PartialEq)]
pub struct HeaderProps {
    pub open: Open,
    pub embed: bool,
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
        <header>
            <h1><img src="icon.svg" alt="" width="24" height="24" />{"GIA Workbench"}</h1>
            if *embed {
                <a href={address(open)} target="_blank" rel="noopener">{"Open in a new tab"}</a>
            } else {
                <nav aria-label="Open">
                    <Examples {dispatch} />
                    {button("Lessons", Look::Plain, sends(dispatch, Message::OpenLesson(0)))}
                    {button("Documents", Look::Plain, opens(Dialog::Documents))}
                </nav>
                <div class="actions">
                    {button("Export", Look::Plain, opens(Dialog::Export))}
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
