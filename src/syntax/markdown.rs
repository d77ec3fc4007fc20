//! The fenced Mermaid blocks of a Markdown text.

use super::Span;

/// Each line of a text, without its line end.
pub fn lines(text: &str) -> impl Iterator<Item = Span> {
    let mut start = 0;
    text.split_inclusive(['\n', '\r']).map(move |line| {
        let own = start..start + line.trim_end_matches(['\n', '\r']).len();
        start += line.len();
        Span::new(own)
    })
}

/// A line that opens or closes a block of code.
pub struct Fence<'a> {
    mark: char,
    length: usize,
    /// The first word after it.
    language: &'a str,
    /// How many block quotes it stands in.
    quotes: usize,
}

impl Fence<'_> {
    /// The fence that a line is, in a quote or a list item too.
    pub fn of(line: &str) -> Option<Fence<'_>> {
        let bare = line
            .trim_start_matches(|c: char| c.is_ascii_digit() || " \t>-*+.)\u{FEFF}".contains(c));
        let mark = bare.chars().next().filter(|c| "`~:".contains(*c))?;
        let after = bare.trim_start_matches(mark);
        let mut words = after.split(|c: char| !c.is_alphanumeric() && c != '-');
        let fence = Fence {
            mark,
            length: bare.len() - after.len(),
            language: words.find(|word| !word.is_empty()).unwrap_or_default(),
            quotes: line[..line.len() - bare.len()].matches('>').count(),
        };
        (fence.length >= 3 && !after.contains('`')).then_some(fence)
    }

    /// Whether it opens a Mermaid block.
    pub fn is_mermaid(&self) -> bool {
        self.language.eq_ignore_ascii_case("mermaid")
    }

    fn closes(&self, open: &Fence) -> bool {
        self.mark == open.mark && self.length >= open.length && self.language.is_empty()
    }
}

/// The lines of each Mermaid block, without the marks of the quotes round it.
pub fn mermaid_blocks(text: &str) -> Vec<Vec<Span>> {
    let mut blocks: Vec<Vec<Span>> = Vec::new();
    let mut open: Option<Fence> = None;
    for span in lines(text) {
        let line = &text[span.range()];
        match (&open, Fence::of(line)) {
            // Colons fence Mermaid in some wikis. Otherwise they fence prose, which may hold blocks of its own.
            (None, Some(fence)) if fence.mark != ':' || fence.is_mermaid() => {
                blocks.extend(fence.is_mermaid().then(Vec::new));
                open = Some(fence);
            }
            (Some(opener), Some(fence)) if fence.closes(opener) => open = None,
            (Some(opener), _) if opener.is_mermaid() => {
                let own = (0..opener.quotes).fold(line, |line, _| {
                    line.trim_start().strip_prefix('>').unwrap_or(line)
                });
                if let Some(block) = blocks.last_mut() {
                    block.push(Span::new(span.range().end - own.len()..span.range().end));
                }
            }
            _ => {}
        }
    }
    blocks
}
