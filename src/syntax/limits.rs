//! The limits on input, which hold for every notation.

/// The longest source accepted, in bytes.
pub const MAX_SOURCE: usize = 10 * 1024 * 1024;

/// Why a text past [`MAX_SOURCE`] is refused.
pub const TOO_LONG: &str = "the source is larger than the limit of 10 MB";

/// The deepest nesting of brackets accepted. It bounds every recursion on terms.
pub const MAX_DEPTH: usize = 256;

/// Why a text past [`MAX_DEPTH`] is refused.
pub const TOO_DEEP: &str = "brackets are nested deeper than the limit of 256";

/// After this many errors a reader gives up: the text is probably something else.
pub const MAX_ERRORS: usize = 20;
