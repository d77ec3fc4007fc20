//! The page. The same wasm module runs it on the main thread and, through [`worker`], answers it from a Web Worker.

mod annotation;
mod app;
mod browser;
mod checking;
mod delivery;
mod editor;
mod engine;
mod keys;
mod library;
mod navigation;
mod parts;
mod pointing;
mod viewport;
mod worker;

pub fn main() {
    // A worker has no window. It waits for `worker::answer` to be called.
    if let Some(root) = web_sys::window().and_then(|window| window.document()?.get_element_by_id("app")) {
        yew::Renderer::<app::App>::with_root(root).render();
    }
}
