//! A scene in outline and without its words, to be shown very small.

use crate::diagram::{Form, Ink, Point, Scene, Shape, point};
use std::fmt::Write;

/// The whole `svg` element. The style sheet colours its paths by their order.
pub fn write(scene: &Scene) -> String {
    let whole = |at: &Point| format!("{:.0},{:.0} ", at.x, at.y);
    // The lines, the plain areas, the current ones and the marked ones, as one path each.
    let mut paths = [const { String::new() }; 4];
    for Shape { form, ink } in scene.visible().flat_map(|item| &item.shapes) {
        let (low, high) = form.bounds();
        let corners = [low, point(high.x, low.y), high, point(low.x, high.y), low];
        let (path, points) = match (form, ink) {
            (Form::Text { .. }, _) | (_, Ink::Glow) => continue,
            (Form::Curve { points, .. }, _) => {
                (0, points.iter().step_by(3).map(whole).collect::<String>())
            }
            (Form::Polyline { points, .. }, _) => (0, points.iter().map(whole).collect()),
            (Form::Box { filled: false, .. }, _) => (0, corners.iter().map(whole).collect()),
            (_, Ink::Current) => (2, corners.iter().map(whole).collect()),
            (_, Ink::Error | Ink::Parallel | Ink::Branching) => {
                (3, corners.iter().map(whole).collect())
            }
            _ => (1, corners.iter().map(whole).collect()),
        };
        _ = write!(paths[path], "M{points}");
    }
    let paths = paths.map(|path| format!(r#"<path d="{path}"/>"#)).concat();
    format!(
        r#"<svg viewBox="0 0 {}" preserveAspectRatio="none">{paths}</svg>"#,
        whole(&scene.size)
    )
}
