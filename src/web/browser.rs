//! Small services of the browser: files in and out, the clipboard, and the theme.

use crate::formats::decode::{MAX_FILE, decode};
use crate::syntax::TOO_LONG;
use gloo::timers::callback::Timeout;
use gloo::utils::{document, document_element, window};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{
    Blob, BlobPropertyBag, CanvasRenderingContext2d, File, HtmlAnchorElement, HtmlCanvasElement, HtmlImageElement,
    Storage, Url,
};

const THEME_KEY: &str = "gia-workbench.theme";

/// Sharp on a projector, yet within the smallest limits that browsers put on a canvas.
const PNG_SCALE: f64 = 3.0;
const MOST_PIXELS: f64 = 16e6;
const LONGEST_SIDE: f64 = 16_000.0;

/// `None` where storage is denied.
pub fn storage() -> Option<Storage> {
    window().local_storage().ok().flatten()
}

pub fn blob(text: &str, mime: &str) -> Result<Blob, JsValue> {
    let options = BlobPropertyBag::new();
    options.set_type(mime);
    Blob::new_with_str_sequence_and_options(&js_sys::Array::of1(&text.into()), &options)
}

pub fn download(name: &str, blob: &Blob) -> Result<(), JsValue> {
    let (anchor, url): (HtmlAnchorElement, _) =
        (document().create_element("a")?.unchecked_into(), Url::create_object_url_with_blob(blob)?);
    anchor.set_href(&url);
    anchor.set_download(name);
    anchor.click();
    Timeout::new(60_000, move || _ = Url::revoke_object_url(&url)).forget();
    Ok(())
}

pub async fn png(svg: &str) -> Result<Blob, JsValue> {
    let (image, url) = (HtmlImageElement::new()?, Url::create_object_url_with_blob(&blob(svg, "image/svg+xml")?)?);
    image.set_src(&url);
    JsFuture::from(image.decode()).await?;
    let (width, height) = (f64::from(image.natural_width()), f64::from(image.natural_height()));
    let scale = PNG_SCALE.min((MOST_PIXELS / (width * height)).sqrt()).min(LONGEST_SIDE / width.max(height));
    let canvas: HtmlCanvasElement = document().create_element("canvas")?.unchecked_into();
    canvas.set_width((width * scale) as u32);
    canvas.set_height((height * scale) as u32);
    let context: CanvasRenderingContext2d = canvas.get_context("2d")?.ok_or(JsValue::NULL)?.unchecked_into();
    context.draw_image_with_html_image_element_and_dw_and_dh(&image, 0.0, 0.0, width * scale, height * scale)?;
    Url::revoke_object_url(&url)?;
    let encoded = js_sys::Promise::new(&mut |resolve, reject| {
        _ = canvas.to_blob(&resolve).or_else(|error| reject.call1(&JsValue::NULL, &error).map(drop))
    });
    JsFuture::from(encoded).await?.dyn_into()
}

/// The text of a file, or why it has none.
pub async fn read(file: &File) -> Result<String, String> {
    if file.size() > MAX_FILE as f64 {
        return Err(TOO_LONG.to_owned());
    }
    let buffer = JsFuture::from(file.array_buffer()).await.map_err(|_| "it could not be read")?;
    decode(&js_sys::Uint8Array::new(&buffer).to_vec()).map_err(|error| error.message)
}

/// Whether it worked. Pages served without HTTPS have no clipboard.
pub async fn copy(text: String) -> bool {
    let clipboard = window().navigator().clipboard();
    !clipboard.is_undefined() && JsFuture::from(clipboard.write_text(&text)).await.is_ok()
}

pub fn restore_theme() {
    if let Some(theme) = storage().and_then(|storage| storage.get_item(THEME_KEY).ok()?) {
        _ = document_element().set_attribute("data-theme", &theme);
    }
}

pub fn toggle_theme() {
    let by_system =
        || window().match_media("(prefers-color-scheme: dark)").ok().flatten().is_some_and(|query| query.matches());
    let is_dark = document_element().get_attribute("data-theme").map_or_else(by_system, |theme| theme == "dark");
    let theme = if is_dark { "light" } else { "dark" };
    _ = document_element().set_attribute("data-theme", theme);
    storage().iter().for_each(|storage| _ = storage.set_item(THEME_KEY, theme));
}
