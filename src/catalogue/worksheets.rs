//! The bundled worksheets.

/// A file of `static/worksheets`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shipped {
    /// What links call it: its file's name without the ending.
    pub name: &'static str,
    pub text: &'static str,
}

macro_rules! shipped {
    ($name:literal) => {
        Shipped {
            name: $name,
            text: include_str!(concat!("../../static/worksheets/", $name, ".md")),
        }
    };
}

/// The paper in its order. `#lesson=` names the `id` of one of its figures.
pub const LESSONS: Shipped = shipped!("lessons");

/// What a new worksheet starts as.
pub const TEMPLATE: Shipped = shipped!("template");

/// In the order of the menu.
pub const WORKSHEETS: [Shipped; 9] = [
    LESSONS,
    shipped!("practice"),
    shipped!("class"),
    shipped!("week-1"),
    shipped!("homework-1"),
    shipped!("week-2"),
    shipped!("homework-2"),
    shipped!("week-3"),
    shipped!("homework-3"),
];

impl Shipped {
    /// The one that links call this.
    pub fn named(name: &str) -> Option<Shipped> {
        WORKSHEETS.into_iter().find(|own| own.name == name)
    }

    /// The one that has this very text.
    pub fn with_text(text: &str) -> Option<Shipped> {
        WORKSHEETS.into_iter().find(|own| own.text == text)
    }
}
