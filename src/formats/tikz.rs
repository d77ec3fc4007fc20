//! A scene as a LaTeX document with one TikZ picture, which can be copied out whole into another.

use super::number::number;
use crate::diagram::{Anchor, Face, Form, Ink, Point, Scene, Shape, point};
use std::collections::BTreeSet;
use std::fmt::Write;

/// TeX cannot measure much more than 16,000 pt.
const LARGEST_PT: f32 = 14_000.0;

/// Computer Modern is wider than the Times that the layout measures.
const FONT_SCALE: f32 = 0.86;

/// The whole document.
pub fn write(scene: &Scene) -> String {
    let scale = (LARGEST_PT / scene.size.x.max(scene.size.y)).min(0.66);
    let [width, height] = [scene.size.x, scene.size.y].map(|side| number(side * scale + 4.0));
    let mut out = format!(
        "\\documentclass{{article}}\n\\usepackage[paperwidth={width}pt,paperheight={height}pt,margin=1pt]{{geometry}}\n\
         \\usepackage[T1]{{fontenc}}\n\\usepackage{{lmodern}}\n\\usepackage{{tikz}}\n\\usetikzlibrary{{arrows}}\n\\pagestyle{{empty}}\n\
         \\begin{{document}}\n\\noindent\n\\begin{{tikzpicture}}[>=stealth', line join=round, every node/.style={{inner sep=0pt}}]\n"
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
    out + "\\end{tikzpicture}\n\\end{document}\n"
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

/// Text in plain ASCII that pdfLaTeX sets as it is written. A letter that it has no glyph for shows its code.
fn escape(text: &str) -> String {
    let mut pieces: Vec<String> = Vec::new();
    for c in crate::base::unicode::nfd(text).chars() {
        let known = |table: &'static str| table.split(' ').find_map(|entry| entry.strip_prefix(c));
        let accent = known(
            "\u{300}` \u{301}' \u{302}^ \u{303}~ \u{304}= \u{306}u \u{307}. \u{308}\" \u{30A}r \u{30B}H \u{30C}v \u{323}d \u{327}c \u{328}k",
        );
        if let Some((accent, base)) = accent.zip(
            pieces
                .last_mut()
                .filter(|base| !base.starts_with(['$', '['])),
        ) {
            *base = format!("\\{accent}{{{base}}}");
            continue;
        }
        let word = known(
            "ßss æae ÆAE œoe ŒOE øo ØO łl ŁL ðdh ÐDH þth ÞTH đdj ĐDJ ıi \\textbackslash ~textasciitilde ^textasciicircum <textless >textgreater |textbar …dots",
        );
        let symbol = known(
            "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu ξxi πpi ρrho σsigma τtau υupsilon \
             φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi ΩOmega ⊗otimes ⊥bot ∗ast ·cdot",
        );
        pieces.push(match (c, word, symbol) {
            (_, Some(word), _) => format!("\\{word}{{}}"),
            (_, _, Some(symbol)) => format!("${{\\{symbol}}}$"),
            ('_' | '$' | '#' | '&' | '%' | '{' | '}', ..) => format!("\\{c}"),
            ('₀'..='₉', ..) => format!("$_{}$", c as u32 - '₀' as u32),
            (' '..='~', ..) => c.to_string(),
            _ => format!("[U+{:04X}]", c as u32),
        });
    }
    pieces.concat()
}
