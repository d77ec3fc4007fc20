//! The one place to open something: an example, a worksheet, a document or a file.

use super::widgets::{Dispatch, Look, button, file_field, sends};
use crate::catalogue::{EXAMPLES, Example, Shipped, TEMPLATE, WORKSHEETS};
use crate::syntax::markdown::FrontMatter;
use crate::web::browser;
use crate::web::thumbnails::use_thumbnails;
use crate::workbench::message::{Dialog, Message, SheetAction};
use yew::prelude::*;

const TABS: [(Dialog, &str); 4] = [
    (Dialog::Examples, "Examples"),
    (Dialog::Worksheets, "Lessons and worksheets"),
    (Dialog::Documents, "Your documents"),
    (Dialog::Compare, "Compare"),
];

#[derive(Properties, PartialEq)]
pub struct OpenTabsProps {
    pub tab: Dialog,
    pub dispatch: Dispatch,
    pub children: Html,
}

/// The tabs, and under them what is in the chosen one.
#[component]
pub fn OpenTabs(
    OpenTabsProps {
        tab,
        dispatch,
        children,
    }: &OpenTabsProps,
) -> Html {
    let choice = |(own, label)| {
        button(
            label,
            Look::Toggle(own == *tab),
            sends(dispatch, Message::Dialog(Some(own))),
        )
    };
    // An empty editor takes the focus.
    let new = dispatch.reform(|()| {
        browser::close_dialog();
        Message::NewDocument
    });
    html! {
        <>
            <div class="open-tabs">
                <div class="row" role="group" aria-label="What to open">{for TABS.map(choice)}</div>
                <div class="row">
                    // There a file is the other version, and has its own button.
                    if *tab != Dialog::Compare {
                        {file_field("Open a file", None, true, dispatch)}
                    }
                    {button("New", Look::Primary, Some(new))}
                </div>
            </div>
            <div class="open-list"><div key={format!("{tab:?}")}>{children.clone()}</div></div>
        </>
    }
}

#[derive(Properties, PartialEq)]
pub struct ListProps {
    pub dispatch: Dispatch,
}

/// A button with a title and a line. `name` is what links call the thing that it opens.
fn tile(name: &str, title: &str, about: &str, picture: Html, open: Callback<MouseEvent>) -> Html {
    html! {
        <li>
            <button type="button" data-name={name.to_owned()} onclick={open}>
                {picture}<b>{title}</b><span class="quiet">{about}</span>
            </button>
        </li>
    }
}

/// Every example, with its picture once that is drawn.
#[component]
pub fn Gallery(ListProps { dispatch }: &ListProps) -> Html {
    let thumbnails = use_thumbnails();
    let example = |example: &Example| {
        let name = example.name();
        let picture = html! {
            <span class="thumbnail">{for thumbnails.get(name).map(|url| html! { <img src={url.clone()} alt="" /> })}</span>
        };
        let open = dispatch.reform(move |_| Message::OpenExample(name.to_owned()));
        tile(name, example.title(), example.about, picture, open)
    };
    let section = |(title, examples): &(&str, &[Example])| {
        html! { <><h3>{*title}</h3><ul class="tiles">{for examples.iter().map(example)}</ul></> }
    };
    EXAMPLES.iter().map(section).collect()
}

/// The lessons, the shipped worksheets, and a new one.
#[component]
pub fn Worksheets(ListProps { dispatch }: &ListProps) -> Html {
    let sheet = |shipped: Shipped, title: &str, action: SheetAction| {
        let open = dispatch.reform(move |_| Message::Sheet(action.clone()));
        tile(shipped.name, title, shipped.about, Html::default(), open)
    };
    let shipped = |shipped: Shipped| {
        let title = FrontMatter::of_worksheet(shipped.text).and_then(|matter| matter.get("title"));
        sheet(
            shipped,
            title.unwrap_or(shipped.name),
            SheetAction::Open(shipped),
        )
    };
    html! {
        <ul class="tiles">
            {for WORKSHEETS.map(shipped)}
            {sheet(TEMPLATE, "Write your own", SheetAction::New)}
        </ul>
    }
}
