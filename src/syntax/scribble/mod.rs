//! Scribble's global protocols, in the dialects of scribble-java and nuScr.

mod expand;
mod module;
mod parser;

pub use expand::tree;
pub use module::Module;
pub use parser::{COMMENTS, KEYWORDS, is_scribble, parse};

/// The offset just past the `{` of one of the blocks of a `choice`.
pub fn block_start(text: &str, choice: super::Span, block: usize) -> Option<u32> {
    let source = &text[choice.range()];
    let mut depth = 0;
    let mut opens = super::scanner::scan(source, parser::COMMENTS).filter(|(_, span)| {
        let token = &source[span.range()];
        depth += i32::from(token == "{") - i32::from(token == "}");
        token == "{" && depth == 1
    });
    opens.nth(block).map(|(_, span)| choice.start + span.end)
}

/// Where the comments of a module are.
pub fn comments(text: &str) -> impl Iterator<Item = super::Span> {
    let all = super::scanner::scan(text, parser::COMMENTS);
    all.filter(|own| own.0 == super::scanner::Kind::Comment)
        .map(|own| own.1)
}
