//! Hands the text or an export to the user.

use super::app::{App, Message};
use super::browser;
use crate::formats::link::{Mode, State, View};
use crate::views::export::Format;
use crate::views::protocol::Delivery;

impl App {
    fn file_name(&self, ending: &str) -> String {
        let title = self.title();
        let words: Vec<&str> =
            title.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty()).collect();
        format!("{}{ending}", if words.is_empty() { "choreography".to_owned() } else { words.join("-") })
    }

    pub(super) fn download(&self, ending: &str, mime: &str, text: &str) {
        _ = browser::blob(text, mime).and_then(|blob| browser::download(&self.file_name(ending), &blob));
    }

    pub(super) fn deliver(&mut self, delivery: Delivery, result: Result<String, String>) {
        self.dialog = None;
        let view = self.state.view.name();
        match (delivery, result) {
            (_, Err(why)) => self.alert = Some(format!("Nothing was exported: {}.", why.trim_end_matches('.'))),
            (Delivery::File(Format::Svg), Ok(text)) => self.download(&format!("-{view}.svg"), "image/svg+xml", &text),
            (Delivery::File(format @ (Format::Tikz | Format::Dot)), Ok(text)) => {
                self.download(&format!("-{view}.{}", format.extension()), "application/octet-stream", &text)
            }
            (Delivery::File(format), Ok(text)) => {
                self.download(&format!(".{}", format.extension()), "application/octet-stream", &text)
            }
            (Delivery::Png, Ok(svg)) => {
                let name = self.file_name(&format!("-{view}.png"));
                self.link.send_future_batch(async move {
                    let failed = browser::png(&svg).await.and_then(|blob| browser::download(&name, &blob)).is_err();
                    failed.then(|| {
                        Message::Alert(Some(
                            "The browser could not make a PNG of this diagram. Export it as SVG instead.".to_owned(),
                        ))
                    })
                });
            }
            (Delivery::Editor, Ok(text)) => {
                let text = format!("// Automata of: {}\n{text}", self.title());
                self.navigate(|app| {
                    app.visit(&text, State { view: View::Projections, mode: Mode::Edit, ..State::default() })
                });
            }
        }
    }
}
