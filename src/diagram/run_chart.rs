//! A run as a message sequence chart.

use super::lifelines::{LABEL, spaced};
use super::{Anchor, Emphasis, Face, Form, Ink, Item, Scene, point, text};
use crate::analysis::Document;
use crate::choreography::{Action, Participant};
use crate::execution::Run;

const ROW: f32 = 27.0;

/// The most events drawn. Of a longer run the end is shown.
const MOST_EVENTS: usize = 200;

/// `lifelines` are the participants to show; events of others are left out. `stuck` marks what is unread.
/// The events from `round` on are framed as going round for ever.
pub fn draw(
    run: &Run,
    document: &Document,
    lifelines: &[Participant],
    stuck: bool,
    round: Option<usize>,
) -> Scene {
    let network = run.network;
    let names = document.names();
    let column =
        |participant: Participant| lifelines.iter().position(|&other| other == participant);
    let columns = |index: usize| {
        let step = run.events[index].step;
        match network
            .action(step)
            .label()
            .map(|label| names.channel(label))
        {
            Some((sender, receiver)) => Some((column(sender)?, column(receiver)?)),
            None => network.machines[network.machine_of(step)]
                .group
                .first()
                .and_then(|&own| column(own))
                .map(|own| (own, own)),
        }
    };
    let mut shown: Vec<(usize, (usize, usize))> = (0..run.events.len())
        .filter_map(|index| Some((index, columns(index)?)))
        .collect();
    let skipped = shown
        .drain(..shown.len().saturating_sub(MOST_EVENTS))
        .count();

    // Each gap is wide enough for any message across it, so that the chart keeps its shape as it grows.
    let across = |label| {
        let (sender, receiver) = names.channel(label);
        let width = text::width(&text::shorten(names.message(label)), LABEL) + 24.0;
        Some((column(sender)?, column(receiver)?, width))
    };
    let heads: Vec<&str> = lifelines
        .iter()
        .map(|&participant| names.participant(participant))
        .collect();
    let xs = spaced(
        &heads,
        4.0,
        names.labels().iter().filter_map(across).collect(),
    );

    // A message that is received at once is drawn level.
    let mut ys = vec![None; run.events.len()];
    let mut y = if skipped > 0 { 44.0 } else { 22.0 };
    for (position, &(index, _)) in shown.iter().enumerate() {
        let at_once = position > 0 && run.events[index].sent_by == Some(shown[position - 1].0);
        y += if round == Some(index) {
            2.0 * ROW
        } else if at_once {
            0.0
        } else {
            ROW
        };
        ys[index] = Some(y);
    }
    let mut items = Vec::new();
    for (index, &participant) in lifelines.iter().enumerate() {
        let centre = point(xs[index], 0.0);
        let name = Form::text(
            centre,
            names.participant(participant),
            LABEL,
            Anchor::Middle,
            Face::Bold,
        );
        let head = Form::Box {
            centre,
            half: point(name.bounds().1.x - centre.x + 8.0, 14.0),
            radius: 6.0,
            filled: true,
        };
        let line = Form::line(centre, centre + point(0.0, y + ROW));
        items.push(
            Item::new("lifeline")
                .with(Ink::Muted, line)
                .with(Ink::State, head)
                .with(Ink::State, name),
        );
    }
    if let Some(top) = round.and_then(|first| ys.get(first..)?.iter().find_map(|&y| y)) {
        let low = point(-34.0, top - 1.6 * ROW);
        let high = point(xs.last().unwrap_or(&0.0) + 34.0, y + ROW / 2.0);
        let frame = Form::Box {
            centre: (low + high) * 0.5,
            half: (high - low) * 0.5,
            radius: 6.0,
            filled: false,
        };
        let label = Form::text(
            low + point(40.0, 11.0),
            "for ever",
            LABEL,
            Anchor::Start,
            Face::Bold,
        );
        items.push(
            Item::new("round")
                .with(Ink::Jump, frame)
                .with(Ink::Jump, label),
        );
    }
    if skipped > 0 {
        let note = Form::text(
            point(6.0, 34.0),
            &format!("{skipped} earlier steps"),
            LABEL,
            Anchor::Start,
            Face::Italic,
        );
        items.push(Item::new("note").with(Ink::Muted, note));
    }
    let mut received = vec![None; run.events.len()];
    run.events.iter().enumerate().for_each(|(index, event)| {
        event
            .sent_by
            .into_iter()
            .for_each(|send| received[send] = Some(index))
    });
    for &(index, (from, to)) in &shown {
        let step = run.events[index].step;
        let action = network.action(step);
        let start = point(xs[from], ys[index].unwrap_or(0.0));
        let (side, anchor) = if to < from {
            (-1.0, Anchor::End)
        } else {
            (1.0, Anchor::Start)
        };
        let caption = |text: &str, rise: f32| {
            Form::text(
                start + point(side * 8.0, -rise),
                text,
                LABEL,
                anchor,
                Face::Italic,
            )
        };
        let item = Item {
            sources: network
                .sources(step)
                .iter()
                .map(|&source| document.span(source))
                .collect(),
            ..Item::new("message")
        };
        let end = |y: f32| point(xs[to] - side, y);
        let mut item = match (action, received[index]) {
            (Action::Input(_), _) => continue,
            (Action::Tau, _) => Item {
                classes: vec!["private"],
                ..item
            }
            .with(Ink::Current, Form::circle(start, 3.5))
            .with(Ink::Plain, caption("τ", 1.0)),
            (Action::Output(label), None) => {
                let ink = if stuck { Ink::Error } else { Ink::Frame };
                let stop = point(xs[to] - side * 16.0, start.y);
                let item = Item {
                    classes: vec!["message", "in-transit"],
                    ..item
                }
                .with(ink, Form::line(start, stop));
                item.with(ink, Form::circle(stop, 4.0))
                    .with(ink, caption(names.message(label), 10.0))
            }
            (Action::Output(label) | Action::Internal(label), receive) => {
                let ink = if names.is_control(label) {
                    Ink::Control
                } else {
                    Ink::Plain
                };
                let arrival = receive.and_then(|receive| ys[receive]).unwrap_or(start.y);
                item.with(ink, Form::arrow(start, end(arrival)))
                    .with(ink, caption(names.message(label), 10.0))
            }
        };
        if [Some(index), received[index]].contains(&Some(run.events.len() - 1)) {
            item = item.emphasised(Emphasis::Lit);
        }
        items.push(item);
    }
    Scene::around(items)
}
