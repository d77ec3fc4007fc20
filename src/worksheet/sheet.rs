//! Reads a worksheet into its pages and figures.

use super::{Figure, Prose, fence};
use crate::syntax::markdown::FrontMatter;
use crate::syntax::{Diagnostic, Span};
use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag};
use std::ops::Range;
use std::rc::Rc;

/// Prose that is nested deeper is kept as plain text, so that nothing recurses without bound.
const DEEPEST: usize = 24;

/// What a heading starts.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Page {
    pub title: String,
    pub prose: Vec<Prose>,
    /// By their numbers in the worksheet.
    pub figures: Range<usize>,
}

/// One place that a reader can be at: a figure on its page, or a page that has none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stop {
    pub page: usize,
    pub figure: Option<usize>,
}

/// A worksheet as it is written, right or wrong.
#[derive(Debug, Default, PartialEq)]
pub struct Worksheet {
    pub text: Rc<str>,
    pub title: String,
    /// Whether its generated tasks offer one problem after another, and nothing is handed in.
    pub is_practice: bool,
    /// There is at least one.
    pub pages: Vec<Page>,
    pub figures: Vec<Figure>,
    /// What is wrong with its front matter and its attributes.
    pub slips: Vec<Diagnostic>,
}

impl Worksheet {
    /// `None` if the text is no worksheet.
    pub fn read(text: &str) -> Option<Worksheet> {
        let matter = FrontMatter::of_worksheet(text)?;
        let mut sheet = Worksheet {
            text: text.into(),
            title: matter.get("title").unwrap_or_default().to_owned(),
            is_practice: matter.get("practice") == Some("true"),
            ..Worksheet::default()
        };
        if matter.closer.is_none() {
            sheet.slips.push(Diagnostic::new(
                Span::default(),
                "the front matter is not closed: end it with a line of `---`",
            ));
        }
        sheet.read_pages(text, matter.closer.map_or(0, |line| line.range().end));
        if sheet.pages.is_empty() {
            sheet.pages.push(Page::default());
        }
        if sheet.title.is_empty() {
            let first = sheet
                .pages
                .iter()
                .map(|page| &*page.title)
                .find(|title| !title.is_empty());
            sheet.title = first.unwrap_or("Worksheet").to_owned();
        }
        for page in sheet.pages.iter_mut().filter(|page| page.title.is_empty()) {
            page.title.clone_from(&sheet.title);
        }
        sheet.name_tasks();
        Some(sheet)
    }

    fn read_pages(&mut self, text: &str, start: usize) {
        let mut open: Vec<(Tag, Vec<Prose>)> = Vec::new();
        for (event, range) in
            Parser::new_ext(&text[start..], Options::ENABLE_TABLES).into_offset_iter()
        {
            let piece = match event {
                Event::Start(tag) => {
                    open.push((tag, Vec::new()));
                    continue;
                }
                Event::End(_) => match open.pop() {
                    Some((Tag::Heading { .. }, words)) if open.is_empty() => {
                        self.add_page(words.iter().map(Prose::text).collect());
                        continue;
                    }
                    Some((tag, children)) => {
                        let figure =
                            self.figure(&tag, &children, start + range.start..start + range.end);
                        let prose = figure.unwrap_or_else(|| Prose::of(tag, children));
                        if open.len() < DEEPEST {
                            prose
                        } else {
                            Prose::Text(prose.text())
                        }
                    }
                    None => continue,
                },
                Event::Text(words) | Event::Html(words) | Event::InlineHtml(words) => {
                    Prose::Text(words.into_string())
                }
                Event::Code(words) => {
                    Prose::Element("code", vec![Prose::Text(words.into_string())])
                }
                Event::HardBreak => Prose::Element("br", Vec::new()),
                Event::Rule => Prose::Element("hr", Vec::new()),
                _ => Prose::Text(" ".to_owned()),
            };
            match open.last_mut() {
                Some((_, siblings)) => siblings.push(piece),
                None => self.last_page().prose.push(piece),
            }
        }
    }

    fn add_page(&mut self, title: String) {
        let next = self.figures.len();
        self.pages.push(Page {
            title,
            prose: Vec::new(),
            figures: next..next,
        });
    }

    /// What comes before the first heading is a page too.
    fn last_page(&mut self) -> &mut Page {
        if self.pages.is_empty() {
            self.pages.push(Page::default());
        }
        let last = self.pages.len() - 1;
        &mut self.pages[last]
    }

    /// Takes in a block of code, if it is a figure.
    fn figure(&mut self, tag: &Tag, children: &[Prose], block: Range<usize>) -> Option<Prose> {
        let Tag::CodeBlock(CodeBlockKind::Fenced(info)) = tag else {
            return None;
        };
        let body: String = children.iter().map(Prose::text).collect();
        let (mut figure, slips) = fence::read(info, &body)?;
        let written = &self.text[block.clone()];
        let first_line = written.find('\n').unwrap_or(written.len());
        figure.fence = Span::new(block.start..block.start + first_line);
        let is_as_written = written
            .get(first_line + 1..)
            .is_some_and(|rest| figure.generate.is_none() && rest.starts_with(&figure.text));
        figure.offset = is_as_written.then_some(figure.fence.range().end + 1);
        self.slips.extend(
            slips
                .into_iter()
                .map(|slip| Diagnostic::new(figure.fence, slip)),
        );
        self.figures.push(figure);
        self.last_page().figures.end += 1;
        Some(Prose::Figure(self.figures.len() - 1))
    }

    /// A task with no `id` is `q` and its number among the tasks.
    fn name_tasks(&mut self) {
        let tasks = self
            .figures
            .iter_mut()
            .filter(|figure| figure.task().is_some());
        for (number, task) in (1_usize..).zip(tasks) {
            task.id.get_or_insert_with(|| format!("q{number}"));
        }
        let mut taken = rustc_hash::FxHashSet::default();
        for figure in self.figures.iter().filter(|figure| figure.id.is_some()) {
            let id = figure.id();
            let slip = match id {
                _ if !taken.insert(id) => format!("an earlier figure has the id `{id}` too"),
                "name" | "total" => {
                    format!("`{id}` is a column of the marks, so it cannot be an id")
                }
                _ => continue,
            };
            self.slips.push(Diagnostic::new(figure.fence, slip));
        }
    }

    /// The figures that set a task.
    pub fn tasks(&self) -> impl Iterator<Item = &Figure> + Clone {
        self.figures.iter().filter(|figure| figure.task().is_some())
    }

    /// Every place to be at, in order. There is at least one.
    pub fn stops(&self) -> Vec<Stop> {
        let of_page = |(page, own): (usize, &Page)| {
            let alone = own.figures.is_empty().then_some(None);
            own.figures
                .clone()
                .map(Some)
                .chain(alone)
                .map(move |figure| Stop { page, figure })
        };
        self.pages.iter().enumerate().flat_map(of_page).collect()
    }

    /// The stop that a link names: by the `id` of its figure, or by its number from 1.
    pub fn stop_named(&self, name: &str) -> Option<usize> {
        let stops = self.stops();
        let is_named = |stop: &Stop| {
            stop.figure
                .is_some_and(|figure| self.figures[figure].id.as_deref() == Some(name))
        };
        let numbered = || {
            name.parse::<usize>()
                .ok()?
                .checked_sub(1)
                .filter(|&stop| stop < stops.len())
        };
        stops.iter().position(is_named).or_else(numbered)
    }
}
