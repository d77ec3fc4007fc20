//! Keeps the page's list of wasm features when its names are stripped. wasm-bindgen needs it to pass references directly.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_ARCH").as_deref() == Ok("wasm32") {
        println!("cargo::rustc-link-arg-bin=page=--keep-section=target_features");
    }
}
