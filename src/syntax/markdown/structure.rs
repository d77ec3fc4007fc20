//! What CommonMark makes of a document: its Mermaid fences, its other code, its comments and its headings.

use super::numbering::{Block, lines_in};
use crate::syntax::Span;
use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};
use std::ops::Range;

/// Container fences may hold one another this deep.
const DEEPEST: usize = 8;

/// The parts of a document, each list in order.
#[derive(Default)]
pub struct Structure {
    pub blocks: Vec<Block>,
    /// The contents of other fences, and code within a line.
    pub fenced: Vec<Span>,
    pub indented: Vec<Span>,
    pub comments: Vec<Span>,
    pub headings: Vec<(u32, String)>,
}

/// The one of some spans in order that holds an offset.
pub fn holding(spans: &[Span], offset: u32) -> Option<Span> {
    let before = &spans[..spans.partition_point(|span| span.start <= offset)];
    before.last().copied().filter(|span| offset < span.end)
}

/// Whether `mermaid` is the language or a class, as in `mermaid`, `{mermaid}` and `{#fig .mermaid}`.
fn is_mermaid(info: &str) -> bool {
    let mut words = info
        .split([' ', '\t', '{', '}', ','])
        .filter(|word| !word.is_empty())
        .enumerate();
    words.any(|(at, word)| {
        word.eq_ignore_ascii_case(".mermaid") || (at == 0 && word.eq_ignore_ascii_case("mermaid"))
    })
}

/// Whether it holds more Markdown, as MyST's `{note}` and Obsidian's `ad-note` do.
fn is_container(info: &str) -> bool {
    let directive = info
        .strip_prefix('{')
        .and_then(|rest| rest.split_once('}'))
        .map(|own| own.0);
    let is_code = |name: &str| {
        ["code", "eval", "raw", "literal", ".", "#", "="]
            .iter()
            .any(|start| name.starts_with(start))
    };
    info.starts_with("ad-") || directive.is_some_and(|name| !is_code(name))
}

/// Whether the indented block at this offset is the body of an MDX tag, or of an admonition or a tab in MkDocs.
fn is_indented_body(text: &str, offset: usize) -> bool {
    let mut earlier = text[..offset].lines().rev().take(500);
    let owner = earlier.find(|line| {
        !line.trim().is_empty() && !line.starts_with("    ") && !line.starts_with('\t')
    });
    owner.map(str::trim_start).is_some_and(|line| {
        let is_tag = line
            .strip_prefix('<')
            .is_some_and(|name| name.trim_start_matches('/').starts_with(char::is_uppercase));
        is_tag
            || ["!!!", "???", "===", ":::"]
                .iter()
                .any(|mark| line.starts_with(mark))
    })
}

impl Structure {
    /// Of a whole text.
    pub fn of(text: &str) -> Structure {
        let mut structure = Structure::default();
        structure.read(text, 0..text.len(), 0);
        structure
    }

    fn read(&mut self, text: &str, part: Range<usize>, depth: usize) {
        let placed = |range: Range<usize>| part.start + range.start..part.start + range.end;
        let mut events = Parser::new_ext(&text[part.clone()], Options::empty()).into_offset_iter();
        while let Some((event, range)) = events.next() {
            let range = placed(range);
            match event {
                Event::Start(Tag::CodeBlock(kind)) => {
                    let inside = events
                        .by_ref()
                        .take_while(|(event, _)| *event != Event::End(TagEnd::CodeBlock));
                    let pieces: Vec<Range<usize>> = inside.map(|(_, own)| placed(own)).collect();
                    self.code(text, &kind, range, &pieces, depth);
                }
                Event::Start(Tag::Heading { .. }) => {
                    let inside = events
                        .by_ref()
                        .take_while(|(event, _)| !matches!(event, Event::End(TagEnd::Heading(_))));
                    let words = inside.filter_map(|(event, _)| match event {
                        Event::Text(words) | Event::Code(words) => Some(words.into_string()),
                        _ => None,
                    });
                    self.headings.push((range.start as u32, words.collect()));
                }
                Event::Code(_) => self.fenced.push(Span::new(range)),
                Event::Html(_) | Event::InlineHtml(_) => self.comment(text, range, "<!--", "-->"),
                Event::Start(Tag::Paragraph) if text[range.clone()].starts_with("{/*") => {
                    self.comment(text, range, "{/*", "*/}")
                }
                _ => {}
            }
        }
    }

    fn code(
        &mut self,
        text: &str,
        kind: &CodeBlockKind,
        whole: Range<usize>,
        pieces: &[Range<usize>],
        depth: usize,
    ) {
        let Some(body) = pieces
            .first()
            .zip(pieces.last())
            .map(|(first, last)| first.start..last.end)
        else {
            return;
        };
        match kind {
            CodeBlockKind::Fenced(info) if is_mermaid(info) => {
                let lines = pieces
                    .iter()
                    .flat_map(|piece| lines_in(text, piece.clone()))
                    .collect();
                self.blocks
                    .push(Block::new(Span::new(whole.start..body.start), lines));
            }
            CodeBlockKind::Fenced(info) if is_container(info) && depth < DEEPEST => {
                self.read(text, body, depth + 1)
            }
            CodeBlockKind::Fenced(_) => self.fenced.push(Span::new(body)),
            CodeBlockKind::Indented if is_indented_body(text, body.start) => {}
            CodeBlockKind::Indented => self.indented.push(Span::new(body)),
        }
    }

    /// Notes each comment that opens in a range. One that is never closed hides nothing, so that a slip is not silent.
    fn comment(&mut self, text: &str, range: Range<usize>, opener: &str, closer: &str) {
        for (at, _) in text[range.clone()].match_indices(opener) {
            let start = range.start + at;
            if holding(&self.comments, start as u32).is_none() {
                let length = text[start + 2..]
                    .find(closer)
                    .map(|length| length + 2 + closer.len());
                self.comments
                    .extend(length.map(|length| Span::new(start..start + length)));
            }
        }
    }
}
