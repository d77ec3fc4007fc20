//! The lines between two `---` at the top of a text, which mark it as a worksheet.

use super::numbering::lines;
use crate::syntax::Span;

/// Its `key: value` lines.
pub struct FrontMatter<'a> {
    fields: Vec<(&'a str, &'a str)>,
    /// The line that closes it, if one does.
    pub closer: Option<Span>,
}

fn unquoted(value: &str) -> &str {
    let inside = |quote| value.strip_prefix(quote)?.strip_suffix(quote);
    inside('"').or(inside('\'')).unwrap_or(value)
}

impl<'a> FrontMatter<'a> {
    /// `None` unless the text opens with one that has `gia: worksheet`.
    pub fn of_worksheet(text: &'a str) -> Option<FrontMatter<'a>> {
        text.trim_start().starts_with("---").then_some(())?;
        let written = lines(text).map(|line| (line, text[line.range()].trim()));
        let mut matter = FrontMatter {
            fields: Vec::new(),
            closer: None,
        };
        for (span, line) in written.filter(|(_, line)| !line.is_empty()).skip(1) {
            if matches!(line, "---" | "...") {
                matter.closer = Some(span);
                break;
            }
            let field = line.split_once(':');
            matter
                .fields
                .extend(field.map(|(key, value)| (key.trim(), unquoted(value.trim()))));
        }
        (matter.get("gia") == Some("worksheet")).then_some(matter)
    }

    /// The value of a key.
    pub fn get(&self, key: &str) -> Option<&'a str> {
        self.fields
            .iter()
            .find(|field| field.0 == key)
            .map(|field| field.1)
    }
}
