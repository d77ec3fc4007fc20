//! The prose of a worksheet as a tree that can hold nothing but text, a few plain elements and safe links.

use pulldown_cmark::Tag;

/// A piece of a page.
#[derive(Clone, Debug, PartialEq)]
pub enum Prose {
    Text(String),
    /// With the name of its HTML element.
    Element(&'static str, Vec<Prose>),
    /// A numbered list, with its first number.
    Numbered(u64, Vec<Prose>),
    Link(String, Vec<Prose>),
    /// By its number in the worksheet.
    Figure(usize),
}

/// Whether a link leads to the web or to another place in the workbench.
fn is_safe(address: &str) -> bool {
    let starts = |scheme: &str| {
        address
            .get(..scheme.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(scheme))
    };
    ["http://", "https://", "#"].into_iter().any(starts)
}

impl Prose {
    /// What a tag of Markdown makes of its contents. A picture is not loaded: it becomes a link.
    pub(super) fn of(tag: Tag, children: Vec<Prose>) -> Prose {
        let name = match tag {
            Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. } if is_safe(&dest_url) => {
                let address = dest_url.into_string();
                let children = if children.is_empty() {
                    vec![Prose::Text(address.clone())]
                } else {
                    children
                };
                return Prose::Link(address, children);
            }
            Tag::List(Some(first)) => return Prose::Numbered(first, children),
            Tag::Table(_) => {
                return Prose::Element("table", vec![Prose::Element("tbody", children)]);
            }
            Tag::TableHead => {
                let heading = |cell| match cell {
                    Prose::Element(_, children) => Prose::Element("th", children),
                    other => other,
                };
                return Prose::Element("tr", children.into_iter().map(heading).collect());
            }
            Tag::Paragraph => "p",
            Tag::Heading { .. } => "h3",
            Tag::BlockQuote(_) => "blockquote",
            Tag::CodeBlock(_) | Tag::HtmlBlock => "pre",
            Tag::List(None) => "ul",
            Tag::Item => "li",
            Tag::TableRow => "tr",
            Tag::TableCell => "td",
            Tag::Emphasis => "em",
            Tag::Strong => "strong",
            _ => "span",
        };
        Prose::Element(name, children)
    }

    /// Its words alone.
    pub fn text(&self) -> String {
        match self {
            Prose::Text(text) => text.clone(),
            Prose::Element(_, children)
            | Prose::Numbered(_, children)
            | Prose::Link(_, children) => children.iter().map(Prose::text).collect(),
            Prose::Figure(_) => String::new(),
        }
    }
}
