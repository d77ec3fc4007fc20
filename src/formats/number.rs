//! Numbers in drawings.

use std::fmt::Write;

/// A coordinate to one decimal, which is finer than a screen can show.
pub fn number(value: f32) -> String {
    // Printing a float takes several times as long, and a large diagram has tens of thousands.
    let tenths = (value * 10.0).round() as i32;
    let mut text = String::with_capacity(8);
    if tenths < 0 {
        text.push('-');
    }
    let size = tenths.unsigned_abs();
    _ = match size % 10 {
        0 => write!(text, "{}", size / 10),
        tenth => write!(text, "{}.{tenth}", size / 10),
    };
    text
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_number_has_no_needless_sign_or_decimal() {
        let written = [0.0, -0.04, -0.26, 12.0, 12.34, -1234.56].map(super::number);
        assert_eq!(written, ["0", "0", "-0.3", "12", "12.3", "-1234.6"]);
    }
}
