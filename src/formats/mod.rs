//! Everything that is read from or written to the outside: files, links and exports.

pub mod decode;
pub mod dot;
pub mod fsa;
pub mod gia;
mod identifiers;
pub mod link;
pub mod promela;
pub mod saved;
pub mod svg;
pub mod tikz;

/// A coordinate to one decimal, which is finer than a screen can show.
fn number(value: f32) -> String {
    let tenths = (value * 10.0).round() as i64;
    let (sign, whole, tenth) = (if tenths < 0 { "-" } else { "" }, tenths.abs() / 10, tenths.abs() % 10);
    if tenth == 0 { format!("{sign}{whole}") } else { format!("{sign}{whole}.{tenth}") }
}
