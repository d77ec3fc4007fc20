//! Where the lifelines of a chart stand.

use super::{Anchor, Face, Form, Point};

/// The size of the type of names and labels.
pub const LABEL: f32 = 16.0;

/// Half the width of the box round a name.
pub fn half_width(name: &str) -> f32 {
    let text = Form::text(Point::default(), name, LABEL, Anchor::Middle, Face::Bold);
    text.bounds().1.x.max(10.0) + 9.0
}

/// The x of each lifeline. Their heads are at least `margin` apart, and each of `labels`, which is two lifelines and
/// a width, fits between them. A label from a lifeline to itself goes to its right.
pub fn spaced(names: &[&str], margin: f32, mut labels: Vec<(usize, usize, f32)>) -> Vec<f32> {
    let between = |pair: &[&str]| half_width(pair[0]) + half_width(pair[1]) + margin;
    let mut gaps: Vec<f32> = names.windows(2).map(between).chain([0.0]).collect();
    labels.sort_by_key(|&(from, to, _)| from.abs_diff(to));
    for (from, to, width) in labels {
        let first = from.min(to);
        let spanned = &mut gaps[first..from.max(to).max(first + 1)];
        let lack = (width - spanned.iter().sum::<f32>()).max(0.0) / spanned.len() as f32;
        spanned.iter_mut().for_each(|gap| *gap += lack);
    }
    let after = |x: &mut f32, gap: &f32| Some(std::mem::replace(x, *x + gap));
    gaps.iter().scan(0.0, after).take(names.len()).collect()
}
