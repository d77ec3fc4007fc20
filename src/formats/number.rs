//! Numbers in drawings.

/// A coordinate to one decimal, which is finer than a screen can show.
pub fn number(value: f32) -> String {
    // Adding zero turns -0 into 0.
    ((value * 10.0).round() / 10.0 + 0.0).to_string()
}
