//! The HTML of the page, part by part.

mod dialogs;
mod divider;
mod findings;
mod header;
mod stage;
mod teaching;

pub use dialogs::Dialog;

use super::app::{App, Message};
use super::editor;
use crate::formats::link::Mode;
use crate::views::{Change, Note, Table};
use divider::Divider;
use yew::prelude::*;

/// Text in which backquotes set off source.
fn prose(text: &str) -> Html {
    let part = |(index, part): (usize, &str)| {
        if index % 2 == 1 {
            html! { <code>{part}</code> }
        } else {
            part.into()
        }
    };
    text.split('`').enumerate().map(part).collect()
}

fn paragraph(class: &'static str, text: &str) -> Html {
    html! { <p {class}>{prose(text)}</p> }
}

fn table(table: &Table) -> Html {
    let cell = |(index, cell): (usize, &String)| {
        if index == 0 {
            html! { <th scope="row">{prose(cell)}</th> }
        } else {
            html! { <td>{prose(cell)}</td> }
        }
    };
    html! {
        <table>
            <caption>{&table.caption}</caption>
            <thead><tr>{for table.headers.iter().map(|header| html! { <th scope="col">{header}</th> })}</tr></thead>
            <tbody>{for table.rows.iter().map(|row| html! { <tr>{for row.iter().enumerate().map(cell)}</tr> })}</tbody>
        </table>
    }
}

fn note(note: &Note) -> Html {
    html! {
        <div class="explanation">
            <h2>{prose(&note.title)}</h2>
            {for note.paragraphs.iter().map(|text| paragraph("", text))}
            {for note.table.iter().map(table)}
        </div>
    }
}

pub fn icon(name: &str) -> Html {
    let path = match name {
        "plus" => "M10 4v12M4 10h12",
        "minus" => "M4 10h12",
        "fit" => "M3 7V3h4M13 3h4v4M17 13v4h-4M7 17H3v-4",
        "back" => "M12 4l-6 6 6 6",
        "forward" => "M8 4l6 6-6 6",
        "close" => "M5 5l10 10M15 5L5 15",
        "theme" => "M16.5 12A7 7 0 0 1 8 3.5 7 7 0 1 0 16.5 12z",
        "good" => "M4.5 10.5l3.5 3.5 7.5-8",
        _ => "M10 4.5v7M10 15v.5",
    };
    html! { <svg class="glyph" viewBox="0 0 20 20" aria-hidden="true"><path d={path} /></svg> }
}

/// How a button looks and what it says of itself.
#[derive(Clone, Copy)]
enum Look {
    Plain,
    Primary,
    Toggle(bool),
    /// The icon's name. The label is then for screen readers and the tooltip.
    Icon(&'static str),
}

/// Every button is made here, which keeps the module small. It is disabled without an action.
fn button(label: &str, look: Look, action: Option<Callback<()>>) -> Html {
    let (class, pressed, glyph) = match look {
        Look::Plain => ("", None, None),
        Look::Primary => ("primary", None, None),
        Look::Toggle(pressed) => ("toggle", Some(pressed.to_string()), None),
        Look::Icon(name) => ("icon", None, Some(name)),
    };
    let name = glyph.map(|_| label.to_owned());
    // Not `disabled`, which would drop the focus of someone who has just stepped to the end.
    let unavailable = action.is_none().then_some("true");
    html! {
        <button type="button" {class} aria-pressed={pressed} aria-label={name.clone()} title={name} aria-disabled={unavailable}
            onclick={action.map(|action| action.reform(drop))}>
            {glyph.map_or_else(|| prose(label), icon)}
        </button>
    }
}

impl App {
    fn sends(&self, message: impl Fn() -> Message + 'static) -> Option<Callback<()>> {
        self.sends_boxed(Box::new(message))
    }

    fn sends_boxed(&self, message: Box<dyn Fn() -> Message>) -> Option<Callback<()>> {
        Some(self.link.callback(move |()| message()))
    }

    fn changes(&self, change: impl Into<Option<Change>>) -> Option<Callback<()>> {
        change.into().and_then(|change| self.sends(move || Message::Change(change.clone())))
    }

    fn opens(&self, dialog: Dialog) -> Option<Callback<()>> {
        self.sends(move || Message::Dialog(Some(dialog)))
    }

    pub(super) fn page(&self) -> Html {
        let class =
            classes!("page", self.embed.then_some("embed"), (self.state.mode == Mode::Present).then_some("presenting"));
        html! {
            <div {class} data-busy={self.engine.is_busy().to_string()} data-secret={self.state.is_secret().then_some("")}>
                {self.header()}
                <div class="alerts">
                    if let Some(alert) = &self.alert {
                        <div role="alert"><span>{alert}</span>{button("Dismiss", Look::Icon("close"), self.sends(|| Message::Alert(None)))}</div>
                    }
                    if let Some(trouble) = self.library.trouble() {
                        <div role="alert"><span>{trouble}</span>{button("Download", Look::Plain, self.sends(|| Message::Download))}</div>
                    }
                </div>
                <main>
                    <section class="source" aria-label="Source and verdict">
                        {self.teaching()}
                        {self.source_bar()}
                        <div class="editor" ref={&self.editor_node} />
                        {self.findings()}
                    </section>
                    <Divider />
                    {self.stage()}
                </main>
                {self.dialogs()}
                if self.dialog.is_none() {
                    {self.toasts()}
                }
            </div>
        }
    }

    fn toasts(&self) -> Html {
        html! { <div class="toast" role="status">{for self.toast.iter().map(|(text, _)| paragraph("", text))}</div> }
    }

    fn source_bar(&self) -> Html {
        let status = match self.library.current() {
            Some((id, _)) if self.library.is_stored(id) => "Saved",
            Some(_) => "Not saved",
            None => "",
        };
        html! {
            <div class="source-bar">
                <h2>{self.title()}</h2>
                <span class="quiet">{status}</span>
                {button("Format", Look::Plain, self.sends(|| Message::Editor(editor::Event::Format)))}
                {button("Syntax", Look::Plain, self.opens(Dialog::Syntax))}
            </div>
        }
    }
}
