// Starts the page, and gives Rust the two things that it cannot make itself: the editor and a worker.

import { createEditor, type Host } from "./editor";
import type { Core, Start } from "./module";
import { keepDocumentAcrossReload } from "./reload";

/** The hashed names of this release's files, set by the bundler. */
declare const FILES: { glue: string; wasm: string; worker: string; offline: string | null };

function beside(name: string): string {
  return new URL(name, import.meta.url).href;
}

async function compile(): Promise<WebAssembly.Module> {
  const response = await fetch(beside(FILES.wasm));
  // Some static hosts do not know the type of wasm, and streaming insists on it.
  if (response.headers.get("content-type") === "application/wasm") return WebAssembly.compileStreaming(response);
  return WebAssembly.compile(await response.arrayBuffer());
}

/** A sandboxed iframe has no origin of its own and may not load a worker's script, but it may from a blob. */
function newWorker(): Worker {
  const address = beside(FILES.worker);
  if (window.origin !== "null") return new Worker(address);
  return new Worker(URL.createObjectURL(new Blob([`importScripts(${JSON.stringify(address)})`])));
}

async function boot(): Promise<void> {
  keepDocumentAcrossReload();
  const glue = beside(FILES.glue);
  const [core, module]: [Core, WebAssembly.Module] = await Promise.all([import(glue), compile()]);
  const giaBridge = {
    createEditor: (parent: Element, ...[onChange, onPoint, onFormat]: Host) =>
      createEditor(parent, core, [onChange, onPoint, onFormat]),
    spawnWorker(): Worker {
      const worker = newWorker();
      worker.addEventListener("message", (event) => {
        if (typeof event.data !== "string") return;
        event.stopImmediatePropagation();
        navigator.locks.request(event.data, () => worker.dispatchEvent(new Event("error")));
      });
      worker.postMessage({ glue, module } satisfies Start);
      return worker;
    },
  };
  Object.assign(globalThis, { giaBridge });
  await core.default({ module_or_path: module });
}

async function keepForOffline(): Promise<void> {
  if (FILES.offline) await navigator.serviceWorker.register(beside(FILES.offline));
}

boot().then(
  // Without HTTPS or storage there is no service worker, and the page works online all the same.
  () => keepForOffline().catch(() => undefined),
  (error: unknown) => {
    const message = document.querySelector(".loading");
    message?.setAttribute("role", "alert");
    message?.replaceChildren(`GIA Workbench could not start (${error}). Try reloading the page.`);
  },
);
