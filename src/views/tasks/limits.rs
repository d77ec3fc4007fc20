//! How large an answer may be. One that is past a limit is not marked, and so cannot hold up the marks of a class.
//!
//! Searches have their budget. These limits bound the rest, some of which takes more than linear time.

use crate::analysis::Document;
use crate::syntax::{Errors, Language};
use serde::Serialize;

/// The longest answer, in bytes of JSON.
const MOST_BYTES: usize = 100 << 10;

/// Why an answer that [is too large](is_too_large) is not marked.
pub const TOO_LARGE: &str = "This answer is larger than the limit of 100 KB.";

/// The longest local type, in bytes. Its automaton can have the square of its length in transitions.
const LONGEST_LOCAL_TYPE: usize = 5 << 10;

/// Written out, a repair may have this many terms, and [`MOST_GROWTH`] more for each term of its task.
const MOST_TERMS: usize = 1000;
const MOST_GROWTH: usize = 10;

/// Each size that a repair is checked at has a budget of its own, so it may add only this many to those of its task.
const MOST_ADDED_SIZES: usize = 4;

/// Whether an answer is past the limit, as it is handed in.
pub fn is_too_large(answer: &impl Serialize) -> bool {
    serde_json::to_vec(answer).is_ok_and(|json| json.len() > MOST_BYTES)
}

/// Fails, with a sentence, if a reader gave up at one of its limits. Such a text is not known to be wrong.
pub(super) fn check_errors(errors: &Errors) -> Result<(), String> {
    match errors.all().iter().find(|error| error.is_past_a_limit()) {
        Some(error) => Err(format!("This answer cannot be read: {}.", error.message)),
        None => Ok(()),
    }
}

/// Fails, with a sentence, if a repair comes to too many terms. A short text can, by parts, families, loops or `if`.
pub(super) fn check_terms(original: &Document, edited: &Document) -> Result<(), String> {
    let most = MOST_TERMS + MOST_GROWTH * original.size();
    match edited.size() {
        size if size > most => Err(format!(
            "Written out, this answer has {size} terms, and the limit for this task is {most}."
        )),
        _ => Ok(()),
    }
}

/// Fails, with a sentence, if a repair would have to be checked at too many sizes.
pub(super) fn check_sizes(original: &Document, edited: &Document) -> Result<(), String> {
    let [set, sizes] = [original, edited].map(|own| 1 + own.further_sizes().len());
    match set + MOST_ADDED_SIZES {
        most if sizes > most => Err(format!(
            "The families of this answer have {sizes} sizes, and the limit for this task is {most}."
        )),
        _ => Ok(()),
    }
}

/// Fails, with a sentence, if the text of an automaton is past a limit.
pub(super) fn check_automaton(text: &str) -> Result<(), String> {
    match Language::of(text) {
        Language::LocalTypes if text.len() > LONGEST_LOCAL_TYPE => Err(
            "This answer is a local type, and larger than the limit of 5 KB for one.".to_owned(),
        ),
        Language::LocalTypes => {
            Document::parse(text).map_or_else(|errors| check_errors(&errors), |_| Ok(()))
        }
        // In any other notation, an automaton does not nest, and is no larger than its text.
        _ => Ok(()),
    }
}
