//! The fences that give diagrams their first numbers.
//!
//! Links name a diagram by its number, so this scan, line by line, must keep finding just what it does. It also finds
//! fences that CommonMark does not, such as those inside MDX tags or after a fence that is never closed.

use crate::syntax::Span;

/// Each line of a text, without its line end.
pub fn lines(text: &str) -> impl Iterator<Item = Span> + Clone {
    lines_in(text, 0..text.len())
}

/// The same for a part of a text.
pub fn lines_in(text: &str, part: std::ops::Range<usize>) -> impl Iterator<Item = Span> + Clone {
    let mut start = part.start;
    text[part].split_inclusive(['\n', '\r']).map(move |line| {
        let own = start..start + line.trim_end_matches(['\n', '\r']).len();
        start += line.len();
        Span::new(own)
    })
}

/// A line that opens or closes a block of code.
#[derive(Clone, Copy)]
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

    fn is_as_strong_as(&self, open: &Fence) -> bool {
        self.mark == open.mark && self.length >= open.length
    }

    fn closes(&self, open: &Fence) -> bool {
        self.is_as_strong_as(open) && self.language.is_empty()
    }
}

/// Looks ahead for closing fences, and remembers enough not to read the text over and over.
struct Closers<'a> {
    text: &'a str,
    /// Where the last one starts.
    found: u32,
    missing: Vec<Fence<'a>>,
}

impl<'a> Closers<'a> {
    /// Whether a fence that is open at this line is closed among the `rest`.
    fn follow(
        &mut self,
        open: &Fence<'a>,
        line: Span,
        mut rest: impl Iterator<Item = Span>,
    ) -> bool {
        let is_missing = self.missing.iter().any(|own| open.is_as_strong_as(own));
        if line.start >= self.found && !is_missing {
            let fence = |line: &Span| Fence::of(&self.text[line.range()]);
            match rest.find(|line| fence(line).is_some_and(|fence| fence.closes(open))) {
                Some(closer) => self.found = closer.start,
                None => self.missing.push(*open),
            }
        }
        line.start < self.found
    }
}

/// A block of Mermaid.
pub struct Block {
    /// What opens it.
    pub fence: Span,
    /// Without the marks of the quotes round them.
    pub lines: Vec<Span>,
    /// Whether it stands in an earlier block whose closing fence is missing.
    pub is_swallowed: bool,
}

impl Block {
    /// One that no earlier fence has swallowed.
    pub fn new(fence: Span, lines: Vec<Span>) -> Block {
        Block {
            fence,
            lines,
            is_swallowed: false,
        }
    }

    /// From its opener to its last line.
    pub fn span(&self) -> Span {
        self.fence.to(*self.lines.last().unwrap_or(&self.fence))
    }
}

/// The Mermaid blocks of a text, but not those that another block quotes as an example.
pub fn numbered_blocks(text: &str) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    let mut open: Option<Fence> = None;
    let block = |fence, is_swallowed| Block {
        fence,
        lines: Vec::new(),
        is_swallowed,
    };
    let mut closers = Closers {
        text,
        found: 0,
        missing: Vec::new(),
    };
    let mut rest = lines(text);
    while let Some(span) = rest.next() {
        let line = &text[span.range()];
        match (&open, Fence::of(line)) {
            // Colons fence Mermaid in some wikis. Otherwise they fence prose, which may hold blocks of its own.
            (None, Some(fence)) if fence.mark != ':' || fence.is_mermaid() => {
                blocks.extend(fence.is_mermaid().then(|| block(span, false)));
                open = Some(fence);
            }
            (Some(opener), Some(fence)) if fence.closes(opener) => open = None,
            (Some(opener), Some(fence)) if fence.is_mermaid() => {
                // An example needs an outer fence that its own cannot close, and that something does.
                if !fence.is_as_strong_as(opener) && closers.follow(opener, span, rest.clone()) {
                    continue;
                }
                blocks.push(block(span, fence.quotes >= opener.quotes));
                open = Some(fence);
            }
            (Some(opener), _) if opener.is_mermaid() => {
                let own = (0..opener.quotes).fold(line, |line, _| {
                    line.trim_start().strip_prefix('>').unwrap_or(line)
                });
                if let Some(block) = blocks.last_mut() {
                    let end = span.range().end;
                    block.lines.push(Span::new(end - own.len()..end));
                }
            }
            _ => {}
        }
    }
    blocks
}
