//! The root component: it hands each part of the page its share of the state.

use super::browser;
use super::components::*;
use super::runtime::Runtime;
use crate::syntax::{Language, Span};
use crate::views::Mode;
use crate::workbench::message::Dialog;
use std::rc::Rc;
use yew::prelude::*;

/// Starts the page. A worker has no window, and waits for `worker::answer` to be called instead.
pub fn main() {
    if let Some(root) =
        web_sys::window().and_then(|window| window.document()?.get_element_by_id("app"))
    {
        browser::restore_theme();
        yew::Renderer::<App>::with_root(root).render();
    }
}

#[component]
fn App() -> Html {
    let redraw = use_force_update();
    let runtime = use_memo((), |()| {
        Runtime::start(Callback::from(move |()| redraw.force_update()))
    });
    let dispatch = &*use_memo((), |()| runtime.dispatcher());
    let pointed = use_state_eq(Rc::<[Span]>::default);
    let on_point = use_callback(pointed.setter(), |spans: Vec<Span>, pointed| {
        pointed.set(spans.into())
    });

    let revealed = use_state_eq(|| None);
    let on_reveal = use_callback(revealed.clone(), |span: Span, revealed| {
        revealed.set(Some((
            span,
            revealed.map_or(0, |(_, count): (Span, usize)| count + 1),
        )))
    });

    let page = runtime.page.borrow();
    let open = page.open();
    let state = &open.state;
    let library = &page.navigation.library;
    let results = &page.checker.results;
    let transient = &page.transient;
    let embed = page.navigation.embed;
    let is_busy = page.checker.queue.is_busy();
    let is_current = page.checker.is_current(open);
    let frame = results.drawing.as_ref().map(|drawing| &drawing.frame);
    let place = frame.and_then(|frame| frame.place).filter(|_| is_current);
    let language = *use_memo(open.text.clone(), |text| Language::of(text));
    let class = classes!(
        "page",
        embed.then_some("embed"),
        (state.mode == Mode::Present).then_some("presenting")
    );
    html! {
        <div {class} data-busy={is_busy.to_string()} data-secret={state.is_secret().then_some("")}
            data-pane={transient.pane.to_string()}>
            <Header open={open.clone()} {embed} shows_menu={transient.shows_menu} {dispatch} />
            <Alerts alert={transient.alert.clone()} trouble={library.trouble()} {dispatch} />
            <main>
                <section class="source" aria-label="Source and verdict">
                    <Teaching state={state.clone()} summary={results.valid_summary().cloned()} {dispatch}
                        score={results.score.clone()} is_welcome={page.navigation.is_welcome} />
                    <EditorPane text={open.text.clone()} opened={page.navigation.opened} {is_current} {dispatch}
                        title={page.navigation.title()} {language} is_persistent={transient.is_persistent}
                        is_stored={library.current().map(|entry| library.is_stored(&entry.id))}
                        annotations={page.annotations.clone()} pointed={(*pointed).clone()} {place} revealed={*revealed} />
                    if !state.is_secret() {
                        <ProtocolMenu parts={results.parts.clone()} {language} chosen={state.protocol.clone()} {on_reveal} {dispatch} />
                    }
                    if state.mode == Mode::Present && language.is_choreography() {
                        <Script text={open.text.clone()} {place} />
                    }
                    <Findings state={state.clone()} summary={results.valid_summary().cloned()} {is_current} {dispatch}
                        errors={results.errors.clone()} fix_all={results.fix_all.clone()} progress={results.progress}
                        parts={results.parts.clone()} larger_budget={page.checker.larger_budget()} />
                </section>
                <Divider />
                <Stage state={state.clone()} results={results.clone()} opened={page.navigation.opened} {embed} {is_busy}
                    shows_tables={transient.shows_tables} is_playing={transient.is_playing} {on_point} {dispatch} />
            </main>
            <Panes pane={transient.pane} {dispatch} />
            <Modal dialog={transient.dialog} {dispatch}>
                {for transient.dialog.map(|dialog| match dialog {
                    Dialog::Share(mode) => html! { <Share open={open.clone()} {mode} {dispatch} /> },
                    Dialog::Export(pick) => html! {
                        <Export {pick} view={state.view} preview={transient.preview.clone()} {dispatch}
                            is_stale={!results.errors.is_empty()} />
                    },
                    Dialog::Documents => html! {
                        <Documents shelf={Shelf::of(library)} is_persistent={transient.is_persistent} {dispatch} />
                    },
                    Dialog::Syntax => html! { <SyntaxSheet /> },
                })}
                <Toast text={transient.toast.clone()} />
            </Modal>
            if transient.dialog.is_none() {
                <Toast text={transient.toast.clone()} />
            }
        </div>
    }
}
