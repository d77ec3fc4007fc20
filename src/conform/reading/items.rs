//! Cuts a JSON array into its objects as it streams past. Objects that are laid out over several lines are cut alike.

use crate::syntax::MAX_SOURCE;
use std::num::NonZeroU32;

/// Takes pieces of text, and gives whole objects.
#[derive(Default)]
pub struct Items {
    /// The object so far.
    pub text: String,
    /// The line on which it began.
    pub line: usize,
    count: u32,
    depth: usize,
    is_in_an_array: bool,
    is_in_a_string: bool,
    is_escaped: bool,
}

impl Items {
    /// Whether a log that starts with this line is to be cut so.
    pub fn start_with(line: &str) -> bool {
        let after_a_bracket = line.strip_prefix('[').map(str::trim_start);
        line == "{"
            || after_a_bracket.is_some_and(|rest| rest.is_empty() || rest.starts_with(['{', ']']))
    }

    /// Whether the log cannot end here.
    pub fn is_open(&self) -> bool {
        self.depth > 0 || self.is_in_an_array
    }

    /// Whether the last piece ended within an object.
    pub fn is_in_an_object(&self) -> bool {
        self.depth > 0
    }

    /// The number of the object in its array.
    pub fn number(&self) -> Option<NonZeroU32> {
        NonZeroU32::new(self.count).filter(|_| self.is_in_an_array)
    }

    /// Takes from the front of `piece`, which is on this line, and says whether `text` is now a whole object.
    pub fn feed(&mut self, piece: &mut &str, line: usize) -> Result<bool, &'static str> {
        let mut letters = piece.chars();
        let mut is_whole = false;
        while !is_whole && let Some(letter) = letters.next() {
            if self.depth > 0 {
                is_whole = self.add(letter);
                continue;
            }
            self.line = line;
            match letter {
                '{' => {
                    self.text.clear();
                    self.count = self.count.saturating_add(1);
                    self.add(letter);
                }
                '[' if !self.is_in_an_array => (self.is_in_an_array, self.count) = (true, 0),
                ']' if self.is_in_an_array => self.is_in_an_array = false,
                _ if letter == ',' || letter.is_whitespace() => {}
                _ => return Err("each message of a JSON array must be an object"),
            }
        }
        *piece = letters.as_str();
        match self.text.len() > MAX_SOURCE {
            true => Err("an object that starts here is longer than the limit of 10 MB"),
            false => Ok(is_whole),
        }
    }

    /// Says whether this letter ends the object.
    fn add(&mut self, letter: char) -> bool {
        self.text.push(letter);
        match letter {
            _ if self.is_escaped => self.is_escaped = false,
            '"' => self.is_in_a_string = !self.is_in_a_string,
            '\\' if self.is_in_a_string => self.is_escaped = true,
            '{' if !self.is_in_a_string => self.depth += 1,
            '}' if !self.is_in_a_string => self.depth -= 1,
            _ => {}
        }
        self.depth == 0
    }

    /// Notes a line end. One in a string is a quote that was never closed, and would take in the objects after it.
    pub fn end_line(&mut self) -> Result<(), &'static str> {
        self.text.push('\n');
        match self.is_in_a_string {
            true => Err("a quote in the object that starts here is never closed"),
            false => Ok(()),
        }
    }
}
