//! Text widths without a browser. Diagrams are set in Times, like the paper, or a face with its metrics.

use std::borrow::Cow;

/// Widths of printable ASCII in Times Italic, in hundredths of the font size.
const ASCII: [u8; 95] = [
    25, 33, 42, 50, 50, 83, 78, 21, 33, 33, 50, 67, 25, 33, 25, 28, 50, 50, 50, 50, 50, 50, 50, 50,
    50, 50, 33, 33, 67, 67, 67, 50, 92, 61, 61, 67, 72, 61, 61, 72, 72, 33, 44, 67, 56, 83, 67, 72,
    61, 72, 61, 50, 56, 72, 61, 83, 61, 56, 56, 39, 28, 39, 42, 50, 33, 50, 50, 44, 50, 44, 28, 50,
    50, 28, 28, 44, 28, 72, 50, 50, 50, 50, 39, 39, 28, 50, 44, 67, 44, 44, 39, 40, 27, 40, 54,
];

/// The most characters drawn of one label.
const LONGEST: usize = 64;
const MOST_LINES: usize = 4;

/// The width of a text in italics of this size.
pub fn width(text: &str, size: f32) -> f32 {
    let hundredths = |c: char| match c {
        ' '..='~' => ASCII[c as usize - 32],
        '·' => 25,
        'τ' | '₀'..='₉' => 36,
        '\u{A0}'..'\u{2000}' if c.is_lowercase() => 56,
        '\u{A0}'..'\u{2000}' => 78,
        _ => 100,
    };
    text.chars().map(|c| f32::from(hundredths(c))).sum::<f32>() * size / 100.0
}

/// The width of what is drawn of a text.
pub fn measure(text: &str, size: f32) -> f32 {
    width(&shorten(text), size)
}

/// A label short enough to draw.
pub fn shorten(text: &str) -> Cow<'_, str> {
    let is_long = text.len() > LONGEST;
    match is_long.then(|| text.char_indices().nth(LONGEST)).flatten() {
        Some((end, _)) => format!("{}…", &text[..end]).into(),
        None => text.into(),
    }
}

/// A text in lines of about this many columns, broken between words.
pub fn wrapped(text: &str, columns: usize) -> Vec<String> {
    let options = textwrap::Options::new(columns).break_words(false);
    let mut lines = textwrap::wrap(text, options)
        .into_iter()
        .map(|line| shorten(&line).into_owned());
    let mut kept: Vec<String> = lines.by_ref().take(MOST_LINES).collect();
    if let Some(last) = kept.last_mut().filter(|_| lines.next().is_some()) {
        last.push('…');
    }
    kept
}

/// Like [`wrapped`], with longer lines as far as they fit in this width at this size.
pub fn wrapped_to(text: &str, least_columns: usize, room: f32, size: f32) -> Vec<String> {
    let fits = |lines: &Vec<String>| lines.iter().all(|line| width(line, size) <= room);
    let longer = (least_columns..=LONGEST)
        .rev()
        .step_by(4)
        .map(|columns| wrapped(text, columns));
    longer
        .into_iter()
        .find(fits)
        .unwrap_or_else(|| wrapped(text, least_columns))
}
