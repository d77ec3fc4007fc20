//! The bundled examples.

/// A file of `static/examples`. Its first line is a comment with its title.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Example {
    pub file: &'static str,
    pub text: &'static str,
}

macro_rules! examples {
    ($($file:literal),* $(,)?) => { &[$(Example { file: $file, text: include_str!(concat!("../../static/examples/", $file)) }),*] };
}

/// By the sections of the menu.
pub const EXAMPLES: [(&str, &[Example]); 7] = [
    (
        "From the paper",
        examples![
            "figure-1.gc",
            "figure-2.gc",
            "figure-3.gia",
            "figure-4a.gia",
            "figure-4b.gia",
            "figure-4c.gia",
            "figure-5a.gc",
            "figure-5b.gc",
            "figure-6.gia",
            "figure-8.gc",
            "figure-9a.gc",
            "figure-9b.gc",
            "figure-10.gc",
            "unrelated.gc",
        ],
    ),
    (
        "Classical interface automata",
        examples!["classical.gia", "classical-accepted.gia"],
    ),
    (
        "Well-formed, yet stuck",
        examples![
            "race.gc",
            "race-repaired.gc",
            "fifo-deadlock.gc",
            "fifo-repaired.gc"
        ],
    ),
    (
        "Can it be implemented?",
        examples![
            "merging.gc",
            "wrong-order.gc",
            "left-waiting.gc",
            "told-later.gc"
        ],
    ),
    (
        "Recursion and machines",
        examples![
            "retry.gc",
            "retry-broken.gc",
            "load-balancer.gc",
            "starvation.gia"
        ],
    ),
    (
        "Protocols",
        examples![
            "two-buyers.gc",
            "two-buyers-broken.gc",
            "cash-machine.gc",
            "cash-machine-broken.gc",
            "sign-in.gc",
            "two-phase-commit.gc",
            "two-phase-commit-broken.gc",
            "streaming.gc",
        ],
    ),
    (
        "Scribble and Mermaid",
        examples!["auction.scr", "upload.mmd", "cancelled-order.mmd"],
    ),
];

/// All of them, in the order of the menu.
pub fn examples() -> impl Iterator<Item = Example> {
    EXAMPLES
        .iter()
        .flat_map(|(_, section)| section.iter().copied())
}

impl Example {
    /// What a first visit opens.
    pub const FIRST: Example = EXAMPLES[0].1[0];

    /// The example that links call this.
    pub fn named(name: &str) -> Option<Example> {
        examples().find(|example| example.name() == name)
    }

    /// What links call it: its file's name without the ending.
    pub fn name(self) -> &'static str {
        self.file
            .split_once('.')
            .map_or(self.file, |(name, _)| name)
    }

    /// What the menu calls it.
    pub fn title(self) -> &'static str {
        self.text
            .lines()
            .next()
            .unwrap_or_default()
            .trim_start_matches(['/', '%', ' '])
    }
}
