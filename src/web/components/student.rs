//! Whose work is open, and the form that changes it.

use super::widgets::{Dispatch, Look, button, paragraph, sends};
use crate::workbench::message::{Dialog, Message, SheetAction};
use crate::workbench::work::Work;
use web_sys::HtmlInputElement;
use yew::prelude::*;

/// What the page knows of who sits at it.
#[derive(Clone, PartialEq)]
pub struct Student {
    /// Empty until one is given.
    pub name: String,
    /// Whether that student has handed in, so that this may be the next.
    pub is_in_doubt: bool,
}

impl Student {
    /// The one whose work is open.
    pub fn of(work: &Work) -> Student {
        Student {
            name: work.name().to_owned(),
            is_in_doubt: work.is_in_doubt(),
        }
    }

    /// Whether answers can be handed in under that name.
    pub fn is_known(&self) -> bool {
        !self.name.is_empty() && !self.is_in_doubt
    }
}

/// The name, with the button that changes student.
pub fn whose_work(student: &Student, dispatch: &Dispatch) -> Html {
    let (whose, action) = match &*student.name {
        "" => ("No name yet".to_owned(), "Give your name"),
        name => (format!("{name}’s work"), "Change student"),
    };
    html! {
        <div class="student" role="group" aria-label="Whose work is open">
            <span title={whose.clone()}>{whose}</span>
            {button(action, Look::Plain, sends(dispatch, Message::Dialog(Some(Dialog::Student))))}
        </div>
    }
}

#[derive(Properties, PartialEq)]
pub struct NameFormProps {
    pub student: Student,
    /// Why a name is wanted from someone who has given none.
    pub why: &'static str,
    /// The words on its button.
    pub action: &'static str,
    pub dispatch: Dispatch,
}

/// Asks who the student is.
#[component]
pub fn NameForm(
    NameFormProps {
        student,
        why,
        action,
        dispatch,
    }: &NameFormProps,
) -> Html {
    let (field, is_correction) = (use_node_ref(), use_node_ref());
    let inputs = (field.clone(), is_correction.clone());
    let submit = dispatch.reform(move |event: SubmitEvent| {
        event.prevent_default();
        let [field, is_correction] = [&inputs.0, &inputs.1].map(NodeRef::cast::<HtmlInputElement>);
        let name = field.map(|field| field.value()).unwrap_or_default();
        Message::Sheet(match is_correction.is_some_and(|tick| tick.checked()) {
            true => SheetAction::CorrectName(name),
            false => SheetAction::Name(name),
        })
    });
    let name = &student.name;
    html! {
        <form class="name-form" onsubmit={submit}>
            if name.is_empty() {
                {paragraph("", why)}
            } else if student.is_in_doubt {
                <p>{format!("{name} last worked in this browser, and went to hand in. Who are you?")}</p>
                <div class="row">
                    <button type="button" onclick={{
                        let name = name.clone();
                        dispatch.reform(move |_| Message::Sheet(SheetAction::Name(name.clone())))
                    }}>{format!("Continue as {name}")}</button>
                </div>
            } else {
                <p>{format!("Each student has answers of their own. Those of {name} stay here, under that name.")}</p>
            }
            <div class="row field">
                <label>{"Your name"}<input ref={field} autocomplete="name" maxlength="250" required=true pattern=".*\\S.*" /></label>
                <button class="primary">{*action}</button>
            </div>
            if student.is_known() {
                <label class="quiet">
                    <input type="checkbox" ref={is_correction} />
                    {"I am only correcting my name, so keep my answers. Problems that are made from the name will change."}
                </label>
            }
        </form>
    }
}
