// Runs the page's wasm module in a Web Worker. See worker.rs for what it answers.

import type { Core, Start } from "./module";

type Job = [request: string, text: string, lastGood: string | undefined];

let started: Promise<Core> | undefined;

async function start({ glue, module }: Start): Promise<Core> {
  // The lock is freed however this worker ends, which is the only way for the page to learn of a silent death.
  const hold = (lock: Lock | null): Promise<never> => new Promise(() => postMessage(lock?.name));
  navigator.locks?.request(`gia-workbench ${Math.random()}`, hold).catch(() => undefined);
  const core: Core = await import(glue);
  await core.default({ module_or_path: module });
  return core;
}

addEventListener("message", ({ data }: MessageEvent<Start | Job>) => {
  if (!Array.isArray(data)) {
    started = start(data);
    return;
  }
  started
    ?.then((core) => core.answer(...data, (answer) => postMessage(answer)))
    // Anything that is not an answer tells the page that this worker is dead.
    .catch(() => postMessage(null));
});
