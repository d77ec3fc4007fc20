//! Pointing at the text lights the diagram, and the other way round. It reads only the attributes of the SVG.

use crate::syntax::Span;
use wasm_bindgen::JsCast;
use web_sys::Element;

const POINTED: &str = "pointed";

fn all(selector: &str) -> Vec<Element> {
    let Ok(found) = gloo::utils::document().query_selector_all(selector) else {
        return Vec::new();
    };
    (0..found.length())
        .filter_map(|index| found.get(index))
        .map(JsCast::unchecked_into)
        .collect()
}

fn spans(element: &Element) -> Vec<Span> {
    let span = |range: &str| {
        range.split_once('-').and_then(|(start, end)| {
            Some(Span {
                start: start.parse().ok()?,
                end: end.parse().ok()?,
            })
        })
    };
    element
        .get_attribute("data-source")
        .unwrap_or_default()
        .split(' ')
        .filter_map(span)
        .collect()
}

fn light<'a>(elements: impl Iterator<Item = &'a Element>) {
    all(".pointed")
        .iter()
        .for_each(|element| _ = element.class_list().remove_1(POINTED));
    elements.for_each(|element| _ = element.class_list().add_1(POINTED));
}

/// Lights what comes from the smallest term at this byte of the text.
pub fn from_text(offset: Option<usize>) {
    let sourced: Vec<(Element, Vec<Span>)> = all("[data-source]")
        .into_iter()
        .map(|element| (element.clone(), spans(&element)))
        .collect();
    let around = sourced.iter().flat_map(|(_, spans)| spans).filter(|span| {
        offset.is_some_and(|offset| (span.range().start..=span.range().end).contains(&offset))
    });
    let smallest = around.min_by_key(|span| span.end - span.start);
    light(
        sourced
            .iter()
            .filter(|(_, spans)| smallest.is_some_and(|span| spans.contains(span)))
            .map(|(element, _)| element),
    );
}

/// Lights the item of the diagram round `target` and its local states. Returns where in the text it comes from.
pub fn from_diagram(target: Option<Element>) -> Vec<Span> {
    let item = target.and_then(|target| target.closest("[data-source], [data-locals]").ok()?);
    let locals = item
        .as_ref()
        .and_then(|item| item.get_attribute("data-locals"))
        .unwrap_or_default();
    let is_part = |local: &&Element| {
        local
            .get_attribute("data-locals")
            .is_some_and(|own| locals.split(' ').any(|part| part == own))
    };
    light(all(".local").iter().filter(is_part).chain(&item));
    item.as_ref().map(spans).unwrap_or_default()
}
