/** What the wasm module exports, by way of wasm-bindgen's glue. The editor's questions are answered in JSON. */
export interface Core {
  default(options: { module_or_path: WebAssembly.Module }): Promise<unknown>;
  answer(request: string, text: string, lastGood: string | undefined, post: (answer: Uint8Array) => void): void;
  styles(): string;
  highlight(line: string, inComment: boolean): string;
  completions(text: string, cursor: number): string;
  hover(text: string, offset: number): string;
}

/** A worker's first message. It gets the page's own compiled module, so the two cannot differ in version. */
export interface Start {
  glue: string;
  module: WebAssembly.Module;
}
