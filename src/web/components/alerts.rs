//! What the page tells the user unasked.

use super::widgets::{Dispatch, Look, button, close_button, paragraph, sends};
use crate::workbench::message::{LogAction, Message};
use crate::workbench::storage::Refused;
use yew::prelude::*;

#[derive(Properties, PartialEq)]
pub struct AlertsProps {
    pub alert: Option<String>,
    /// Whether the alert is about a file that may be a log.
    pub offers_log: bool,
    pub trouble: Option<Refused>,
    pub dispatch: Dispatch,
}

/// The bars under the header.
#[component]
pub fn Alerts(
    AlertsProps {
        alert,
        offers_log,
        trouble,
        dispatch,
    }: &AlertsProps,
) -> Html {
    let trouble = trouble.map(|why| match why {
        Refused::Full => {
            "The browser's storage is full, so your latest changes are not saved. \
             You can go on editing: download the file, or delete other documents."
        }
        Refused::Denied => {
            "This browser denies storage, so your work is not saved. \
             You can go on editing: download the file or share a link to keep it."
        }
    });
    let bar =
        |text: &str, button: Html| html! { <div role="alert"><span>{text}</span>{button}</div> };
    let alert = alert.as_ref().map(|text| {
        bar(
            text,
            html! {
                <>
                    if *offers_log {
                        {button("Check it as a log instead", Look::Plain, sends(dispatch, Message::Log(LogAction::CheckInstead)))}
                    }
                    {close_button("Dismiss", sends(dispatch, Message::Alert(None)))}
                </>
            },
        )
    });
    let trouble = trouble.map(|text| {
        bar(
            text,
            button("Download", Look::Plain, sends(dispatch, Message::Download)),
        )
    });
    html! { <div class="alerts">{for alert}{for trouble}</div> }
}

#[derive(Properties, PartialEq)]
pub struct ToastProps {
    pub text: Option<String>,
}

/// A remark that goes away by itself.
#[component]
pub fn Toast(ToastProps { text }: &ToastProps) -> Html {
    html! { <div class="toast" role="status">{for text.iter().map(|text| paragraph("", text))}</div> }
}
