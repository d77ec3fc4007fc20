import * as glue from "gia-glue";

/** What the wasm module exports, by way of wasm-bindgen's glue. The editor's questions are answered in JSON. */
export interface Core {
  default(options: { module_or_path: Code }): Promise<unknown>;
  answer(
    request: string,
    text: string,
    lastGood: string | undefined,
    logs: string[],
    post: (answer: string) => void,
  ): void;
  styles(): string;
  highlight(language: number, line: string, inside: number | undefined): string;
  completions(text: string, cursor: number): string;
  hover(text: string, offset: number): string;
  renameTarget(text: string, offset: number): string;
  rename(text: string, offset: number, name: string): string;
  definition(text: string, offset: number): string;
}

export const core: Core = glue;

/** The page's own module, so that the worker cannot differ in version: compiled, or as bytes where that fails. */
export type Code = WebAssembly.Module | ArrayBuffer;

/** What a worker posts if a compiled module did not reach it. */
export const WANTS_BYTES = 0;
