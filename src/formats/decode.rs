//! The one place where the bytes of a file become text.

use crate::analysis::InputError;
use crate::syntax::{MAX_SOURCE, TOO_LONG};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::{UnicodeNormalization, is_nfc};

/// No file larger than this can decode to a source within the limit, so a reader may stop here.
pub const MAX_FILE: usize = 2 * MAX_SOURCE + 2;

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
    if let Some((_, kind)) = SIGNATURES.iter().find(|(signature, _)| bytes.starts_with(signature)) {
        return Err(binary(kind));
    }
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err(InputError::whole("this file is in UTF-32; save it as UTF-8"));
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if text.contains(|c: char| c < ' ' && !matches!(c, '\t'..='\r' | '\x1A' | '\x1B')) {
        return Err(binary("binary data"));
    }
    if damaged {
        return Err(InputError::whole(format!(
            "this file is marked as {} but is damaged or cut short",
            encoding.name()
        )));
    }
    let mut text =
        text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace(['\r', '\u{85}', '\u{2028}', '\u{2029}'], "\n");
    if !text.is_ascii() && !is_nfc(&text) {
        text = text.nfc().collect();
    }
    if text.len() > MAX_SOURCE { Err(InputError::whole(TOO_LONG)) } else { Ok(text) }
}

/// The syntax is ASCII, so UTF-16 without a mark shows as zeros in every other byte.
fn guess(bytes: &[u8]) -> &'static Encoding {
    let zeros = |offset: usize| bytes.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd, enough) = (zeros(0), zeros(1), bytes.len() / 8);
    if odd > enough.max(4 * even) {
        UTF_16LE
    } else if even > enough.max(4 * odd) {
        UTF_16BE
    } else if std::str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        WINDOWS_1252
    }
}
