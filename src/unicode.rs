//! Normal forms and legacy encodings. The page asks the browser, which has these tables already:
//! its own copies would be a quarter of its download.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
    Windows1252,
}

impl Encoding {
    /// Its name in the WHATWG Encoding Standard, which both implementations follow.
    pub fn label(self) -> &'static str {
        ["UTF-8", "UTF-16LE", "UTF-16BE", "windows-1252"][self as usize]
    }
}

pub use platform::{decode, nfc, nfd};

#[cfg(not(all(target_arch = "wasm32", feature = "web")))]
mod platform {
    use unicode_normalization::UnicodeNormalization;

    pub fn nfc(text: &str) -> String {
        text.nfc().collect()
    }

    pub fn nfd(text: &str) -> String {
        text.nfd().collect()
    }

    /// `None` if the bytes are not valid in that encoding.
    pub fn decode(bytes: &[u8], encoding: super::Encoding) -> Option<String> {
        let encoding = encoding_rs::Encoding::for_label(encoding.label().as_bytes())?;
        encoding.decode_without_bom_handling_and_without_replacement(bytes).map(Into::into)
    }
}

#[cfg(all(target_arch = "wasm32", feature = "web"))]
mod platform {
    use js_sys::JsString;
    use web_sys::{TextDecoder, TextDecoderOptions};

    pub fn nfc(text: &str) -> String {
        JsString::from(text).normalize("NFC").into()
    }

    pub fn nfd(text: &str) -> String {
        JsString::from(text).normalize("NFD").into()
    }

    /// `None` if the bytes are not valid in that encoding.
    pub fn decode(bytes: &[u8], encoding: super::Encoding) -> Option<String> {
        let options = TextDecoderOptions::new();
        options.set_fatal(true);
        TextDecoder::new_with_label_and_options(encoding.label(), &options).ok()?.decode_with_u8_array(bytes).ok()
    }
}
