//! Small services of the browser: files in and out, the clipboard, and the theme.

use crate::workbench::effect::Address;
use crate::workbench::message::LARGEST_LOG;
use crate::workbench::storage::{Refused, Storage};
use gloo::timers::callback::Timeout;
use gloo::utils::{document, document_element, history, window};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{
    Blob, BlobPropertyBag, CanvasRenderingContext2d, File, HtmlAnchorElement, HtmlCanvasElement,
    HtmlDialogElement, HtmlImageElement, Url,
};

const THEME_KEY: &str = "gia-workbench.theme";

/// Sharp on a projector, yet within the smallest limits that browsers put on a canvas.
const PNG_SCALE: f64 = 3.0;
const MOST_PIXELS: f64 = 16e6;
const LONGEST_SIDE: f64 = 16_000.0;

/// `None` where storage is denied.
fn storage() -> Option<web_sys::Storage> {
    window().local_storage().ok().flatten()
}

/// The browser's `localStorage`.
pub struct LocalStorage;

impl Storage for LocalStorage {
    fn get(&self, key: &str) -> Option<String> {
        storage()?.get_item(key).ok()?
    }

    fn set(&self, key: &str, value: &str) -> Result<(), Refused> {
        storage()
            .ok_or(Refused::Denied)?
            .set_item(key, value)
            .map_err(|_| Refused::Full)
    }

    fn remove(&self, key: &str) {
        storage()
            .iter()
            .for_each(|storage| _ = storage.remove_item(key));
    }

    fn keys(&self) -> Vec<String> {
        let Some(storage) = storage() else {
            return Vec::new();
        };
        (0..storage.length().unwrap_or(0))
            .filter_map(|index| storage.key(index).ok()?)
            .collect()
    }
}

/// The current entry of the history.
pub fn address() -> Address {
    let state = history().state().ok().and_then(|state| state.as_string());
    let mut lines = state.as_deref().unwrap_or_default().lines();
    Address {
        fragment: window().location().hash().unwrap_or_default(),
        document: lines.next().filter(|id| !id.is_empty()).map(str::to_owned),
        replayed: lines.next().and_then(|mark| mark.parse().ok()),
    }
}

/// What the history keeps beside a link, for [`address`] to read.
pub fn history_state(address: &Address) -> JsValue {
    let id = address.document.as_deref();
    match address.replayed {
        Some(mark) => format!("{}\n{mark}", id.unwrap_or_default()).into(),
        None => id.into(),
    }
}

/// The page's own address with another fragment.
pub fn link_to(fragment: &str) -> String {
    let address = window().location().href().unwrap_or_default();
    format!(
        "{}#{fragment}",
        address.split('#').next().unwrap_or_default()
    )
}

/// A text as a blob.
pub fn blob(text: &str, mime: &str) -> Result<Blob, JsValue> {
    let options = BlobPropertyBag::new();
    options.set_type(mime);
    Blob::new_with_str_sequence_and_options(&js_sys::Array::of1(&text.into()), &options)
}

/// Offers a blob as a file.
pub fn download(name: &str, blob: &Blob) -> Result<(), JsValue> {
    let anchor: HtmlAnchorElement = document().create_element("a")?.unchecked_into();
    let url = Url::create_object_url_with_blob(blob)?;
    anchor.set_href(&url);
    anchor.set_download(name);
    anchor.click();
    Timeout::new(60_000, move || _ = Url::revoke_object_url(&url)).forget();
    Ok(())
}

/// Draws an SVG on a canvas.
pub async fn png(svg: &str) -> Result<Blob, JsValue> {
    let image = HtmlImageElement::new()?;
    let url = Url::create_object_url_with_blob(&blob(svg, "image/svg+xml")?)?;
    image.set_src(&url);
    JsFuture::from(image.decode()).await?;
    let width = f64::from(image.natural_width());
    let height = f64::from(image.natural_height());
    let scale = PNG_SCALE
        .min((MOST_PIXELS / (width * height)).sqrt())
        .min(LONGEST_SIDE / width.max(height));
    let canvas: HtmlCanvasElement = document().create_element("canvas")?.unchecked_into();
    canvas.set_width((width * scale) as u32);
    canvas.set_height((height * scale) as u32);
    let context: CanvasRenderingContext2d = canvas
        .get_context("2d")?
        .ok_or(JsValue::NULL)?
        .unchecked_into();
    context.draw_image_with_html_image_element_and_dw_and_dh(
        &image,
        0.0,
        0.0,
        width * scale,
        height * scale,
    )?;
    Url::revoke_object_url(&url)?;
    let encoded = js_sys::Promise::new(&mut |resolve, reject| {
        _ = canvas
            .to_blob(&resolve)
            .or_else(|error| reject.call1(&JsValue::NULL, &error).map(drop))
    });
    JsFuture::from(encoded).await?.dyn_into()
}

/// The bytes of a file, or why they cannot be had.
pub async fn read(file: &File) -> Result<Vec<u8>, String> {
    if file.size() > LARGEST_LOG as f64 {
        return Err(
            "it is larger than the limit of 10 MB for a protocol, and of 50 MB for a log"
                .to_owned(),
        );
    }
    let buffer = JsFuture::from(file.array_buffer())
        .await
        .map_err(|_| "it could not be read")?;
    Ok(js_sys::Uint8Array::new(&buffer).to_vec())
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = giaBridge, js_name = persist)]
    fn ask_to_persist() -> js_sys::Promise;
    #[wasm_bindgen(js_namespace = giaBridge, js_name = copyImage)]
    fn copy_image(png: js_sys::Promise) -> js_sys::Promise;
}

/// Asks the browser not to erase the site's storage, and says whether it has agreed.
pub async fn persist() -> bool {
    JsFuture::from(ask_to_persist())
        .await
        .is_ok_and(|granted| granted.is_truthy())
}

/// Puts a diagram on the clipboard as a PNG. It starts at once, as Safari allows that only during the click.
pub fn copy_png(svg: String) -> impl Future<Output = String> {
    let png =
        wasm_bindgen_futures::future_to_promise(async move { png(&svg).await.map(JsValue::from) });
    let copied = JsFuture::from(copy_image(png));
    async move {
        match copied.await {
            Ok(_) => "Picture copied.".to_owned(),
            Err(_) => "The browser would not copy the picture. Download it instead.".to_owned(),
        }
    }
}

/// Closes the open dialog at once. Until it is closed, nothing behind it can take the focus.
pub fn close_dialog() {
    if let Ok(Some(dialog)) = document().query_selector("dialog") {
        dialog.unchecked_into::<HtmlDialogElement>().close();
    }
}

/// Whether shortcuts use the command key.
pub fn is_apple() -> bool {
    window()
        .navigator()
        .platform()
        .is_ok_and(|name| name.starts_with("Mac") || name.starts_with("iP"))
}

/// Whether this is the workbench in one file, which has no manual beside it.
pub fn is_one_file() -> bool {
    document().get_element_by_id("gia-wasm").is_some()
}

/// Whether links to this copy work only on this computer.
pub fn is_local() -> bool {
    window()
        .location()
        .hostname()
        .is_ok_and(|host| matches!(&*host, "" | "localhost" | "127.0.0.1"))
}

/// Puts a text on the clipboard, which pages served without HTTPS do not have. Says how that went, calling it `what`.
pub async fn copy(text: String, what: &str) -> String {
    let clipboard = window().navigator().clipboard();
    if !clipboard.is_undefined() && JsFuture::from(clipboard.write_text(&text)).await.is_ok() {
        format!("{what} copied.")
    } else {
        "The browser would not copy it. Select the text and copy it yourself.".to_owned()
    }
}

/// Applies the theme that the user last chose.
pub fn restore_theme() {
    if let Some(theme) = LocalStorage.get(THEME_KEY) {
        _ = document_element().set_attribute("data-theme", &theme);
    }
}

/// Switches between light and dark, and remembers it.
pub fn toggle_theme() {
    let by_system = || {
        window()
            .match_media("(prefers-color-scheme: dark)")
            .ok()
            .flatten()
            .is_some_and(|query| query.matches())
    };
    let is_dark = document_element()
        .get_attribute("data-theme")
        .map_or_else(by_system, |theme| theme == "dark");
    let theme = if is_dark { "light" } else { "dark" };
    _ = document_element().set_attribute("data-theme", theme);
    _ = LocalStorage.set(THEME_KEY, theme);
}
