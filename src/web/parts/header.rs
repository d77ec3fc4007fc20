//! The bar at the top.

use super::{Dialog, Look, button};
use crate::formats::link::Mode;
use crate::views::Change;
use crate::views::catalogue::{EXAMPLES, Example};
use crate::web::app::{App, Message};
use crate::web::browser;
use web_sys::HtmlSelectElement;
use yew::prelude::*;

impl App {
    pub(super) fn header(&self) -> Html {
        let open = self.link.callback(|event: Event| {
            let menu: HtmlSelectElement = event.target_unchecked_into();
            let name = menu.value();
            menu.set_value("");
            Message::OpenExample(name)
        });
        let option = |example: &Example| html! { <option value={example.name()}>{example.title()}</option> };
        let share = self.link.callback({
            let (text, state) = (self.text.clone(), self.state.clone());
            move |()| Message::Copy(super::dialogs::address(&text, &state), "Link")
        });
        let show_share = self.link.callback({
            let mode = self.state.mode;
            move |()| Message::Dialog(Some(Dialog::Share(mode)))
        });
        let share = Callback::from(move |()| [&show_share, &share].into_iter().for_each(|action| action.emit(())));
        html! {
            <header>
                <h1><img src="icon.svg" alt="" width="24" height="24" />{"GIA Workbench"}</h1>
                if self.embed {
                    <a href={super::dialogs::address(&self.text, &self.state)} target="_blank" rel="noopener">{"Open in a new tab"}</a>
                } else {
                    <nav aria-label="Open">
                        <select aria-label="Examples" onchange={open}>
                            <option value="" selected=true disabled=true>{"Examples"}</option>
                            {for EXAMPLES.iter().map(|(label, section)| html! { <optgroup label={*label}>{for section.iter().map(option)}</optgroup> })}
                        </select>
                        {button("Lessons", Look::Plain, self.sends(|| Message::OpenLesson(0)))}
                        {button("Documents", Look::Plain, self.opens(Dialog::Documents))}
                    </nav>
                    <div class="actions">
                        {button("Export", Look::Plain, self.opens(Dialog::Export))}
                        {button("Present", Look::Plain, self.changes((!self.state.is_secret()).then_some(Change::Mode(Mode::Present))))}
                        {button("Share", Look::Primary, Some(share))}
                        {button("Switch between light and dark", Look::Icon("theme"), Some(Callback::from(|()| browser::toggle_theme())))}
                    </div>
                }
            </header>
        }
    }
}
