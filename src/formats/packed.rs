//! JSON as part of a link: deflated, and then base64url.

use crate::syntax::MAX_SOURCE;
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::inflate::{self, TINFLStatus};

/// The most that a link may inflate to: the largest source, and room for the rest.
const MAX_INFLATED: usize = MAX_SOURCE + (2 << 20);

/// Why a payload cannot be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unpackable {
    Damaged,
    Oversized,
}

/// The payload of a link.
pub fn pack(mut json: String) -> String {
    loop {
        let payload =
            URL_SAFE_NO_PAD.encode(miniz_oxide::deflate::compress_to_vec(json.as_bytes(), 6));
        // Chat programs drop a last `_` or `-`. A space after the JSON changes only the ending.
        if !payload.ends_with(['_', '-']) {
            return payload;
        }
        json.push(' ');
    }
}

/// The JSON in a payload.
pub fn unpack(payload: &str) -> Result<String, Unpackable> {
    let bytes = URL_SAFE_NO_PAD
        .decode(payload)
        .map_err(|_| Unpackable::Damaged)?;
    // Other tools' "deflate" often has a zlib header, so that is read too.
    let json = inflate::decompress_to_vec_with_limit(&bytes, MAX_INFLATED).or_else(|raw| match raw
        .status
    {
        TINFLStatus::HasMoreOutput => Err(raw),
        _ => inflate::decompress_to_vec_zlib_with_limit(&bytes, MAX_INFLATED),
    });
    let json = json.map_err(|error| match error.status {
        TINFLStatus::HasMoreOutput => Unpackable::Oversized,
        _ => Unpackable::Damaged,
    })?;
    String::from_utf8(json).map_err(|_| Unpackable::Damaged)
}
