//! A scene as SVG. Colours are attributes, which every viewer reads and any style sheet overrides.

use super::number::number;
use crate::diagram::{Anchor, Emphasis, Face, Form, Ink, Item, Point, Scene, Shape, point};
use std::fmt::Write;

const FONTS: &str = "'Times New Roman', 'Liberation Serif', Tinos, Times, serif";
const ARROW_LENGTH: f32 = 8.5;

/// Where the SVG will be shown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    /// A standalone file on white.
    File,
    /// Inside the page, where items can be focused, selected and pointed at.
    Page,
}

fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            // XML has no such characters, not even as references.
            '\u{FFFE}' | '\u{FFFF}' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(if c.is_control() { ' ' } else { c }),
        }
    }
    escaped
}

/// The whole `svg` element.
pub fn write(scene: &Scene, title: &str, target: Target) -> String {
    let width = number(scene.size.x.ceil());
    let height = number(scene.size.y.ceil());
    let title = escape(title);
    let mut out = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="{FONTS}" stroke-linejoin="round" "#
    );
    _ = match target {
        Target::File => {
            writeln!(
                out,
                r##"role="img"><title>{title}</title><rect width="100%" height="100%" fill="#ffffff"/>"##
            )
        }
        Target::Page => write!(out, r#"role="group" aria-label="{title}">"#),
    };
    for item in scene.visible() {
        open_group(&mut out, item, target);
        item.shapes
            .iter()
            .for_each(|shape| draw(&mut out, shape, target));
        out.push_str("</g>\n");
    }
    out + "</svg>\n"
}

fn open_group(out: &mut String, item: &Item, target: Target) {
    let emphasis = match item.emphasis {
        Emphasis::Lit => " lit",
        Emphasis::Selected => " lit selected",
        Emphasis::Normal | Emphasis::Hidden => "",
    };
    _ = write!(out, r#"<g class="{}{emphasis}""#, item.classes.join(" "));
    if target == Target::Page {
        if !item.key.is_empty() {
            let key = escape(&item.key);
            let label = escape(&item.description);
            let pressed = item.emphasis == Emphasis::Selected;
            _ = write!(
                out,
                r#" data-key="{key}" tabindex="0" role="button" aria-label="{label}" aria-pressed="{pressed}""#
            );
        }
        let sources = item
            .sources
            .iter()
            .map(|span| format!("{}-{}", span.start, span.end))
            .collect::<Vec<_>>();
        for (name, values) in [
            ("source", &sources),
            ("locals", &item.locals),
            ("next", &item.next),
        ]
        .into_iter()
        .filter(|(_, values)| !values.is_empty())
        {
            _ = write!(out, r#" data-{name}="{}""#, escape(&values.join(" ")));
        }
    }
    out.push('>');
    if !item.tooltip.is_empty() {
        _ = write!(out, "<title>{}</title>", escape(&item.tooltip));
    }
}

fn pair(at: Point) -> String {
    format!("{},{}", number(at.x), number(at.y))
}

fn pairs(points: &[Point]) -> String {
    points
        .iter()
        .map(|&at| pair(at))
        .collect::<Vec<_>>()
        .join(" ")
}

fn draw(out: &mut String, Shape { form, ink }: &Shape, target: Target) {
    let paint = ink.paint();
    let stroked = |role: &str, fill: &str| {
        let dashes = if paint.dashed && role == "line" {
            r#" stroke-dasharray="5 3""#
        } else {
            ""
        };
        format!(
            r#"class="{role} ink-{}" fill="{fill}" stroke="{}" stroke-width="{}"{dashes}/>"#,
            paint.name,
            paint.stroke,
            number(paint.width)
        )
    };
    _ = match form {
        Form::Ellipse { centre, half } => {
            let [x, y, rx, ry] = [centre.x, centre.y, half.x, half.y].map(number);
            match rx == ry {
                true => write!(
                    out,
                    r#"<circle cx="{x}" cy="{y}" r="{rx}" {}"#,
                    stroked("area", paint.fill)
                ),
                false => {
                    write!(
                        out,
                        r#"<ellipse cx="{x}" cy="{y}" rx="{rx}" ry="{ry}" {}"#,
                        stroked("area", paint.fill)
                    )
                }
            }
        }
        Form::Box {
            centre,
            half,
            radius,
            filled,
        } => {
            let [x, y, width, height, radius] = [
                centre.x - half.x,
                centre.y - half.y,
                2.0 * half.x,
                2.0 * half.y,
                *radius,
            ]
            .map(number);
            let style = if *filled {
                stroked("area", paint.fill)
            } else {
                stroked("line", "none")
            };
            write!(
                out,
                r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" rx="{radius}" {style}"#
            )
        }
        Form::Diamond { centre, half } => {
            let corners = [
                point(0.0, -half.y),
                point(half.x, 0.0),
                point(0.0, half.y),
                point(-half.x, 0.0),
            ]
            .map(|corner| *centre + corner);
            write!(
                out,
                r#"<polygon points="{}" {}"#,
                pairs(&corners),
                stroked("area", paint.fill)
            )
        }
        Form::Curve { points, arrow } | Form::Polyline { points, arrow } => {
            let mut points = points.clone();
            let head = arrow.then(|| arrowhead(&mut points));
            let path = format!(
                "M{} {}{}",
                pair(points[0]),
                if matches!(form, Form::Curve { .. }) {
                    'C'
                } else {
                    'L'
                },
                pairs(&points[1..])
            );
            _ = write!(out, r#"<path d="{path}" {}"#, stroked("line", "none"));
            head.iter().try_for_each(|head| {
                write!(
                    out,
                    r#"<path d="M{}Z" class="tip ink-{}" fill="{}"/>"#,
                    pairs(head),
                    paint.name,
                    paint.stroke
                )
            })
        }
        Form::Text {
            at,
            text,
            size,
            anchor,
            face,
        } => {
            let anchor = match anchor {
                Anchor::Start => "start",
                Anchor::Middle => "middle",
                Anchor::End => "end",
            };
            let face = match face {
                Face::Italic => r#" font-style="italic""#,
                Face::Bold => r#" font-weight="bold""#,
                Face::Upright => "",
            };
            // A rim in the colour of the paper keeps a label readable where a line crosses it. Slide programs
            // ignore `paint-order` and would blot the label out, so files go without.
            let rim = if target == Target::Page && !matches!(ink, Ink::State | Ink::Current) {
                " rimmed"
            } else {
                ""
            };
            let [x, y, size] = [at.x, at.y + size * 0.32, *size].map(number);
            let style = format!(
                r#"font-size="{size}" text-anchor="{anchor}"{face} class="ink-{}{rim}" fill="{}""#,
                paint.name, paint.text
            );
            write!(
                out,
                r#"<text x="{x}" y="{y}" {style}>{}</text>"#,
                escape(text)
            )
        }
    };
}

/// The outline of the head, with the line pulled back so that it does not blunt the tip.
fn arrowhead(points: &mut [Point]) -> [Point; 4] {
    let last = points.len() - 1;
    let tip = points[last];
    let from = points
        .iter()
        .rev()
        .find(|&&earlier| (earlier - tip).length() > 3.0)
        .unwrap_or(&points[0]);
    let back = (*from - tip) * (ARROW_LENGTH / (*from - tip).length().max(0.1));
    let wing = point(-back.y, back.x) * 0.38;
    points[last] = tip + back * 0.4;
    [tip, tip + back + wing, tip + back * 0.72, tip + back - wing]
}
