//! What a sequence diagram has beside its messages: notes, activations, and the figures of actors.

use super::lifelines::LABEL;
use super::{Anchor, Face, Form, Ink, Item, Point, point, text};
use crate::syntax::chart::Note;
use std::cmp::Ordering;

const SIZE: f32 = LABEL - 1.0;
const LINE: f32 = 17.0;
const PADDING: f32 = 7.0;
/// The columns of a line of a note over one lifeline.
const COLUMNS: usize = 34;

/// A note whose top is at `top`, between or beside the lifelines at `xs`.
pub fn note(note: &Note, xs: &[f32], top: f32) -> Item {
    let (left, right) = (xs[note.over.0], xs[note.over.1]);
    let lines = text::wrapped_to(&note.text, COLUMNS, right - left, SIZE);
    let widest = lines
        .iter()
        .map(|line| text::width(line, SIZE) * 1.06)
        .fold(0.0, f32::max);
    let half = point(
        (widest / 2.0 + PADDING).max((right - left) / 2.0 + 16.0),
        lines.len() as f32 * LINE / 2.0 + 4.0,
    );
    let x = match note.side {
        Ordering::Less => left - half.x - 10.0,
        Ordering::Equal => (left + right) / 2.0,
        Ordering::Greater => right + half.x + 10.0,
    };
    let sheet = Form::Box {
        centre: point(x, top + half.y),
        half,
        radius: 2.0,
        filled: true,
    };
    let item = Item {
        sources: vec![note.span],
        ..Item::new("memo")
    }
    .with(Ink::Memo, sheet);
    lines.iter().enumerate().fold(item, |item, (index, line)| {
        let at = point(x, top + 4.0 + LINE * (index as f32 + 0.5));
        item.with(
            Ink::Memo,
            Form::text(at, line, SIZE, Anchor::Middle, Face::Upright),
        )
    })
}

/// The bar of an activation from `top` to `bottom`, inside `depth` others.
pub fn activation(x: f32, depth: usize, (top, bottom): (f32, f32)) -> Item {
    let half = point(4.0, ((bottom - top) / 2.0).max(4.0));
    let centre = point(x + 3.0 * depth.min(3) as f32, top + half.y);
    Item::new("activation").with(
        Ink::State,
        Form::Box {
            centre,
            half,
            radius: 0.0,
            filled: true,
        },
    )
}

/// A stick figure that stands on this point.
pub fn actor(feet: Point) -> Item {
    let line = |points: &[(f32, f32)]| Form::Polyline {
        points: points.iter().map(|&(x, y)| feet + point(x, y)).collect(),
        arrow: false,
    };
    Item::new("actor")
        .with(Ink::Plain, line(&[(-6.0, 0.0), (0.0, -8.0), (6.0, 0.0)]))
        .with(Ink::Plain, line(&[(0.0, -8.0), (0.0, -17.0)]))
        .with(Ink::Plain, line(&[(-7.0, -13.5), (7.0, -13.5)]))
        .with(Ink::State, Form::circle(feet + point(0.0, -21.0), 4.5))
}
