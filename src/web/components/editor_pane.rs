//! The editor, and the bar above it.

use super::widgets::{Dispatch, Look, button, sends};
use crate::syntax::Span;
use crate::web::editor::{Editor, Event};
use crate::web::pointing;
use crate::workbench::annotation::Annotations;
use crate::workbench::editing::to_byte;
use crate::workbench::message::{Dialog, Message};
use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;
use yew::prelude::*;

#[derive(Properties, PartialEq)]
pub struct SourceBarProps {
    pub title: String,
    /// `None` for a text that is not the user's own.
    pub is_stored: Option<bool>,
    pub dispatch: Dispatch,
}

/// The document's name, and whether it is saved.
#[component]
pub fn SourceBar(
    SourceBarProps {
        title,
        is_stored,
        dispatch,
    }: &SourceBarProps,
) -> Html {
    let status = is_stored.map_or(
        "",
        |is_stored| if is_stored { "Saved" } else { "Not saved" },
    );
    html! {
        <div class="source-bar">
            <h2>{title}</h2>
            <span class="quiet">{status}</span>
            {button("Format", Look::Plain, sends(dispatch, Message::Format))}
            {button("Syntax", Look::Plain, sends(dispatch, Message::Dialog(Some(Dialog::Syntax))))}
        </div>
    }
}

#[derive(Properties, PartialEq)]
pub struct EditorPaneProps {
    pub text: Rc<str>,
    /// When this changes the text is another document, with nothing to undo.
    pub opened: usize,
    /// Whether the spans in the diagram are those of this text.
    pub is_current: bool,
    pub annotations: Rc<Annotations>,
    pub pointed: Rc<[Span]>,
    pub dispatch: Dispatch,
}

/// CodeMirror, with what it was last known to hold.
#[derive(Default)]
struct Mirror {
    editor: OnceCell<Editor>,
    text: RefCell<Rc<str>>,
    opened: Cell<Option<usize>>,
    is_current: Cell<bool>,
}

impl Mirror {
    fn hear(&self, event: Event, dispatch: &Dispatch) {
        match event {
            Event::Changed => {
                let text: Rc<str> = self
                    .editor
                    .get()
                    .map(Editor::text)
                    .unwrap_or_default()
                    .into();
                self.text.replace(text.clone());
                dispatch.emit(Message::Edit(text));
            }
            Event::Pointed(offset) => {
                let offset = offset.filter(|_| self.is_current.get());
                pointing::from_text(offset.map(|offset| to_byte(&self.text.borrow(), offset)));
            }
            Event::Format => dispatch.emit(Message::Format),
        }
    }

    /// Shows a text that did not come from typing.
    fn show(&self, text: &Rc<str>, opened: usize) {
        let Some(editor) = self.editor.get() else {
            return;
        };
        let held = self.text.replace(text.clone());
        if self.opened.replace(Some(opened)) != Some(opened) {
            editor.open(text);
        } else if held != *text {
            editor.rewrite(text);
        }
    }
}

/// Keeps CodeMirror in step with its props.
#[component]
pub fn EditorPane(props: &EditorPaneProps) -> Html {
    let node = use_node_ref();
    let mirror = use_memo((), |()| Mirror::default());
    mirror.is_current.set(props.is_current);
    use_effect_with((node.clone(), props.dispatch.clone()), {
        let mirror = mirror.clone();
        move |(node, dispatch)| {
            let listener = mirror.clone();
            let dispatch = dispatch.clone();
            let events = Callback::from(move |event| listener.hear(event, &dispatch));
            node.cast().into_iter().for_each(|parent| {
                _ = mirror
                    .editor
                    .get_or_init(|| Editor::new(&parent, events.clone()))
            });
        }
    });
    use_effect_with((props.text.clone(), props.opened), {
        let mirror = mirror.clone();
        move |(text, opened)| mirror.show(text, *opened)
    });
    use_effect_with(props.annotations.clone(), {
        let mirror = mirror.clone();
        move |annotations| {
            mirror
                .editor
                .get()
                .into_iter()
                .for_each(|editor| editor.annotate(&mirror.text.borrow(), annotations))
        }
    });
    use_effect_with(props.pointed.clone(), move |spans| {
        let spans = if mirror.is_current.get() {
            &spans[..]
        } else {
            &[]
        };
        mirror
            .editor
            .get()
            .into_iter()
            .for_each(|editor| editor.point(&mirror.text.borrow(), spans));
    });
    html! { <div class="editor" ref={node} /> }
}
