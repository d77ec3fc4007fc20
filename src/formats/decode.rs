//! The one place where the bytes of a file become text.

use crate::analysis::InputError;
use crate::base::unicode::{self, Encoding};
use crate::syntax::lexer::LINE_ENDS;
use crate::syntax::{MAX_SOURCE, TOO_LONG};

/// No file larger than this can decode to a source within the limit, so a reader may stop here.
pub const MAX_FILE: usize = 2 * MAX_SOURCE + 2;

const MARKS: [(&[u8], Encoding); 3] = [
    (b"\xEF\xBB\xBF", Encoding::Utf8),
    (b"\xFF\xFE", Encoding::Utf16Le),
    (b"\xFE\xFF", Encoding::Utf16Be),
];

const SIGNATURES: [(&[u8], &str); 9] = [
    (b"%PDF", "a PDF document"),
    (b"\x89PNG", "a PNG image"),
    (b"\xFF\xD8\xFF", "a JPEG image"),
    (b"GIF89a", "a GIF image"),
    (b"PK\x03\x04", "a ZIP archive or an office document"),
    (b"\xD0\xCF\x11\xE0", "an office document"),
    (b"\x1F\x8B", "a gzip archive"),
    (b"\x7FELF", "a program"),
    (b"\0asm", "a WebAssembly module"),
];

/// Reads UTF-8, UTF-16 or Windows-1252, and gives text in NFC with `\n` line ends.
///
/// # Errors
///
/// If the file is not text, is damaged, or is larger than 10 MB.
pub fn decode(bytes: &[u8]) -> Result<String, InputError> {
    let binary = |kind: &str| {
        InputError::whole(format!(
            "this looks like {kind}, not a choreography; it is a binary file and only text can be read"
        ))
    };
    if bytes.len() > MAX_FILE {
        return Err(InputError::whole(TOO_LONG));
    }
    if let Some((_, kind)) = SIGNATURES
        .iter()
        .find(|(signature, _)| bytes.starts_with(signature))
    {
        return Err(binary(kind));
    }
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err(InputError::whole(
            "this file is in UTF-32; save it as UTF-8",
        ));
    }
    let marked = MARKS
        .iter()
        .find_map(|&(mark, encoding)| Some((bytes.strip_prefix(mark)?, encoding)));
    let (body, encoding) = marked.unwrap_or_else(|| (bytes, guess(bytes)));
    let mut text = unicode::decode(body, encoding).ok_or_else(|| match marked {
        Some(_) => InputError::whole(format!(
            "this file is marked as {encoding} but is damaged or cut short"
        )),
        None => binary("binary data"),
    })?;
    // Counting has no early exit, which lets the compiler test many bytes at once.
    if text
        .bytes()
        .filter(|byte| matches!(byte, 0..=0x08 | 0x0E..=0x19 | 0x1C..=0x1F))
        .count()
        > 0
    {
        return Err(binary("binary data"));
    }
    if text.contains('\r') {
        text = text
            .replace("\r\r\n", "\n")
            .replace("\r\n", "\n")
            .replace('\r', "\n");
    }
    if !text.is_ascii() {
        text = unicode::nfc(&text.replace(LINE_ENDS, "\n"));
    }
    if text.len() > MAX_SOURCE {
        Err(InputError::whole(TOO_LONG))
    } else {
        Ok(text)
    }
}

/// The syntax is ASCII, so UTF-16 without a mark shows as many pairs of a zero and a printable byte.
fn guess(bytes: &[u8]) -> Encoding {
    let ascii = |low: usize| {
        bytes
            .chunks_exact(2)
            .filter(|pair| pair[1 - low] == 0 && (b' '..=b'~').contains(&pair[low]))
            .count()
    };
    let little = ascii(0);
    let big = ascii(1);
    let enough = bytes.len() / 8;
    if little > enough.max(big) {
        Encoding::Utf16Le
    } else if big > enough {
        Encoding::Utf16Be
    } else if std::str::from_utf8(bytes).is_ok() {
        Encoding::Utf8
    } else {
        Encoding::Windows1252
    }
}
