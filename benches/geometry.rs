//! Area and crossings of a drawing, counted in the same way for ours and for Graphviz's.

type Point = (f32, f32);

/// Graphviz sets 14 pt type, and our labels are 16 px.
const TO_OUR_TYPE: f32 = 16.0 / 14.0;
const POINTS_PER_INCH: f32 = 72.0;
/// How many straight pieces stand for one Bézier segment.
const PIECES: usize = 8;

/// The area and the curves in the output of `dot -Tplain`, at our type size.
pub fn of_plain(plain: &str) -> (f32, Vec<Vec<Point>>) {
    let length = |word: &str| word.parse::<f32>().unwrap() * POINTS_PER_INCH * TO_OUR_TYPE;
    let mut area = 0.0;
    let mut curves = Vec::new();
    for line in plain.lines() {
        match line.split(' ').collect::<Vec<_>>()[..] {
            ["graph", _, width, height] => area = length(width) * length(height),
            ["edge", _, _, count, ref rest @ ..] => {
                let points = rest.chunks(2).take(count.parse().unwrap());
                curves.push(
                    points
                        .map(|pair| (length(pair[0]), length(pair[1])))
                        .collect(),
                );
            }
            _ => {}
        }
    }
    (area, curves)
}

fn flattened(controls: &[Point]) -> Vec<Point> {
    let at = |segment: &[Point], t: f32| {
        let weights = [
            (1.0 - t).powi(3),
            3.0 * t * (1.0 - t).powi(2),
            3.0 * t * t * (1.0 - t),
            t.powi(3),
        ];
        segment
            .iter()
            .zip(weights)
            .fold((0.0, 0.0), |sum, (point, weight)| {
                (sum.0 + weight * point.0, sum.1 + weight * point.1)
            })
    };
    let pieces = controls.windows(4).step_by(3).flat_map(|segment| {
        (1..=PIECES).map(move |piece| at(segment, piece as f32 / PIECES as f32))
    });
    controls
        .first()
        .copied()
        .into_iter()
        .chain(pieces)
        .collect()
}

/// How many pairs of curves cross.
pub fn crossings(curves: &[Vec<Point>]) -> usize {
    let side = |a: Point, b: Point, c: Point| (b.0 - a.0) * (c.1 - a.1) - (b.1 - a.1) * (c.0 - a.0);
    let parts = |one: &[Point], other: &[Point]| {
        side(one[0], one[1], other[0]) * side(one[0], one[1], other[1]) < 0.0
    };
    let cross = |one: &[Point], other: &[Point]| {
        one.windows(2)
            .any(|a| other.windows(2).any(|b| parts(a, b) && parts(b, a)))
    };
    let lines: Vec<Vec<Point>> = curves.iter().map(|curve| flattened(curve)).collect();
    (0..lines.len())
        .map(|index| {
            lines[..index]
                .iter()
                .filter(|other| cross(&lines[index], other))
                .count()
        })
        .sum()
}
