//! The root component: it hands each part of the page its share of the state.

use super::browser;
use super::components::*;
use super::runtime::Runtime;
use crate::syntax::{Language, Span};
use crate::views::Mode;
use crate::views::tasks::Task;
use crate::workbench::checking::Open;
use crate::workbench::message::{Dialog, Message};
use crate::workbench::page::Page;
use crate::worksheet::{Worksheet, write_fence};
use gloo::utils::document;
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
    let navigation = &page.navigation;
    let site = use_memo((), |()| document().title());
    use_effect_with(navigation.tab_title(), move |title| {
        document().set_title(&format!("{title} – {site}"))
    });
    let reading = navigation.reading.as_ref();
    let written = navigation.written.as_ref().filter(|_| reading.is_none());
    let wants_name = reading.is_some_and(|reading| reading.wants_name(&navigation.work));
    let presenting =
        state.mode == Mode::Present || reading.is_some_and(|reading| reading.is_presenting);
    let task = Task::of(state.mode);
    let handout = |sheet: &Rc<Worksheet>| {
        let seeds = reading.map_or_else(Vec::new, |reading| reading.seeds(&navigation.work));
        html! { <Handout sheet={sheet.clone()} stills={results.stills.clone()} {seeds} /> }
    };
    let student = Student::of(&navigation.work);
    let mut places: Vec<Span> = results
        .marked
        .iter()
        .flat_map(|marked| marked.lit.clone())
        .chain(place)
        .collect();
    places.sort();
    let second = match (written, page.compared()) {
        (Some(_), _) => "Preview",
        (None, Some(_)) => "Comparison",
        (None, None) => "Diagram",
    };
    let class = classes!(
        "page",
        embed.then_some("embed"),
        presenting.then_some("presenting"),
        reading.map(|_| "reading"),
        written.map(|_| "writing"),
        page.compared().map(|_| "comparing"),
        reading
            .filter(|reading| wants_name || reading.figure().is_none())
            .map(|_| "prose-only"),
        navigation.is_locked().then_some("locked"),
        transient.shows_menu.then_some("menu-open"),
    );
    html! {
        <div {class} data-busy={is_busy.to_string()} data-secret={state.is_secret().then_some("")}
            data-pane={transient.pane.to_string()} data-task={task.map(|task| task.to_string())}>
            <Header embedded={embed.then(|| navigation.share(state.mode))} is_worksheet={written.is_some()} {dispatch}
                can_present={reading.is_some() || !state.is_secret()} shows_menu={transient.shows_menu} />
            <Alerts alert={transient.alert.clone()} offers_log={page.offers_to_check_instead()} trouble={navigation.trouble()} {dispatch} />
            {for navigation.sheet().map(|sheet| html! { <SheetBar sheet={sheet.clone()} reading={reading.cloned()} student={student.clone()} {dispatch} /> })}
            <main>
                <section class="source" aria-label="Source and verdict">
                    if let Some(held) = page.log() {
                        <LogCard held={held.clone()} is_checking={page.checker.log.is_some()} has_left_the_session={page.has_left_the_session()} {dispatch} />
                    } else {
                        <Teaching open={open.clone()} summary={results.valid_summary().cloned()} {dispatch}
                            wants_name={wants_name.then(|| student.clone())} has_earlier={navigation.has_earlier_answer()} round={navigation.round()}
                            marked={results.marked.clone()} reading={reading.cloned()} is_welcome={navigation.is_welcome} />
                    }
                    <EditorPane text={open.text.clone()} opened={navigation.opened} begun={navigation.begun} {is_current} {dispatch}
                        title={navigation.title()} {language} is_untouched={navigation.is_untouched_example()} is_persistent={transient.is_persistent}
                        is_stored={library.current().map(|entry| library.is_stored(&entry.id))}
                        annotations={page.annotations.clone()} pointed={(*pointed).clone()} {place} revealed={*revealed}
                        pointed_out={transient.pointed_out} offers_comparison={page.earlier_text().is_some()} />
                    if task.is_none() && written.is_none() {
                        <ProtocolMenu parts={results.parts.clone()} {language} chosen={state.protocol.clone()} {on_reveal} {dispatch} />
                    }
                    if task.is_none_or(|task| task == Task::Repair) && written.is_none() {
                        <SizeStepper dials={results.dials.clone()} {dispatch} />
                    }
                    if task.map_or(presenting && language.is_choreography(), |task| task != Task::Repair) {
                        <Script text={open.text.clone()} {places} />
                    }
                    if let Some(sheet) = written {
                        <SheetVerdict sheet={sheet.clone()} errors={results.errors.clone()} {dispatch} />
                    } else if state.mode.only_view().is_none() || !results.errors.is_empty() {
                        <Findings state={state.clone()} summary={results.valid_summary().cloned()} {is_current} {dispatch}
                            errors={results.errors.clone()} fix_all={results.fix_all.clone()} progress={results.progress}
                            parts={results.parts.clone()} larger_budget={page.checker.larger_budget()} pointed_out={transient.pointed_out} />
                    }
                </section>
                <Divider />
                if let Some(sheet) = written {
                    {handout(sheet)}
                } else if let Some(compared) = page.compared() {
                    <Comparison compared={compared.clone()} report={results.comparison.clone()} last={results.last_outcome.clone()}
                        larger_budget={page.checker.larger_budget()} {dispatch} />
                } else {
                    <Stage state={state.clone()} results={results.clone()} opened={navigation.opened} {embed} {is_busy} {presenting}
                        shows_tables={transient.shows_tables} is_playing={transient.is_playing} {on_point} {dispatch} />
                }
            </main>
            {for reading.filter(|_| transient.is_printing).map(|reading| handout(&reading.sheet))}
            <Panes pane={transient.pane} {second} {dispatch} />
            <Modal dialog={transient.dialog} {dispatch}>
                {for transient.dialog.map(|dialog| contents(dialog, &page, dispatch))}
                <Toast text={transient.toast.clone()} />
            </Modal>
            if transient.dialog.is_none() {
                <Toast text={transient.toast.clone()} />
            }
        </div>
    }
}

/// What is in a dialog.
fn contents(dialog: Dialog, page: &Page, dispatch: &Callback<Message>) -> Html {
    let Page {
        navigation,
        transient,
        ..
    } = page;
    let Open { text, state } = page.open();
    let results = &page.checker.results;
    match dialog {
        Dialog::Share(mode) => html! {
            <Share fragment={navigation.share(mode)} is_worksheet={navigation.shared_sheet().is_some()} {mode} {dispatch}
                errors={page.shared_errors(mode)}
                fence={(navigation.written.is_none() && !text.is_empty()).then(|| write_fence(text, state))} />
        },
        Dialog::Export(pick) => html! {
            <Export {pick} view={state.view} preview={transient.preview.clone()} is_stale={!results.errors.is_empty()} {dispatch} />
        },
        Dialog::QrCode(mode) => html! { <RoomLink fragment={navigation.share(mode)} /> },
        Dialog::Examples => {
            html! { <OpenTabs tab={dialog} {dispatch}><Gallery {dispatch} /></OpenTabs> }
        }
        Dialog::Worksheets => {
            html! { <OpenTabs tab={dialog} {dispatch}><Worksheets {dispatch} /></OpenTabs> }
        }
        Dialog::Documents => html! {
            <OpenTabs tab={dialog} {dispatch}>
                <Documents shelf={Shelf::of(&navigation.library)} is_persistent={transient.is_persistent} {dispatch} />
            </OpenTabs>
        },
        Dialog::Compare => html! {
            <OpenTabs tab={dialog} {dispatch}>
                <CompareForm can_compare={page.can_compare()} earlier={page.earlier_text()} documents={page.other_documents()} {dispatch} />
            </OpenTabs>
        },
        Dialog::Syntax => html! { <SyntaxSheet /> },
        Dialog::Student => html! {
            <NameForm student={Student::of(&navigation.work)} action="Use this name" {dispatch}
                why="Your answers so far will be kept under this name." />
        },
        Dialog::HandIn => html! {
            if let Some(reading) = &navigation.reading {
                <HandIn sheet={reading.sheet.clone()} answers={reading.answers(&navigation.work)}
                    student={Student::of(&navigation.work)} {dispatch} />
            }
        },
        Dialog::Log => html! { <LogForm {dispatch} /> },
        Dialog::Marks => {
            html! { <MarkBook marks={results.marks.clone()} discarded={transient.discarded.len()} {dispatch} /> }
        }
    }
}
