//! The dialog, with Share and the syntax sheet.

use super::widgets::{
    Dispatch, Look, button, citation, close_button, copy, paragraph, sends, table,
};
use crate::views::{Change, Mode, State, Table};
use crate::web::browser;
use crate::workbench::checking::Open;
use crate::workbench::link;
use crate::workbench::message::{Dialog, Message};

use web_sys::{HtmlDialogElement, HtmlInputElement};
use yew::prelude::*;

/// Tables with their caption and headers first, and a tab between cells. What follows a `¦` is for Apple's keyboards.
const SYNTAX: &str = include_str!("../../../static/syntax.tsv");

#[derive(Properties, PartialEq)]
pub struct ModalProps {
    pub dialog: Option<Dialog>,
    pub dispatch: Dispatch,
    pub children: Html,
}

/// The frame round whichever dialog is open.
#[component]
pub fn Modal(
    ModalProps {
        dialog,
        dispatch,
        children,
    }: &ModalProps,
) -> Html {
    let node = use_node_ref();
    use_effect_with(
        (node.clone(), dialog.is_some()),
        |(node, wanted)| match node.cast::<HtmlDialogElement>() {
            Some(element) if element.open() && !wanted => element.close(),
            Some(element) if !element.open() && *wanted => _ = element.show_modal(),
            _ => {}
        },
    );
    let title = dialog.map(|dialog| match dialog {
        Dialog::Share(_) => "Share",
        Dialog::Export(_) => "Export",
        Dialog::Documents => "Your documents",
        Dialog::Syntax => "Syntax and keys",
    });
    html! {
        <dialog ref={node} aria-labelledby="dialog-title" onclose={dispatch.reform(|_| Message::Dialog(None))}>
            if let Some(title) = title {
                <div class="row">
                    <h2 id="dialog-title">{title}</h2>
                    {close_button("Close", sends(dispatch, Message::Dialog(None)))}
                </div>
                {children.clone()}
            }
        </dialog>
    }
}

#[derive(Properties, PartialEq)]
pub struct ShareProps {
    pub open: Open,
    /// The mode that the link is to open in.
    pub mode: Mode,
    pub dispatch: Dispatch,
}

/// A link and an iframe.
#[component]
pub fn Share(
    ShareProps {
        open,
        mode,
        dispatch,
    }: &ShareProps,
) -> Html {
    let mut state = State::clone(&open.state);
    if *mode != state.mode {
        state.apply(Change::Mode(*mode));
    }
    let link = browser::link_to(&link::encode(&open.text, &state));
    let source = format!("{link}&embed=1")
        .replace('&', "&amp;")
        .replace('"', "%22");
    let snippet = format!(
        r#"<iframe src="{source}" title="GIA Workbench" width="100%" height="620" style="border: 1px solid #ccc"></iframe>"#
    );
    let modes = [
        (Mode::Edit, "Editor"),
        (Mode::Present, "Presentation"),
        (Mode::Exercise, "Exercise"),
        (Mode::Repair, "Repair exercise"),
    ];
    let choice = |(own, label)| {
        button(
            label,
            Look::Toggle(own == *mode),
            sends(dispatch, Message::Dialog(Some(Dialog::Share(own)))),
        )
    };
    let field = |label: &'static str, action: &str, value: String| {
        let select = |event: FocusEvent| event.target_unchecked_into::<HtmlInputElement>().select();
        let dispatch = dispatch.clone();
        html! {
            <div class="row field">
                <label>{label}<input readonly=true value={value.clone()} onfocus={select} /></label>
                {button(action, Look::Plain, Some(Callback::from(move |()| copy(&dispatch, value.clone(), label))))}
            </div>
        }
    };
    let about = "The link holds the text itself, with the view, the selection, the step and the run. Nothing is uploaded.";
    html! {
        <>
            {paragraph("", about)}
            <div class="toolbar" role="group" aria-label="Opens as">
                <span class="quiet">{"Opens as"}</span>
                {for modes.map(choice)}
            </div>
            if browser::is_local() {
                {paragraph("notice", "This copy runs on your own computer, so others cannot open its address. Put the address of a hosted copy before the `#`.")}
            }
            {field("Link", "Copy link", link)}
            {field("Embed code", "Copy code", snippet)}
        </>
    }
}

/// The language and the keys.
#[component]
pub fn SyntaxSheet() -> Html {
    let cell = |cell: &str| {
        cell.split_once(" ¦ ")
            .map_or(
                cell,
                |(usual, apple)| if browser::is_apple() { apple } else { usual },
            )
            .to_owned()
    };
    let sheet = |part: &str| {
        let mut lines = part.lines();
        let caption = lines.next().unwrap_or_default();
        let headers: Vec<&str> = lines.next().unwrap_or_default().split('\t').collect();
        table(&Table::new(
            caption,
            &headers,
            lines.map(|line| line.split('\t').map(cell).collect()),
        ))
    };
    html! { <>{for SYNTAX.split("\n\n").map(sheet)}{citation()}</> }
}
