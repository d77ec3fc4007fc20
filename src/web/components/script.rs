//! The text on a slide: numbered, with the lines under discussion marked. Of its comments, only those at the top stay.

use crate::syntax::{Lines, Span, markdown};
use std::rc::Rc;
use web_sys::HtmlElement;
use yew::prelude::*;

/// Of a longer text, only this many lines round the marked one are in the page.
const MOST_LINES: usize = 200;

#[derive(Properties, PartialEq, Clone)]
pub struct ScriptProps {
    pub text: Rc<str>,
    pub place: Option<Span>,
}

/// It scrolls to the first marked line.
#[component]
pub fn Script(props: &ScriptProps) -> Html {
    let ScriptProps { text, place } = props;
    let node = use_node_ref();
    use_effect_with((node.clone(), props.clone()), |(node, _)| {
        let script = node.cast::<HtmlElement>();
        let mark = script
            .as_ref()
            .and_then(|script| script.query_selector("mark").ok()?);
        if let Some((script, mark)) = script.zip(mark) {
            let top =
                mark.get_bounding_client_rect().top() - script.get_bounding_client_rect().top();
            script.set_scroll_top(script.scroll_top() + top as i32 - script.client_height() / 3);
        }
    });
    let is_comment = |line: &Span| {
        ["//", "%%"]
            .iter()
            .any(|mark| text[line.range()].trim_start().starts_with(mark))
    };
    let written = markdown::lines(text).filter(|line| !text[line.range()].trim().is_empty());
    let leading = written.clone().take_while(is_comment).count();
    let kept = written
        .enumerate()
        .filter(|(index, line)| *index < leading || !is_comment(line));
    let lines: Vec<Span> = kept.map(|(_, line)| line).collect();
    let numbers = Lines::new(text);
    let first = lines.partition_point(|line| place.is_some_and(|place| line.end < place.start));
    let line = |line: &Span| {
        let Span { start, end } = place.unwrap_or_default();
        let [start, end] = [start, end].map(|offset| offset.clamp(line.start, line.end) as usize);
        let part = |range: std::ops::Range<usize>| text.get(range).unwrap_or_default();
        html! {
            <div data-line={numbers.locate(line.start).0.to_string()} class={classes!(is_comment(line).then_some("quiet"))}>
                {part(line.range().start..start)}
                if start < end { <mark>{part(start..end)}</mark> }
                {part(end..line.range().end)}
            </div>
        }
    };
    html! {
        <div class="script" ref={node} tabindex="0" role="group" aria-label="The text">
            {for lines.iter().skip(first.saturating_sub(MOST_LINES / 2)).take(MOST_LINES).map(line)}
        </div>
    }
}
