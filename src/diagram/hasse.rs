//! A pomset as a Hasse diagram between the paper's square brackets, with a column for each participant.

use super::{Anchor, Arc, Face, Form, Graph, Ink, Item, Node, Scene, curve, point, text};
use crate::analysis::{Document, Notation};
use crate::choreography::Participant;
use crate::choreography::pomset::Pomset;
use std::collections::BTreeSet;

const LABEL: f32 = 17.0;
const ROW: f32 = 46.0;

/// The events and the order between them, as a plain graph.
pub fn graph(pomset: &Pomset, notation: &Notation) -> Graph {
    let nodes = pomset
        .events
        .iter()
        .map(|event| Node::named(notation.action(event.action)))
        .collect();
    let before = pomset.events.iter().enumerate().flat_map(|(to, event)| {
        event.after.iter().map(move |&from| Arc {
            from,
            to,
            ..Arc::default()
        })
    });
    Graph {
        title: "Pomset".to_owned(),
        nodes,
        arcs: before.collect(),
        ..Graph::default()
    }
}

/// Events of one participant that follow one another. Concurrent events need lanes side by side.
struct Lane {
    subject: Participant,
    last: usize,
    width: f32,
    x: f32,
}

/// The pomset, with time running down.
pub fn draw(pomset: &Pomset, document: &Document, notation: &Notation) -> Scene {
    let events = &pomset.events;
    let labels: Vec<String> = events
        .iter()
        .map(|event| text::shorten(&notation.action(event.action)))
        .collect();
    let mut lanes = Vec::<Lane>::new();
    let mut lane_of = Vec::new();
    let mut rows = Vec::<usize>::new();
    for (index, event) in events.iter().enumerate() {
        rows.push(
            event
                .after
                .iter()
                .map(|&earlier| rows[earlier] + 1)
                .max()
                .unwrap_or(0),
        );
        let lane = lanes
            .iter()
            .position(|lane| lane.subject == event.subject && event.below[lane.last])
            .unwrap_or_else(|| {
                let width = text::width(notation.names.participant(event.subject), LABEL * 1.12);
                lanes.push(Lane {
                    subject: event.subject,
                    last: index,
                    width,
                    x: 0.0,
                });
                lanes.len() - 1
            });
        lanes[lane].last = index;
        lanes[lane].width = lanes[lane].width.max(text::width(&labels[index], LABEL));
        lane_of.push(lane);
    }

    let bottom = rows
        .iter()
        .max()
        .map_or(0.0, |&last| (last + usize::from(pomset.cut)) as f32 * ROW)
        + 22.0;
    let subjects = BTreeSet::from_iter(lanes.iter().map(|lane| lane.subject));
    let mut items = Vec::new();
    let mut x = 0.0;
    for (index, &subject) in subjects.iter().enumerate() {
        let left = x;
        for lane in lanes.iter_mut().filter(|lane| lane.subject == subject) {
            lane.x = x + lane.width / 2.0 + 22.0;
            x += lane.width + 44.0;
        }
        let name = Form::text(
            point((left + x) / 2.0, -42.0),
            notation.names.participant(subject),
            LABEL,
            Anchor::Middle,
            Face::Bold,
        );
        items.push(Item::new("participant").with(Ink::Plain, name));
        items.extend((index > 0).then(|| {
            Item::new("divider").with(
                Ink::Muted,
                Form::line(point(left, -52.0), point(left, bottom)),
            )
        }));
    }
    let note = |at, text| {
        Item::new("note").with(
            Ink::Plain,
            Form::text(at, text, LABEL, Anchor::Middle, Face::Italic),
        )
    };
    if events.is_empty() {
        x = 60.0;
        items.push(note(point(30.0, 0.0), "ε"));
    }
    items.extend(pomset.cut.then(|| note(point(x / 2.0, bottom - 22.0), "…")));
    for (row, (term, &jump)) in document
        .term()
        .iter()
        .flat_map(|term| pomset.jumps.iter().map(move |jump| (term, jump)))
        .enumerate()
    {
        let at = point(x / 2.0, bottom + 22.0 * (row + 1) as f32);
        let mark = Form::text(
            at,
            &format!("continue {}", term.rec_name(jump)),
            LABEL,
            Anchor::Middle,
            Face::Italic,
        );
        items.push(
            Item {
                sources: vec![term.span(jump)],
                ..Item::new("jump")
            }
            .with(Ink::Jump, mark),
        );
    }
    for (edge, inwards) in [(0.0, 10.0), (x, -10.0)] {
        let points = vec![
            point(edge + inwards, -22.0),
            point(edge, -22.0),
            point(edge, bottom),
            point(edge + inwards, bottom),
        ];
        items.push(Item::new("bracket").with(
            Ink::Plain,
            Form::Polyline {
                points,
                arrow: false,
            },
        ));
    }

    let centre = |event: usize| point(lanes[lane_of[event]].x, rows[event] as f32 * ROW);
    let outline = |event: usize| Form::Box {
        centre: centre(event),
        half: point(text::width(&labels[event], LABEL) / 2.0 + 4.0, 11.0),
        radius: 6.0,
        filled: true,
    };
    let ink = |event: usize| {
        if notation.is_control(events[event].action) {
            Ink::Control
        } else {
            Ink::Plain
        }
    };
    for (to, from) in events
        .iter()
        .enumerate()
        .flat_map(|(to, event)| event.after.iter().map(move |&from| (to, from)))
    {
        let mut points =
            curve::through(&[centre(from), (centre(from) + centre(to)) * 0.5, centre(to)]);
        curve::trim(&mut points, [Some(outline(from)), Some(outline(to))]);
        let is_message = events[from].subject != events[to].subject;
        items.push(Item::new("order").with(
            if is_message { ink(to) } else { Ink::Frame },
            Form::Curve {
                points,
                arrow: true,
            },
        ));
    }
    for (index, event) in events.iter().enumerate() {
        let label = Form::text(
            centre(index),
            &labels[index],
            LABEL,
            Anchor::Middle,
            Face::Italic,
        );
        items.push(
            Item {
                sources: vec![document.span(event.source)],
                ..Item::new("event")
            }
            .with(ink(index), label),
        );
    }
    Scene::around(items)
}
