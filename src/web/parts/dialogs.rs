//! Share, Export, Documents and the syntax sheet.

use super::{Look, button, paragraph, table};
use crate::formats::link::{self, Mode, State};
use crate::formats::saved::Saved;
use crate::views::export::Format;
use crate::views::protocol::Delivery;
use crate::views::{Change, Table};
use crate::web::app::{App, Message};
use crate::web::library::Library;
use crate::web::navigation::page_address;
use wasm_bindgen::JsValue;
use web_sys::HtmlInputElement;
use yew::prelude::*;

#[derive(Clone, Copy, PartialEq)]
pub enum Dialog {
    /// With the mode that the link is to open in.
    Share(Mode),
    Export,
    Documents,
    Syntax,
}

/// Tables with their caption and headers first, and a tab between cells.
const SYNTAX: &str = include_str!("../../../static/syntax.tsv");

pub(super) fn address(text: &str, state: &State) -> String {
    format!("{}#{}", page_address(), link::encode(text, state))
}

impl App {
    pub(super) fn dialogs(&self) -> Html {
        let content = self.dialog.map(|dialog| match dialog {
            Dialog::Share(mode) => ("Share", self.share(mode)),
            Dialog::Export => ("Export", self.export()),
            Dialog::Documents => ("Your documents", self.documents()),
            Dialog::Syntax => ("Syntax and keys", SYNTAX.split("\n\n").map(sheet).collect()),
        });
        html! {
            <dialog ref={&self.dialog_node} aria-labelledby="dialog-title" onclose={self.link.callback(|_| Message::Dialog(None))}>
                if let Some((title, body)) = content {
                    <div class="row"><h2 id="dialog-title">{title}</h2>{button("Close", Look::Icon("close"), self.sends(|| Message::Dialog(None)))}</div>
                    {body}
                    {self.toasts()}
                }
            </dialog>
        }
    }

    fn share(&self, mode: Mode) -> Html {
        let mut state = self.state.clone();
        if mode != state.mode {
            state.apply(Change::Mode(mode));
        }
        let link = address(&self.text, &state);
        let source = format!("{link}&embed=1").replace('&', "&amp;").replace('"', "%22");
        let snippet = format!(
            r#"<iframe src="{source}" title="GIA Workbench" width="100%" height="620" style="border: 1px solid #ccc"></iframe>"#
        );
        let modes = [
            (Mode::Edit, "Editor"),
            (Mode::Present, "Presentation"),
            (Mode::Exercise, "Exercise"),
            (Mode::Repair, "Repair exercise"),
        ];
        let choice = |(own, label)| button(label, Look::Toggle(own == mode), self.opens(Dialog::Share(own)));
        let field = |label: &'static str, action: &str, value: String| {
            let select = |event: FocusEvent| event.target_unchecked_into::<HtmlInputElement>().select();
            html! {
                <div class="row field">
                    <label>{label}<input readonly=true value={value.clone()} onfocus={select} /></label>
                    {button(action, Look::Plain, self.sends(move || Message::Copy(value.clone(), label)))}
                </div>
            }
        };
        html! {
            <>
                {paragraph("", "The link holds the text itself, with the view, the selection, the step and the run. Nothing is uploaded.")}
                <div class="toolbar" role="group" aria-label="Opens as"><span class="quiet">{"Opens as"}</span>{for modes.map(choice)}</div>
                {field("Link", "Copy link", link)}
                {field("Embed code", "Copy code", snippet)}
            </>
        }
    }

    fn export(&self) -> Html {
        let offer = |(label, delivery): (&str, Delivery)| {
            button(label, Look::Plain, self.sends(move || Message::Export(delivery)))
        };
        let file = Delivery::File;
        html! {
            <>
                <h3>{format!("The diagram of step {}, {}", self.state.view as usize + 1, self.state.view.title())}</h3>
                <div class="row">{for [("SVG", file(Format::Svg)), ("PNG", Delivery::Png), ("TikZ", file(Format::Tikz)), ("DOT", file(Format::Dot))].map(offer)}</div>
                <h3>{"The automata, for other tools"}</h3>
                <div class="row">{for [("Promela (Spin)", file(Format::Promela)), (".fsa (ChorGram, KMC)", file(Format::Fsa)), (".gia", file(Format::Gia))].map(offer)}</div>
                <h3>{"The text"}</h3>
                <div class="row">{button("Download the source", Look::Plain, self.sends(|| Message::Download))}</div>
            </>
        }
    }

    fn documents(&self) -> Html {
        let open_file = self.link.batch_callback(|event: Event| {
            event.target_unchecked_into::<HtmlInputElement>().files()?.get(0).map(Message::OpenFile)
        });
        let documents = self.library.list();
        html! {
            <>
                <div class="row">
                    {button("New", Look::Primary, self.sends(|| Message::NewDocument))}
                    <label class="file">{"Open a file"}<input type="file" onchange={open_file} /></label>
                    {button("Download", Look::Plain, self.sends(|| Message::Download))}
                </div>
                {paragraph("quiet", "Documents save themselves in this browser. An example, a lesson or a link becomes one on its first edit. You can also drop a file on the page.")}
                <div role="status">
                    if let Some(name) = self.library.last_deleted() {
                        <p class="row notice"><span>{format!("Deleted “{name}”.")}</span>{button("Undo", Look::Plain, self.sends(|| Message::Library(Box::new(Library::undo_delete))))}</p>
                    }
                </div>
                <ul class="documents">{for documents.iter().map(|(id, saved)| self.document(id, saved))}</ul>
            </>
        }
    }

    fn document(&self, id: &str, saved: &Saved) -> Html {
        let act = |action: fn(&mut Library, &str)| {
            let id = id.to_owned();
            self.sends(move || {
                let id = id.clone();
                Message::Library(Box::new(move |library| action(library, &id)))
            })
        };
        let (to_rename, to_open) = (id.to_owned(), id.to_owned());
        let rename = self.link.callback(move |event: InputEvent| {
            let (id, name) = (to_rename.clone(), event.target_unchecked_into::<HtmlInputElement>().value());
            Message::Library(Box::new(move |library| library.rename(&id, &name)))
        });
        let date =
            js_sys::Date::new(&(saved.updated as f64).into()).to_locale_date_string("default", &JsValue::UNDEFINED);
        let is_open = self.library.current().is_some_and(|(open, _)| open == id);
        html! {
            <li key={id.to_owned()} class="row" aria-current={is_open.then_some("true")}>
                <input aria-label="Name" value={saved.name.clone()} oninput={rename} />
                <span class="quiet">{if self.library.is_stored(id) { String::from(date) } else { "not saved".to_owned() }}</span>
                {button("Open", Look::Plain, self.sends(move || Message::OpenDocument(to_open.clone())))}
                {button("Duplicate", Look::Plain, act(Library::duplicate))}
                {button("Delete", Look::Plain, act(Library::delete))}
            </li>
        }
    }
}

fn sheet(part: &str) -> Html {
    let mut lines = part.lines();
    let (caption, headers) = (lines.next().unwrap_or_default(), lines.next().unwrap_or_default());
    table(&Table::new(
        caption,
        &headers.split('\t').collect::<Vec<_>>(),
        lines.map(|line| line.split('\t').map(str::to_owned).collect()),
    ))
}
