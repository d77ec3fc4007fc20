//! Normal forms, case and legacy encodings. The page asks the browser, which has these tables already:
//! its own copies would take it far past its download's budget.

/// An encoding that files come in. It displays as its name in the WHATWG Encoding Standard.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
pub enum Encoding {
    #[strum(to_string = "UTF-8")]
    Utf8,
    #[strum(to_string = "UTF-16LE")]
    Utf16Le,
    #[strum(to_string = "UTF-16BE")]
    Utf16Be,
    #[strum(to_string = "windows-1252")]
    Windows1252,
}

pub use platform::{decode, is_combining_mark, lowercase, nfc, nfd};

#[cfg(not(all(target_arch = "wasm32", feature = "web")))]
mod platform {
    use unicode_normalization::UnicodeNormalization;
    pub use unicode_normalization::char::is_combining_mark;

    /// Composed.
    pub fn nfc(text: &str) -> String {
        text.nfc().collect()
    }

    /// Decomposed.
    pub fn nfd(text: &str) -> String {
        text.nfd().collect()
    }

    /// In lower case.
    pub fn lowercase(text: &str) -> String {
        text.to_lowercase()
    }

    /// `None` if the bytes are not valid in that encoding.
    pub fn decode(bytes: &[u8], encoding: super::Encoding) -> Option<String> {
        let encoding = encoding_rs::Encoding::for_label(encoding.to_string().as_bytes())?;
        encoding
            .decode_without_bom_handling_and_without_replacement(bytes)
            .map(Into::into)
    }
}

#[cfg(all(target_arch = "wasm32", feature = "web"))]
mod platform {
    use js_sys::{JsString, RegExp};
    use web_sys::{TextDecoder, TextDecoderOptions};

    thread_local! {
        static MARK: RegExp = RegExp::new(r"\p{M}", "u");
    }

    /// Whether it is an accent or another mark that joins the character before it.
    pub fn is_combining_mark(c: char) -> bool {
        MARK.with(|mark| mark.test(c.encode_utf8(&mut [0; 4])))
    }

    /// Composed.
    pub fn nfc(text: &str) -> String {
        JsString::from(text).normalize("NFC").into()
    }

    /// Decomposed.
    pub fn nfd(text: &str) -> String {
        JsString::from(text).normalize("NFD").into()
    }

    /// In lower case.
    pub fn lowercase(text: &str) -> String {
        match text.is_ascii() {
            true => text.to_ascii_lowercase(),
            false => JsString::from(text).to_lower_case().into(),
        }
    }

    /// `None` if the bytes are not valid in that encoding.
    pub fn decode(bytes: &[u8], encoding: super::Encoding) -> Option<String> {
        let options = TextDecoderOptions::new();
        options.set_fatal(true);
        TextDecoder::new_with_label_and_options(&encoding.to_string(), &options)
            .ok()?
            .decode_with_u8_array(bytes)
            .ok()
    }
}
