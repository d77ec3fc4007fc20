// Runs the page's wasm module in a Web Worker. See worker.rs for what it answers.

import { type Code, core, WANTS_BYTES } from "./module";

type Job = [request: string, text: string, lastGood: string | undefined, logs: string[]];

let receive: (code: Code) => void;
const started = new Promise<Code>((resolve) => {
  receive = resolve;
}).then((code) => core.default({ module_or_path: code }));

// The lock is freed however this worker ends, which is the only way for the page to learn of a silent death.
const hold = (lock: Lock | null): Promise<never> => new Promise(() => postMessage({ lock: lock?.name }));
navigator.locks?.request(`gia-workbench ${Math.random()}`, hold).catch(() => undefined);

addEventListener("messageerror", () => postMessage(WANTS_BYTES));
addEventListener("message", ({ data }: MessageEvent<Code | Job>) => {
  if (!Array.isArray(data)) return receive(data);
  started
    .then(() => core.answer(...(data as Job), (answer) => postMessage(answer)))
    // Anything that is not an answer tells the page that this worker is dead.
    .catch(() => postMessage(null));
});
