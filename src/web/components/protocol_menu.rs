//! The menu of the protocols in a Scribble module, or of the diagrams in a Markdown file.

use super::widgets::Dispatch;
use crate::syntax::{Contents, Language};
use crate::views::Change;
use crate::workbench::message::Message;
use std::rc::Rc;
use web_sys::HtmlSelectElement;
use yew::prelude::*;

#[derive(Properties, PartialEq)]
pub struct ProtocolMenuProps {
    pub text: Rc<str>,
    pub language: Language,
    pub chosen: Option<String>,
    pub dispatch: Dispatch,
}

/// Nothing, unless the text has several.
#[component]
pub fn ProtocolMenu(props: &ProtocolMenuProps) -> Html {
    let names = use_memo((props.text.clone(), props.language), |(text, language)| {
        Contents::in_language(text, *language).protocols
    });
    let position = names
        .iter()
        .position(|name| Some(name) == props.chosen.as_ref())
        .unwrap_or(0);
    let choose = props.dispatch.reform(|event: Event| {
        Message::Change(Change::Protocol(
            event.target_unchecked_into::<HtmlSelectElement>().value(),
        ))
    });
    let option = |(index, name): (usize, &String)| html! { <option value={name.clone()} selected={index == position}>{name}</option> };
    html! {
        if names.len() > 1 {
            <div class="row protocols">
                <label>
                    {if props.language.is_mermaid() { "Diagram " } else { "Protocol " }}
                    <select key={position} onchange={choose}>{for names.iter().enumerate().map(option)}</select>
                </label>
                <span class="quiet">{format!("The verdict is on this one of {}.", names.len())}</span>
            </div>
        }
    }
}
