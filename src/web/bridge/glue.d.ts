/** wasm-bindgen's glue, which exists only during a build. Its shape is `Core`. */
declare module "gia-glue";
