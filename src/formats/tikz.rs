//! A scene as a LaTeX document with one TikZ picture, which can be copied out whole into another.

use super::latex::escape;
use super::number::number;
use crate::diagram::{Anchor, Face, Form, Ink, Point, Scene, Shape, point};
use std::collections::BTreeSet;
use std::fmt::Write;

/// TeX cannot measure much more than 16,000 pt.
const LARGEST_PT: f32 = 14_000.0;

/// Computer Modern is wider than the Times that the layout measures.
const FONT_SCALE: f32 = 0.86;

/// The width of a line in LaTeX's `article`.
const LINE_PT: f32 = 345.0;

/// The whole document. With `fits_line`, the picture takes the width of the line that it is put on.
pub fn write(scene: &Scene, fits_line: bool) -> String {
    let scale = (LARGEST_PT / scene.size.x.max(scene.size.y)).min(0.66);
    let on_paper = if fits_line {
        (LINE_PT / scene.size.x).min(LARGEST_PT / scene.size.y)
    } else {
        scale
    };
    let [width, height] = [scene.size.x, scene.size.y].map(|side| number(side * on_paper + 4.0));
    let (open, close) = if fits_line {
        ("\\resizebox{\\dimexpr\\linewidth-2pt}{!}{%\n", "}")
    } else {
        ("", "")
    };
    let mut out = format!(
        "\\documentclass{{article}}\n\\usepackage[paperwidth={width}pt,paperheight={height}pt,margin=1pt]{{geometry}}\n\
         \\usepackage[T1]{{fontenc}}\n\\usepackage{{lmodern}}\n\\usepackage{{tikz}}\n\\usetikzlibrary{{arrows}}\n\\pagestyle{{empty}}\n\
         \\begin{{document}}\n\\noindent\n{open}\\begin{{tikzpicture}}[>=stealth', line join=round, every node/.style={{inner sep=0pt}}]\n"
    );
    let shapes = || scene.visible().flat_map(|item| &item.shapes);
    for paint in BTreeSet::from_iter(shapes().map(|shape| shape.ink))
        .into_iter()
        .map(Ink::paint)
    {
        for (part, colour) in [
            ("line", paint.stroke),
            ("fill", paint.fill),
            ("text", paint.text),
        ] {
            _ = writeln!(
                out,
                "\\definecolor{{gia-{}-{part}}}{{HTML}}{{{}}}",
                paint.name,
                colour[1..].to_uppercase()
            );
        }
        _ = writeln!(
            out,
            "\\tikzset{{gia {0}/.style={{draw=gia-{0}-line, line width={1}pt}}}}",
            paint.name,
            number(paint.width * scale)
        );
    }
    let at = |at: Point| format!("({}pt,{}pt)", number(at.x * scale), number(-at.y * scale));
    _ = writeln!(
        out,
        "\\useasboundingbox (0,0) rectangle {};",
        at(scene.size)
    );
    shapes().for_each(|shape| draw(&mut out, shape, scale, &at));
    out + "\\end{tikzpicture}" + close + "\n\\end{document}\n"
}

fn draw(out: &mut String, Shape { form, ink }: &Shape, scale: f32, at: &dyn Fn(Point) -> String) {
    let paint = ink.paint();
    let length = |value: f32| number(value * scale) + "pt";
    let outline = format!("gia {}", paint.name);
    let area = format!("gia {0}, fill=gia-{0}-fill", paint.name);
    let line = |arrow: bool| {
        format!(
            "{outline}{}{}",
            if paint.dashed { ", densely dashed" } else { "" },
            if arrow { ", ->" } else { "" }
        )
    };
    let joined = |points: &[Point]| {
        points
            .iter()
            .map(|&corner| at(corner))
            .collect::<Vec<_>>()
            .join(" -- ")
    };
    _ = match form {
        Form::Ellipse { centre, half } => {
            writeln!(
                out,
                "\\path[{area}] {} ellipse ({} and {});",
                at(*centre),
                length(half.x),
                length(half.y)
            )
        }
        Form::Box {
            centre,
            half,
            radius,
            filled,
        } => {
            let style = if *filled { area } else { outline };
            writeln!(
                out,
                "\\path[{style}, rounded corners={}] {} rectangle {};",
                length(*radius),
                at(*centre - *half),
                at(*centre + *half)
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
            writeln!(out, "\\path[{area}] {} -- cycle;", joined(&corners))
        }
        Form::Polyline { points, arrow } => {
            writeln!(out, "\\path[{}] {};", line(*arrow), joined(points))
        }
        Form::Curve { points, arrow } => {
            let segment = |three: &[Point]| {
                format!(
                    "\n  .. controls {} and {} .. {}",
                    at(three[0]),
                    at(three[1]),
                    at(three[2])
                )
            };
            writeln!(
                out,
                "\\path[{}] {}{};",
                line(*arrow),
                at(points[0]),
                points[1..].chunks(3).map(segment).collect::<String>()
            )
        }
        Form::Text {
            at: place,
            text,
            size,
            anchor,
            face,
        } => {
            let anchor = match anchor {
                Anchor::Start => "base west",
                Anchor::Middle => "base",
                Anchor::End => "base east",
            };
            let face = match face {
                Face::Italic => "\\itshape",
                Face::Upright => "\\sffamily",
                Face::Bold => "\\bfseries",
            };
            let base = at(*place + point(0.0, size * 0.32));
            let size = length((size * FONT_SCALE).max(1.0 / scale));
            let font = format!("\\fontsize{{{size}}}{{{size}}}\\selectfont{face}");
            writeln!(
                out,
                "\\node[anchor={anchor}, text=gia-{}-text, font={font}] at {base} {{{}}};",
                paint.name,
                escape(text)
            )
        }
    };
}
